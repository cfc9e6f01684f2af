"""A fit in the units of the data: its curves, and what each change is from and to."""

from functools import cached_property

import numpy as np

from ..._core.noise.wander import Wander
from ..._types import Floats
from .regression import Fit

_LEAST_SMOOTHING = 2.0  # as a ratio of white noise to shocks; with none, a walk's fit is the data


class Curves:
    """Where the noise has no level to come back to, the curves take in its wandering part."""

    def __init__(self, fit: Fit) -> None:
        self._fit, self._scale, self._kept = fit, fit.observed.scale, ~fit.description.spikes

    @cached_property
    def trend(self) -> Floats:
        """The fit without seasons and covariates."""
        return self._in_range(self._back(self._level))

    @cached_property
    def fitted(self) -> Floats:
        """The whole fit."""
        rest = self._fit.residuals - self._wandering
        return self._in_range(self._scale.back(self.whole, rest[self._kept]))

    @property
    def whole(self) -> Floats:
        """The whole fit, on its own scale."""
        return self._level + self._background

    @cached_property
    def adjusted(self) -> Floats:
        """The data without seasons and covariates."""
        fit = self._fit
        values = fit.observed.centre + fit.observed.y - self._background
        return self._scale.back(values, self._background[self._kept])

    @cached_property
    def passing(self) -> Floats:
        """The part of the trend that no outline draws: the changes that pass, and any splits."""
        if self._fit.observed.splits:  # Such a fit keeps its scale, and has no other changes.
            return self._split_levels
        if not self._fit.description.passing:
            return self._fit.passing
        return self._back(self._level) - self._back(self._level - self._fit.passing)

    @cached_property
    def slopes(self) -> Floats:
        """The slope of the broken line from each point to the next, on the scale of the fit."""
        slopes = np.diff(self._fit.line) / np.diff(self._fit.observed.x)
        return np.append(slopes, slopes[-1])

    @cached_property
    def gains(self) -> Floats:
        """The data's units in one unit of the fit's scale, at each point's level."""
        return self._scale.gain(self.trend)

    @property
    def usual_gain(self) -> float:
        """The same at the median level."""
        return float(np.median(self.gains))

    def slopes_around(self, at: int, size: float) -> tuple[float, float, float]:
        """Return the slope before a change in it and after, and its gain in units."""
        gain, before = float(self.gains[at]), float(self.slopes[at - 1] + self._wander_slope(at))
        return gain * before, gain * (before + size), gain

    def levels_around(self, at: int, size: float, *, lasts: bool) -> tuple[float, float, float]:
        """Return the level before a step in it and after, and its gain in units."""
        fit = self._fit
        # The level just before, carried along any slope to the point of the jump.
        level = self._level[at - 1] + fit.line[at] - fit.line[at - 1]
        if not lasts:  # It comes on top of any jump there, and so ends at the level reached.
            level += fit.steps[at] - fit.steps[at - 1]
        before, after = self._back(np.array([level, level + size])).tolist()
        gain = (after - before) / size if size and after != before else float(self.gains[at])
        return before, after, gain

    def steepness(self, before: float, after: float, gain: float) -> float:
        """Return the larger gain at two levels, over the mean `gain` between them."""
        return float(np.max(self._scale.gain(np.array([before, after])))) / gain if gain else 1.0

    @cached_property
    def _level(self) -> Floats:
        fit = self._fit
        level = fit.observed.centre + fit.line + fit.steps + fit.passing + self._wandering
        return level + self._split_levels if fit.observed.splits else level

    @cached_property
    def _background(self) -> Floats:
        background = self._fit.background
        return background - self._split_levels if self._fit.observed.splits else background

    @cached_property
    def _split_levels(self) -> Floats:
        """The steps of the level at the splits, which are fitted among the covariates."""
        observed = self._fit.observed
        rows = [observed.split_rows(index)[0] for index in range(len(observed.splits))]
        return self._fit.of_covariates[rows] @ observed.covariates[rows]

    @cached_property
    def _wandering(self) -> Floats:
        fit, dynamics = self._fit, self._fit.description.dynamics
        if not dynamics.walks:
            return np.full(fit.observed.n, fit.residuals[self._kept].mean() * bool(dynamics.value))
        smoother = dynamics._replace(white=max(dynamics.white, _LEAST_SMOOTHING))
        noise = Wander(smoother, fit.observed.lags, fit.noise.sizes, fit.description.spikes)
        # The level is free, so that the start of a walk is not drawn towards zero.
        solved = noise.solve(np.ones(fit.observed.n))
        level = solved @ fit.residuals / solved.sum()
        return level + noise.state(fit.residuals - level)

    def _wander_slope(self, at: int) -> float:
        """Return the slope that smooth noise had got to."""
        if not self._fit.description.dynamics.momentum:
            return 0.0
        x = self._fit.observed.x
        return float((self._wandering[at] - self._wandering[at - 1]) / (x[at] - x[at - 1]))

    def _in_range(self, values: Floats) -> Floats:
        """Keep the fit of data that are never negative from being so."""
        return np.maximum(values, 0.0) if self._fit.observed.raw.min() >= 0 else values

    def _back(self, levels: Floats) -> Floats:
        return self._scale.back(levels, self._about_level)

    @cached_property
    def _about_level(self) -> Floats:
        """A sample of what is added to the level, which the mean of the data depends on."""
        about = (self._fit.residuals - self._wandering + self._fit.background)[self._kept]
        if len(about) <= 5_000:
            return about
        # Sorting once is far quicker than np.quantile is for so many.
        ranks = np.linspace(5e-4, 1 - 5e-4, 999) * (len(about) - 1)
        return np.interp(ranks, np.arange(len(about)), np.sort(about))
