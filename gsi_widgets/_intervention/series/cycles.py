"""Use the periodogram to rule seasons out, and to find a cycle that no dates suggest."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import scipy

from ..._core.noise.seasons import Season, counted_season
from ..._core.noise.wander import forecast_variance
from ..._types import Floats
from ..criterion import COLUMN
from .regression import Fit

_FEWEST_TURNS = 5
_PADDING = 4
_MOST_WAVES = 26  # enough for any shape over a year of weeks
_FEWEST_SCREENED = 3_000  # points; fewer are quick to fit in full
_PHASES = 2_048
_BESIDE = 0.02  # as a share of the frequency
_HARMONICS = 6  # the peak may be any of the first few of a longer cycle
# In log n: for the best of about n frequencies, and more for one that is no whole number of points.
_PRICE, _FRACTION = 4.5, 1.5


def worth_fitting(fit: Fit, seasons: tuple[Season, ...]) -> tuple[Season, ...]:
    """Return the seasons, each with as many waves as could pay their price."""
    if fit.observed.n < _FEWEST_SCREENED or not seasons:
        return seasons
    held, wanted = {own.name: own.waves for own in fit.description.seasons}, []
    for season, gains in zip(seasons, _gains_of_waves(fit, seasons), strict=True):
        least = held.get(season.name, int(not season.price))
        totals = np.append(0.0, gains[least:].cumsum())
        if least or totals.max() > math.log(fit.observed.n) / 2:
            wanted.append(season.with_waves(least + int(totals.argmax())))
    return tuple(wanted)


def _gains_of_waves(fit: Fit, seasons: Sequence[Season]) -> Iterator[Floats]:
    """Yield for each season about what each of its waves would gain, less its price."""
    dynamics, solved = fit.description.dynamics, fit.noise.solve(fit.residuals)
    count = fit.observed.n if fit.noise.sizes is None else float(np.sum(fit.noise.sizes**-2))
    variance = count * fit.sigma**2 * forecast_variance(dynamics)
    for season in seasons:
        # Folding the series onto one turn gives its product with every wave at once.
        phases = np.round(season.cycles * _PHASES).astype(np.intp) % _PHASES
        waves = np.arange(1, season.waves + 1)
        products = np.abs(scipy.fft.rfft(np.bincount(phases, solved, _PHASES))[waves])
        spectrum = dynamics.spectrum(2 * np.pi * waves / season.period)
        yield 2 * products**2 * spectrum / variance - 2 * (COLUMN + 1)


def _likeliest(fit: Fit, cycles: list[Season]) -> list[Season]:
    """Return the cycle that would gain most, with the waves that it needs."""
    totals = [
        gains.cumsum() - cycle.price * math.log(fit.observed.n)
        for cycle, gains in zip(cycles, _gains_of_waves(fit, cycles), strict=True)
    ]
    best = int(np.argmax([own.max() for own in totals]))
    return [cycles[best].with_waves(1 + int(totals[best].argmax()))]


def suggested_cycles(fit: Fit) -> list[Season]:
    """Return the cycles that could explain the highest peak in the innovations, if it is high."""
    counts = fit.observed.counts - fit.observed.counts[0]
    span, n = round(counts[-1]) + 1, fit.observed.n
    if span > 4 * n or span < 4 * _FEWEST_TURNS:
        return []
    white = fit.innovations - fit.innovations.mean()
    size = scipy.fft.next_fast_len(_PADDING * span, real=True)
    gains = (
        2
        / (white @ white or 1.0)
        * np.abs(scipy.fft.rfft(np.bincount(counts.round().astype(np.intp), white), size)) ** 2
    )
    first = _FEWEST_TURNS * size // span
    peak = first + int(gains[first:].argmax())
    # A broad hump is noise that swings, and no cycle. Its level is the median around the peak.
    around = gains[max(peak - 12 * _PADDING, 1) : peak + 12 * _PADDING]
    level = max(float(np.median(around)) / (2 * math.log(2)), 1e-9)
    if gains[peak] < 2 * math.log(n) + 6 or gains[peak] / level < 2 * math.log(n) + 6:
        return []

    def weakness(frequency: float) -> float:
        return -abs(white @ np.exp(2j * np.pi * frequency * counts))

    ends = (peak - 1) / size, min((peak + 1) / size, 0.5)
    period = (
        1 / scipy.optimize.minimize_scalar(weakness, bounds=ends, options={"xatol": 1e-4 / span}).x
    )
    # A peak beside a wave of a known season is that season, changing its shape.
    waves = np.array([own.period / period for own in fit.description.seasons])
    if (np.abs(waves - np.maximum(waves.round(), 1)) < _BESIDE * waves)[waves < _HARMONICS].any():
        return []
    periods = {period: _PRICE + _FRACTION}
    for multiple in period * np.arange(1, _HARMONICS + 1):
        # Over the whole series, a whole period must slip by under a quarter of the peak's wave.
        if abs(round(multiple) / multiple - 1) * span / period < 0.25:
            periods[float(round(multiple))] = _PRICE
        elif gains[round(size / multiple)] > 2 * math.log(n):
            periods.setdefault(multiple, _PRICE + _FRACTION)
    cycles = [
        counted_season(own, fit.observed.counts, price, _MOST_WAVES)
        for own, price in periods.items()
        if 2 <= own <= span / _FEWEST_TURNS
    ]
    cycles = [own for own in cycles if own.waves]  # Gaps can leave under two points to a turn.
    return _likeliest(fit, cycles) if cycles and n >= _FEWEST_SCREENED else cycles
