"""Data from xarray, polars and pyarrow, and dates that older pandas cannot parse."""

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

from ..helpers import bump

OFFSETS = [f"2021-03-{day:02d}T12:00:00+0{1 + (day >= 28)}:00" for day in range(2, 32)]
OLD = [f"{1660 + year}-01-01" for year in range(30)]


@pytest.mark.parametrize("index", [OFFSETS, OLD], ids=["offsets", "old"])
def test_text_dates_are_sorted(index):
    y = pd.Series(np.repeat([0, 5.0], 15) + bump(0, 30, 0), index).iloc[::-1]
    assert gsi.fused_lasso(y).select(sigma=1).test(15).change == pytest.approx(5, abs=0.5)
    assert "newest first" in gsi.trend_filter(y).notes[0]


def test_xarray_keeps_its_coordinates():
    xarray = pytest.importorskip("xarray")
    days = np.r_[np.arange(40), 40 + 5 * np.arange(40)]
    time = pd.DatetimeIndex(pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "D"), name="time")
    y = pd.Series(0.5 * days + np.random.default_rng(1).normal(size=80), time)
    sigma = pd.Series(np.linspace(1, 2, 80), time)
    expected = gsi.trend_filter(y).select(gsi.Steps(1), sigma).summary()
    for array in (
        xarray.DataArray(y)[::-1],
        xarray.DataArray(y).expand_dims("station"),
        xarray.DataArray(y.to_numpy(), {"time": ("obs", time)}, "obs"),
    ):
        problem = gsi.trend_filter(array)
        assert problem.select().changepoints == []
        table = problem.select(gsi.Steps(1), xarray.DataArray(sigma)).summary()
        pd.testing.assert_frame_equal(table.drop(columns="notes"), expected.drop(columns="notes"))


@pytest.mark.parametrize("library", ["polars", "pyarrow"])
def test_other_frames(library):
    module = pytest.importorskip(library)
    convert = module.from_pandas if library == "polars" else module.table
    when = pd.date_range("2021-01-01", periods=60, tz="Asia/Tokyo", unit="us")
    wide = pd.DataFrame({"when": when, "a": bump(4, height=6), "b": bump(2, height=0)})
    wide.loc[3, "a"] = np.nan
    for frame, options in ((wide[::-1], {}), (wide.melt("when"), {"by": "variable"})):
        frame = frame.reset_index(drop=True)
        expected = gsi.scan(frame, index="when", **options)
        assert list(expected["status"]) == ["change", "change", "no change"]
        pd.testing.assert_frame_equal(gsi.scan(convert(frame), index="when", **options), expected)

    X = convert(pd.DataFrame({"one": np.ones(60)}))
    y = pd.Series(bump(4, height=6), when)
    assert gsi.varying_coefficients(y, X).select().changepoints == [("one", 20), ("one", 40)]
