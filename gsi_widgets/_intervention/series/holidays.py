"""Find the days that stand out in most years, and give each a column."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from ..._search.sums import running
from ..._types import Bools, Floats
from .model import Observed
from .regression import Fit, score_of

_FEWEST_YEARS = 3
_WIDTHS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14)  # days
_MOST = 20
_LEAST_APART = 2.0  # sigmas, in a usual year. A smaller effect is left to the yearly season.
_DAYS = 366


class Calendar:
    """Marks the points on a run of dates, or on a day such as the fourth Thursday of November."""

    def __init__(self, dates: pd.DatetimeIndex) -> None:
        self._dates, month, day = dates, dates.month.to_numpy(), dates.day.to_numpy()
        self._days = dates.day_of_year.to_numpy() - 1 + ((month > 2) & ~dates.is_leap_year)
        weekdays = 7 * month + dates.day_of_week.to_numpy()
        is_last = day + 7 > dates.days_in_month.to_numpy()
        # A day has a code for its week of the month, and another if that is the last.
        self._codes = np.array(
            [6 * weekdays + (day - 1) // 7, np.where(is_last, 6 * weekdays + 5, 0)]
        )

    def plainest(self, apart: Floats, is_free: Bools) -> Bools | None:
        """Mark the free points of the day that would gain most, if it stands out most years."""
        # Clipping keeps one great event from passing for a holiday.
        clipped = np.clip(apart, -2 * _LEAST_APART, 2 * _LEAST_APART) * is_free
        weights, firsts = np.array([clipped, is_free], float), np.arange(_DAYS)
        by_day = np.array([np.bincount(self._days, own, _DAYS) for own in weights], float)
        sums, counts = (running(np.tile(own, 2)) for own in by_day)
        ends = firsts + np.array(_WIDTHS)[:, None]
        gains = _gains(sums[ends] - sums[firsts], counts[ends] - counts[firsts])
        row, first = np.unravel_index(gains.argmax(), gains.shape)
        marked = (self._days - first) % _DAYS < _WIDTHS[row]
        codes, twice = self._codes.ravel(), np.tile(weights, 2)
        by_code = _gains(*np.array([np.bincount(codes, own) for own in twice], float))
        if by_code[1:].max() > gains.max():
            marked = (self._codes == 1 + by_code[1:].argmax()).any(axis=0)
        marked &= is_free
        elapsed = (self._dates[marked] - self._dates[marked].min()).days.to_numpy()
        years = np.unique(np.round(elapsed / 365.25), return_inverse=True)[1]
        usual = np.bincount(years, apart[marked]) / np.bincount(years)
        is_plain = len(usual) >= _FEWEST_YEARS and abs(np.median(usual)) > _LEAST_APART
        return marked if is_plain and np.mean(usual * np.median(usual) > 1) >= 0.75 else None


def _gains(sums: Floats, counts: Floats) -> Floats:
    return np.where(counts >= _FEWEST_YEARS, sums**2 / np.maximum(counts, 1), 0.0)


def with_holidays(openings: list[Fit], refit: Callable[[Observed], Fit]) -> list[Fit]:
    """Give some holidays to each of the fits with no changes, one a scale, that they improve.

    A holiday is one on every scale, even if only one scale shows it plainly.
    """
    found = (_holiday_columns(own) for own in sorted(openings, key=score_of))
    if not (columns := next(filter(None, found), None)):
        return openings
    covariates = np.vstack([openings[0].observed.covariates, *columns])
    others = (
        replace(own.observed, covariates=covariates, holidays=len(columns)) for own in openings
    )
    return [min(pair, key=score_of) for pair in zip(openings, map(refit, others), strict=True)]


def _holiday_columns(opening: Fit) -> list[Floats]:
    """Return one for each holiday that stands out from a fit."""
    observed, columns = opening.observed, list[Floats]()
    if observed.dates is None:
        return columns
    days, is_free = Calendar(observed.dates), np.ones(observed.n, dtype=bool)
    # A running median follows the changes that are not yet in the model, and no short dip.
    span = max((observed.dates[-1] - observed.dates[0]).days, 1)
    width = 2 * round(_WIDTHS[-1] * observed.n / span) + 3
    apart = opening.residuals - scipy.ndimage.median_filter(opening.residuals, width, mode="mirror")
    apart /= opening.sigma * (1.0 if opening.noise.sizes is None else opening.noise.sizes)
    while len(columns) < _MOST and (marked := days.plainest(apart, is_free)) is not None:
        columns.append(marked - marked.mean())
        is_free &= ~marked
    return columns
