"""Faults that users of other changepoint tools report, for arrays, Series and files alike."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

from ..helpers import bump

DATES = pd.date_range("2021-01-01", periods=60, name="date")


def as_file(y, folder):
    y = y if isinstance(y, pd.Series) else pd.Series(y).rename_axis("t")
    y.rename("value").to_csv(folder / "y.csv")
    return gsi.read_series(folder / "y.csv")


FORMS = {
    "array": lambda y, _: np.asarray(y),
    "list": lambda y, _: [None if np.isnan(value) else value for value in y],
    "masked": lambda y, _: np.ma.masked_invalid(y),
    "series": lambda y, _: pd.Series(y),
    "frame": lambda y, _: pd.DataFrame({"y": y}),
    "nullable": lambda y, _: pd.Series(y).convert_dtypes(),
    "file": as_file,
}


@pytest.fixture(params=FORMS)
def given(request, tmp_path):
    return lambda y: gsi.fused_lasso(FORMS[request.param](np.asarray(y, dtype=float), tmp_path))


def test_gaps_are_skipped_and_locations_keep_their_rows(given):
    y = np.round(100 * bump(4, height=6))
    y[[0, 7, 19, 20, 59]] = np.nan
    selection = given(y).select()
    table, packed = selection.summary(), gsi.fused_lasso(y[~np.isnan(y)]).select().summary()
    assert table[["location", "last_before", "first_after"]].to_numpy().tolist() == [
        [21, 18, 21],
        [40, 39, 40],
    ]
    assert list(table["pvalue"]) == list(packed["pvalue"])
    assert "Skipped 5 missing values" in table["notes"][0]
    with pytest.raises(ValueError, match="where y is missing"):
        selection.test_contrast(np.ones(60))


@pytest.mark.parametrize("rate", [0.05, 0.3])
def test_mostly_zero_counts_give_no_false_changes(given, rate):
    y = np.random.default_rng(0).poisson(rate, 500)
    selection = given(y).select()
    assert selection.sigma == pytest.approx(y.std(), rel=0.1)
    assert (selection.summary()["adjusted_pvalue"] > 0.05).all()
    assert "tied" in " ".join(selection.notes)


@pytest.mark.parametrize("flat", [40, 300])
def test_a_constant_stretch_does_not_shrink_sigma(given, flat):
    selection = given(np.concatenate([np.zeros(flat), bump(1, 200, 0)])).select()
    assert selection.sigma == pytest.approx(1, rel=0.2)
    assert selection.changepoints == []


def test_multiplying_changes_nothing(given):
    one, ten = (given(scale * bump(3)).select().summary() for scale in (1, 10))
    assert len(one) > 0
    assert list(one["location"]) == list(ten["location"])
    np.testing.assert_allclose(one["pvalue"], ten["pvalue"], rtol=1e-7)


def test_five_points(given):
    table = given([1.0, 1.2, 9.0, 9.1, 8.9]).select().summary()
    assert list(table["location"]) == [2]
    assert "only 4 of the differences" in table["notes"][0]


def test_no_square_matrix_is_formed():
    y = bump(0, 20_000)
    tracemalloc.start()
    gsi.fused_lasso(y).select().summary()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 0.01 * 8 * 20_000**2


def test_no_change_is_reported(given):
    assert "no change" in repr(given(bump(2, height=0)).select())


@pytest.mark.parametrize("from_file", [False, True])
@pytest.mark.parametrize(
    "index",
    [DATES, DATES.tz_localize("Asia/Tokyo"), pd.period_range("2001-01", periods=60, freq="M")],
    ids=["dates", "zoned", "periods"],
)
def test_dates_are_sorted_with_a_note(index, from_file, tmp_path):
    y = pd.Series(bump(4, height=6), index)
    expected = gsi.fused_lasso(y).select().summary()
    assert (expected["last_before"][0], expected["first_after"][0]) == (index[19], index[20])
    for moved in (y[::-1], y.sample(frac=1, random_state=0)):
        table = gsi.fused_lasso(as_file(moved, tmp_path) if from_file else moved).select().summary()
        assert list(table["location"]) == list(expected["location"])
        np.testing.assert_allclose(table["pvalue"], expected["pvalue"], rtol=1e-9)
        assert "sorted" in table["notes"][0].lower()


def test_dates_held_as_text_or_objects_or_years_are_sorted():
    y = bump(4, height=6) + 9 * (np.arange(60) >= 50)
    for index in (DATES.strftime("%Y-%m-%d"), DATES.date, pd.Index(range(1901, 1961), name="Year")):
        assert gsi.fused_lasso(pd.Series(y, index)[::-1]).select().changepoints == [20, 40, 50]


def test_other_numbers_keep_their_order_with_a_note():
    problem = gsi.fused_lasso(pd.Series([0, 0.1, 9, 9.1, 9.2], [4, 3, 2, 1, 0]))
    assert problem.select(sigma=1).changepoints == [2]
    assert "does not increase" in problem.notes[0]


def test_sigma_follows_the_sorted_rows():
    y, sigma = pd.Series(bump(4, height=6), DATES), np.linspace(1, 2, 60)
    expected = gsi.fused_lasso(y).select(sigma=sigma).test(20).pvalue
    for each in (sigma[::-1], pd.Series(sigma, DATES)):
        assert gsi.fused_lasso(y[::-1]).select(sigma=each).test(20).pvalue == expected


def test_duplicate_dates_are_named(tmp_path):
    y = pd.Series(bump(0), DATES).iloc[[0, 1, 2, 2, 3]]
    for read in (lambda: gsi.fused_lasso(y), lambda: as_file(y, tmp_path)):
        with pytest.raises(ValueError, match="2021-01-03"):
            read()


@pytest.mark.parametrize(
    "call",
    [
        lambda: gsi.fused_lasso(range(10**12)),
        lambda: gsi.grid_fused_lasso(np.broadcast_to(0.0, (10**6, 10**6))),
        lambda: gsi.generalized_lasso([1, 2], np.broadcast_to(1.0, (10**11, 2))),
        lambda: gsi.varying_coefficients([1, 2], np.broadcast_to(1.0, (2, 10**11))),
    ],
)
def test_sizes_are_refused_before_allocating(call):
    with pytest.raises(ValueError, match="above the limit"):
        call()


def test_a_contrast_on_sorted_rows_needs_labels():
    selection = gsi.fused_lasso(pd.Series(bump(4, height=6), DATES)[::-1]).select()
    v = np.repeat([-1 / 20, 1 / 20, 0], 20)
    with pytest.raises(ValueError, match="either order"):
        selection.test_contrast(v)
    assert selection.test_contrast(pd.Series(v, DATES)).change == pytest.approx(
        selection.test(20).change
    )


def test_two_thirds_missing_suggest_no_cycle_that_the_rest_cannot_show():
    rng, y = np.random.default_rng(17), np.full(240, np.nan)
    seen = np.sort(rng.choice(240, 80, replace=False))
    y[seen] = rng.normal(0, 0.15, 80) + np.repeat([0, 1, 0], [30, 30, 20])
    assert gsi.detect(y).events.query("confirmed")["location"].tolist() == [*seen[[30, 60]]]
