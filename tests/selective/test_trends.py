"""Trend filtering: accuracy, spacing and units."""

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi
from gsi_widgets._selective.path.setup import path_of

from ..exact_trend import next_step
from ..helpers import bump


@pytest.mark.parametrize(("order", "n"), [(1, 100_000), (2, 20_000), (3, 10_000)])
def test_large_paths_match_exact_arithmetic(order, n):
    y = np.round(1e6 * (bump(0, n, 0) + np.sin(np.linspace(0, 9, n))))
    problem = gsi.trend_filter(y, order)
    path = problem.path(30)
    assert any(sign == 0 for _, sign in path.actions)
    for step in (0, 14, 29):
        knot, *action = next_step(y, order, path_of(problem._sample).boundary(step))
        assert path.actions[step] == tuple(action)
        assert path.knots[step] == pytest.approx(knot, rel=1e-9)


@pytest.mark.parametrize(("order", "n"), [(1, 120_001), (2, 20_001), (3, 10_001)])
def test_sizes_past_the_accurate_ones_are_refused(order, n):
    with pytest.raises(ValueError, match=f"order {order}.*lower order"):
        gsi.trend_filter(np.zeros(n), order)


def kink(x, at):
    return 3.0 * np.maximum(x - at, 0) + 5 * x


def only_test(problem, **options):
    selection = problem.select(gsi.Steps(1), sigma=1e-3)
    return selection.test(*selection.changepoints, **options)


@pytest.mark.parametrize("contrast", ["segment", "spike"])
def test_slopes_are_in_the_units_of_x(contrast):
    x = np.array([0, 1, 1.5, 4, 4.2, 7, 8, 8.5])
    y = kink(x, 4.2)
    for problem in (gsi.trend_filter(y, x=x), gsi.trend_filter(pd.Series(y, x))):
        result = only_test(problem, contrast=contrast)
        assert (result.target, result.change) == (4, pytest.approx(3))


@pytest.mark.parametrize(
    ("index", "step", "unit"),
    [
        (pd.date_range("2001-01", periods=41, freq="MS"), 1 / 12, "year"),
        (pd.period_range("2001Q1", periods=41, freq="Q"), 1 / 4, "year"),
        (pd.date_range("2021-03-10", periods=41, tz="Europe/Paris"), 959 / 960, "day"),
        (pd.date_range("2021", periods=41, freq="15min"), 1 / 4, "hour"),
        (pd.Index(range(1800, 2005, 5), name="year"), 5, "year"),
    ],
)
def test_a_regular_calendar_counts_as_even(index, step, unit):
    y = kink(np.arange(41.0), 20) + bump(0, 41, 0) / 1000
    dated, plain = only_test(gsi.trend_filter(pd.Series(y, index))), only_test(gsi.trend_filter(y))
    assert dated.change == pytest.approx(plain.change / step)
    assert dated.truncation.low == pytest.approx(plain.truncation.low / step)
    assert f"per {unit}" in repr(dated)


def test_uneven_dates_and_gaps_keep_their_room():
    days = np.array([0, 1, 3, 4, 8, 10, 11, 15, 16.0])
    dates = pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "D")
    gappy = np.full(17, np.nan)
    gappy[days.astype(int)] = y = kink(days, 8)
    for problem in (
        gsi.trend_filter(pd.Series(y, dates)[::-1]),
        gsi.trend_filter(y, x=dates),
        gsi.trend_filter(gappy),
    ):
        assert only_test(problem).change == pytest.approx(3)


@pytest.mark.parametrize("order", [1, 2])
def test_units_and_polynomials_change_nothing(order):
    y, t = bump(1), np.arange(60.0)
    expected = gsi.trend_filter(y, order).select(gsi.Steps(6), 1).summary()["pvalue"]
    for moved, sigma in [(1e-9 * y, 1e-9), (1e9 * y, 1e9), (y + 1e8, 1), (y + 50 * t**order, 1)]:
        found = gsi.trend_filter(moved, order).select(gsi.Steps(6), sigma).summary()["pvalue"]
        np.testing.assert_allclose(found, expected, rtol=1e-4)


def test_a_straight_line_has_no_knot():
    problem = gsi.trend_filter(0.1 * np.arange(50) + 7)
    assert problem.select(sigma=1).changepoints == []
    assert problem.select().changepoints == []


@pytest.mark.parametrize("sigma", [None, "cv"])
def test_sigma_is_estimated_under_a_trend(sigma):
    y = kink(np.arange(200.0), 80) + 2 * bump(2, 200, 0)
    assert gsi.trend_filter(y).select(sigma=sigma).sigma == pytest.approx(2, rel=0.2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"order": -1}, "order must"),
        ({"order": 4}, "at least 6"),
        ({"x": [0, 1, 1, 2, 3]}, "increase strictly"),
        ({"x": [0, 1]}, "each of the 5"),
        ({"x": [0, 1, np.nan, 3, 4]}, "x is missing"),
        ({"sparsity": -1}, "sparsity must"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ValueError, match=message):
        gsi.trend_filter([1, 2, 4, 3, 5], **arguments)


def test_a_sparse_trend_stops_where_accuracy_ends():
    """A high-order spline meets zero through ever smaller wiggles, which floats cannot follow."""
    y = np.interp(np.arange(300), np.linspace(0, 300, 6), [0, 5, 1, 6, 0, 4]) + bump(0, 300, 0)
    paths = []
    for problem in (gsi.trend_filter(each, 3, sparsity=0.1) for each in (y, y[::-1])):
        with pytest.raises(ArithmeticError, match="earlier step"):
            problem.path(600)
        paths.append(problem.path(len(path_of(problem._sample).steps)))
    # The solution is unique, so the two routes must agree to the last knot that both reach.
    lam = max(path.knots[-1] for path in paths)
    assert paths[0].fit(lam).any()
    np.testing.assert_allclose(paths[0].fit(lam), paths[1].fit(lam)[::-1], atol=1e-10)
