"""Nothing in a frame is dropped, or matched by position, in silence."""

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi


def clinics(*, dated):
    """The rate never changes, though the first clinic's population halves."""
    people = np.repeat([4000, 2000, 4000], [40, 40, 80])
    frame = pd.DataFrame({"clinic": np.repeat(["a", "b"], 80), "people": people})
    frame["cases"] = np.random.default_rng(0).poisson(people * 0.05)
    return frame.assign(day=np.tile(pd.date_range("2024-01-01", periods=80), 2)) if dated else frame


@pytest.mark.parametrize("dated", [False, True])
@pytest.mark.parametrize("form", ["column", "array", "shuffled column"])
def test_each_group_gets_its_own_exposure(dated, form):
    frame = clinics(dated=dated)
    groups, people = frame.groupby("clinic")["cases"], frame["people"]
    given = {"column": people, "array": people.to_numpy(), "shuffled column": people.sample(frac=1)}
    found, named = (gsi.detect(groups, exposure=own) for own in (given[form], "people"))
    assert found.events.empty and not found.errors
    assert [own.sigma.tolist() for own in found.values()] == [
        own.sigma.tolist() for own in named.values()
    ]


def test_each_group_gets_its_own_sigma_and_covariates():
    frame = clinics(dated=False)
    found = gsi.detect(
        frame.groupby("clinic")["cases"], sigma=frame["people"] ** 0.5, covariates=frame[["people"]]
    )
    assert found["b"].sigma == pytest.approx(4000**0.5) and found.events.empty


def test_an_exposure_that_fits_no_rows_is_refused():
    frame = clinics(dated=False)
    with pytest.raises(ValueError, match="exposure has other row labels than the table"):
        gsi.detect(frame.groupby("clinic")["cases"], exposure=frame["people"][5:])


def test_a_wide_table_takes_an_exposure_for_each_column():
    wide = clinics(dated=True).pivot(index="day", columns="clinic")
    found = gsi.detect(wide["cases"], exposure=wide["people"])
    assert found.events.empty and list(found) == ["a", "b"]


def test_unused_categories_and_rows_with_no_key_are_noted():
    frame = clinics(dated=True)
    frame["clinic"] = pd.Categorical(frame["clinic"].replace("a", None), ["b", "z"])
    found = gsi.detect(frame.groupby("clinic", observed=False)["cases"])
    assert list(found) == ["b"]
    assert "no rows: z" in found.notes[0] and "80 rows with no key" in found.notes[1]


def test_one_series_refuses_an_index_of_several():
    with pytest.raises(ValueError, match="the index separates by clinic"):
        gsi.fused_lasso(clinics(dated=True).set_index(["clinic", "day"])["cases"])


def test_coordinates_are_no_series():
    starts = np.random.default_rng(0).integers(1, 10**4, (2, 40)).cumsum(axis=1).ravel()
    bins = pd.DataFrame({"chrom": np.repeat(["1", "2"], 40), "start": starts, "end": starts + 9})
    bins["ratio"] = np.random.default_rng(1).normal(size=80) + 9 * (np.arange(80) >= 60)
    with pytest.raises(ValueError, match=r"groupby\('chrom'\)"):
        gsi.detect(bins)
    events = gsi.detect(bins.groupby("chrom")).events
    assert events[["series", "at"]].to_numpy().tolist() == [["2", starts[60]]]


DAYS = pd.date_range("2024-01-01", periods=100)
FISCAL = pd.period_range("2000Q1", periods=100, freq="Q-MAR")


@pytest.mark.parametrize(
    ("labels", "known"),
    [
        (DAYS.strftime("%d/%m/%Y"), "01/03/2024"),
        (DAYS.strftime("%m/%d/%Y"), "03/01/2024"),
        (DAYS, "01.03.2024"),
        (DAYS, "1. März 2024"),
        (DAYS, 20240301),
        (FISCAL, "2015Q1"),
        (FISCAL, "Q1 2015"),
        (FISCAL, 2015),
        (pd.period_range("1900", periods=100, freq="Y-JUN"), "1960"),
    ],
)
def test_a_named_date_is_read_as_the_data_are(labels, known):
    y = pd.Series(np.random.default_rng(0).normal(size=100), labels)
    found = gsi.detect(y, known=known)
    assert found.changepoints == [60]
    assert not isinstance(known, str) or found.test(label=known).target == 60


def test_an_index_that_fits_both_orders_stays_text_with_a_note():
    y = pd.Series(np.arange(12.0) % 2, DAYS[:12].strftime("%d/%m/%Y"))
    assert "kept as text" in gsi.fused_lasso(y).notes[0]


def test_one_series_keeps_the_labels_of_its_multiindex():
    index = pd.MultiIndex.from_product([["north"], pd.date_range("2021-01-01", periods=48)])
    y = pd.Series(np.random.default_rng(1).normal(size=48) + 9 * (np.arange(48) >= 25), index)
    for given in (y, y.to_frame()):
        found = gsi.detect(given, known=[index[25]])
        assert found.summary()["first_after"].tolist() == [index[25]]
