"""Find the days that stand out in most years, and give each a column."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from ..._search.sums import running
from ..._types import Bools, Floats
from .. import criterion
from .model import Observed
from .regression import Fit, score_of

_FEWEST_YEARS = 3
_WIDTHS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14)  # days
_MOST, _SHORTLIST = 20, 100  # holidays, and the candidates for each that are measured in full
# Sigmas, in this share of the years. A smaller effect is left to the yearly season.
_LEAST_APART, _MOSTLY = 1.0, 0.6
_PRICE = criterion.HOLIDAY + criterion.COLUMN + 1
_SMOOTH = 2  # waves of a yearly season. More would take up much of a holiday.
_DAYS, _CODES = 366, 6 * 7 * 13


class Calendar:
    """The candidates: each run of dates, and each day such as the fourth Thursday of November."""

    def __init__(self, dates: pd.DatetimeIndex) -> None:
        month, day = dates.month.to_numpy(), dates.day.to_numpy()
        self._years = dates.year.to_numpy() - dates.year.min()
        self._days = dates.day_of_year.to_numpy() - 1 + ((month > 2) & ~dates.is_leap_year)
        weekdays = 7 * month + dates.day_of_week.to_numpy()
        is_last = day + 7 > dates.days_in_month.to_numpy()
        # A day has a code for its week of the month, and another if that is the last.
        self._codes = np.array(
            [6 * weekdays + (day - 1) // 7, np.where(is_last, 6 * weekdays + 5, 0)]
        )
        self._counts = self._yearly_sums(np.ones(len(dates)))

    def plainest(self, apart: Floats) -> list[Bools]:
        """Mark the points of those that would gain most, among all that stand out in most years."""
        sums, counts = self._yearly_sums(apart), self._counts
        sums *= np.sign(sums.sum(axis=0))
        is_far = (sums > _LEAST_APART * counts) & (counts > 0)
        needed = np.maximum(_MOSTLY * np.count_nonzero(counts, axis=0), _FEWEST_YEARS)
        plain = np.flatnonzero(is_far.sum(axis=0) >= needed)
        # Its best year is left out, so that one great event does not pass for a holiday.
        best = sums[:, plain].argmax(axis=0), plain
        total, count = (own[:, plain].sum(axis=0) - own[best] for own in (sums, counts))
        gains = total * np.abs(total) / count
        order = np.argsort(-gains)[:_SHORTLIST]
        return [self._points(index) for index in plain[order[gains[order] > _PRICE]].tolist()]

    def _yearly_sums(self, values: Floats) -> Floats:
        """Return a row for each year, and a column for each candidate. A run may pass New Year."""
        count = int(self._years.max()) + 2  # One that ends in the first year began before it.
        years = self._years + 1
        by_day = np.bincount(_DAYS * years + self._days, values, _DAYS * (count + 1))
        totals = running(by_day.astype(float))
        firsts = np.arange(_DAYS * count).reshape(count, _DAYS)
        of_runs = [totals[firsts + width] - totals[firsts] for width in _WIDTHS]
        codes = (_CODES * years + self._codes).ravel()
        of_codes = np.bincount(codes, np.tile(values, 2), _CODES * count).reshape(count, _CODES)
        return np.hstack([*of_runs, of_codes[:, 1:]])

    def _points(self, candidate: int) -> Bools:
        row, first = divmod(candidate, _DAYS)
        if row < len(_WIDTHS):
            return (self._days - first) % _DAYS < _WIDTHS[row]
        return np.asarray((self._codes == 1 + candidate - _DAYS * len(_WIDTHS)).any(axis=0))


def with_holidays(openings: list[Fit], refit: Callable[[Observed], Fit]) -> list[Fit]:
    """Give some holidays to the fits with no changes, one a scale, if that improves the best.

    A holiday is one on every scale, even if only one scale shows it plainly.
    """
    if openings[0].observed.dates is None:
        return openings
    days = Calendar(openings[0].observed.dates)
    found = (_holiday_columns(own, days) for own in sorted(openings, key=score_of))
    if not (columns := next(filter(None, found), None)):
        return openings
    covariates = np.vstack([openings[0].observed.covariates, *columns])
    others = [
        refit(replace(own.observed, covariates=covariates, holidays=len(columns)))
        for own in openings
    ]
    return min(openings, others, key=lambda fits: min(map(score_of, fits)))


def _holiday_columns(opening: Fit, days: Calendar) -> list[Floats]:
    """Return one for each holiday that pays its price beside a fit, by forward selection."""
    observed, columns = opening.observed, list[Floats]()
    values = left = _under_smooth_year(opening).residuals / opening.sigma
    # The fit may have set a holiday aside as outliers.
    noise = replace(opening.description, spikes=np.zeros(observed.n, bool)).whole_noise(observed)
    while len(columns) < _MOST and (marked := days.plainest(_apart(left, opening))):
        solved = noise.solve(rows := np.array(marked, float))
        gains = (solved @ left) ** 2 / (solved * rows).sum(axis=1)
        if gains.max() < _PRICE:
            break
        columns.append(rows[gains.argmax()])
        solved = noise.solve(chosen := np.array(columns))
        left = values - np.linalg.lstsq(solved @ chosen.T, solved @ values)[0] @ chosen
    return [own - own.mean() for own in columns]


def _apart(values: Floats, fit: Fit) -> Floats:
    """Take off a running median, which follows the changes that the fit lacks, and no short dip."""
    dates = fit.observed.dates
    assert dates is not None
    width = 2 * round(_WIDTHS[-1] * len(dates) / max((dates[-1] - dates[0]).days, 1)) + 3
    apart = values - scipy.ndimage.median_filter(values, width, mode="mirror")
    return np.asarray(apart / (1.0 if fit.noise.sizes is None else fit.noise.sizes))


def _under_smooth_year(fit: Fit) -> Fit:
    own = fit.description
    seasons = tuple(
        each.with_waves(min(each.waves, _SMOOTH)) if "yearly" in each.name else each
        for each in own.seasons
    )
    return fit if seasons == own.seasons else Fit(fit.observed, replace(own, seasons=seasons))
