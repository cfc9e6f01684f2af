"""Dates on Matplotlib axes, placed where the user's own plots of them lie."""

from typing import Any

import pandas as pd


def place_dates(ax: Any, labels: pd.Index, wall_clock: pd.DatetimeIndex) -> pd.Index:
    """Ready the horizontal axis for a series' dates, and return them as it counts them."""
    # pandas draws an even series on an axis of its own: periods of the wall clock, with its ticks.
    if getattr(ax.xaxis, "freq", None) is not None:
        # As numbers, since an older Matplotlib swaps that axis for its own when it is given dates.
        return pd.Index(ax.xaxis.convert_units(wall_clock))
    from matplotlib import dates

    # Matplotlib counts in UTC, and keeps the first zone that it is given for the ticks.
    zone = getattr(labels, "tz", None)
    ax.xaxis.axis_date(zone)
    locator = ax.xaxis.get_major_locator()
    ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, tz=ax.xaxis.get_units()))
    return wall_clock if zone is None else labels.tz_convert(None)
