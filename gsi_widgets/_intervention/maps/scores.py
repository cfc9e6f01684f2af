"""How high each node lies among the rest, as a normal score, and what a region's nodes average.

With no region the scores are exchangeable, whatever the shape of the noise, so a scan may permute
them. Counts are first placed within their own distributions, which depend on their exposures.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy

from ..._types import Bools, Floats, Ints

_POINTS = 8  # that stand for the range of quantiles that one count covers
# The variance of the true rates, over the Poisson variance at a typical exposure.
_OVERDISPERSIONS = (0.0, *np.geomspace(1 / 64, 1024, 17))
_SLIGHT = 1e-9


class Scores(NamedTuple):
    """Each node's normal score, and its weight: the root of what it tells about a level.

    A tie or a count covers a range of scores. `values` are the means over it, and `squares` the
    mean squares. That is surer than a random pick from the range, and no less valid.
    """

    values: Floats
    squares: Floats
    weights: Floats

    @classmethod
    def of(cls, points: Floats, weights: Floats) -> "Scores":
        """Return those of some nodes, from the ranks of a row of points for each."""
        _, groups, sizes = np.unique(points.ravel(), return_inverse=True, return_counts=True)
        in_order, starts = normal_scores(points.size), sizes.cumsum() - sizes
        values, squares = (
            (np.add.reduceat(own, starts) / sizes)[groups].reshape(len(points), -1).mean(axis=1)
            for own in (in_order, in_order**2)
        )
        return cls(values, squares, weights / np.linalg.norm(weights))


class GroupLevels(NamedTuple):
    """The mean of each group of nodes, its variance, and its weight in a mean of several."""

    means: Floats
    variances: Floats
    weights: Floats


def normal_scores(count: int) -> Floats:
    """Return evenly spaced quantiles of the normal distribution."""
    return np.asarray(scipy.special.ndtri((np.arange(count) + 0.5) / count))


@dataclass(frozen=True, eq=False)
class Measurements:
    """Values whose noise has these relative `sizes`. Those that are `wild` enter no mean."""

    y: Floats
    sizes: Floats
    wild: Bools

    def scores(self, nodes: Ints) -> Scores:
        """Return those of some nodes, among themselves."""
        y, weights = self.y[nodes], 1 / self.sizes[nodes]
        order = y.argsort()
        below = (weights[order] ** 2).cumsum()
        median = y[order[below.searchsorted(below[-1] / 2)]]
        return Scores.of((y - median) * weights, weights)

    def levels(self, groups: Ints) -> GroupLevels:
        """Return those of some groups. One that is noisier than the rest keeps its own noise."""
        weights = np.where(self.wild, _SLIGHT, 1.0) / self.sizes**2
        totals = np.bincount(groups, weights)
        means = np.bincount(groups, weights * self.y) / totals
        squares = np.bincount(groups, weights * (self.y - means[groups]) ** 2)
        freedom = np.maximum(np.bincount(groups) - 1, 1)
        variances = np.maximum(squares / freedom, squares.sum() / freedom.sum())
        return GroupLevels(means, variances / totals, totals.astype(float))

    def on_scale(self, means: Floats, variances: Floats, logged: bool) -> tuple[Floats, Floats]:
        """Return some levels as they are compared. Any logs were taken at the start."""
        return means, variances

    def counts_in(self, nodes: Ints) -> None:
        """Return nothing, since there are none."""

    def without(self, explained: Floats) -> "Measurements":
        """Return these less what covariates explain."""
        return replace(self, y=self.y - explained)

    def working_residuals(self, groups: Ints) -> tuple[Floats, Floats]:
        """Return the residuals about each group's level, and their weights in a regression."""
        return self.y - self.levels(groups).means[groups], self.sizes**-2

    def damped(self, step: Floats) -> Floats:
        """Return a step of that regression, which is exact."""
        return step


class Dispersion(NamedTuple):
    """A count of mean m has the variance ``scale * (m + curvature * m**2)``."""

    scale: float
    curvature: float

    def variances(self, means: Floats) -> Floats:
        """Return those of counts with some means."""
        return self.scale * means * (1 + self.curvature * means)


@dataclass(frozen=True, eq=False)
class Counts:
    """Counts with their exposure. They may vary more than Poisson's law says."""

    counts: Floats
    exposure: Floats

    def scores(self, nodes: Ints) -> Scores:
        """Return those of some nodes, among themselves, from their quantile residuals."""
        counts, exposure = self.counts[nodes], self.exposure[nodes]
        if not counts.any():
            return Scores.of(counts, np.sqrt(exposure))
        means, dispersion = self._fit(counts, exposure, np.zeros(len(nodes), np.intp))
        variances = dispersion.variances(means)
        # Amounts that are not whole are counted in the unit that makes them most like Poisson's.
        unit = 1.0 if self._is_whole else dispersion.scale
        low, high = (
            _katz_cdf(counts / unit - step, means / unit, variances / unit**2) for step in (1, 0)
        )
        points = low[:, None] + np.outer(high - low, (np.arange(_POINTS) + 0.5) / _POINTS)
        return Scores.of(points, means / np.sqrt(variances))

    def levels(self, groups: Ints) -> GroupLevels:
        """Return the rates of some groups."""
        totals, cases = np.bincount(groups, self.exposure), np.bincount(groups, self.counts)
        dispersion = self._fit(self.counts, self.exposure, groups)[1]
        # A group with no case still has an uncertain rate.
        means = self.exposure * (np.where(cases, cases, 1.0) / totals)[groups]
        variances = np.bincount(groups, dispersion.variances(means)) / totals**2
        return GroupLevels(cases / totals, variances, totals.astype(float))

    def on_scale(self, means: Floats, variances: Floats, logged: bool) -> tuple[Floats, Floats]:
        """Return some rates as they are compared: as logs, if those were asked for."""
        return (np.log(means), variances / means**2) if logged else (means, variances)

    def counts_in(self, nodes: Ints) -> tuple[float, float]:
        """Return the count in some nodes, and that expected at the whole map's rate."""
        share = self.exposure[nodes].sum() / self.exposure.sum()
        return float(self.counts[nodes].sum()), float(share * self.counts.sum())

    def without(self, explained: Floats) -> "Counts":
        """Return these with what covariates explain of the log rates put into the exposure."""
        exposure = self.exposure * np.exp(explained - explained.max())
        exposure = np.maximum(exposure, _SLIGHT * self.exposure)
        return replace(self, exposure=exposure * self.exposure.sum() / exposure.sum())

    def working_residuals(self, groups: Ints) -> tuple[Floats, Floats]:
        """Return the residuals about each group's rate, and their weights in a log-linear fit."""
        means, dispersion = self._fit(self.counts, self.exposure, groups)
        return self.counts / means - 1, means**2 / dispersion.variances(means)

    def damped(self, step: Floats) -> Floats:
        """Return a step of that fit, cut short where it could overshoot."""
        return step / max(float(np.abs(step).max()), 1.0)

    @property
    def _is_whole(self) -> bool:
        return bool(np.allclose(self.counts, self.counts.round(), rtol=0, atol=1e-6))

    def _fit(self, counts: Floats, exposure: Floats, groups: Ints) -> tuple[Floats, Dispersion]:
        """Return each count's mean, with a rate for each group, by Gaussian pseudo-likelihood."""
        rate = float(counts.sum() / exposure.sum())
        # Whole counts vary at least as much as binomial ones.
        least = (1 - rate if (counts <= exposure).all() else 1.0) * self._is_whole
        typical = rate * float(np.median(exposure))

        def fitted(curvature: float) -> tuple[float, Floats, Dispersion]:
            trust = 1 / (1 + curvature * rate * exposure)
            rates = np.bincount(groups, trust * counts) / np.bincount(groups, trust * exposure)
            means = np.maximum(rates, _SLIGHT * rate)[groups] * exposure
            shape = Dispersion(1.0, curvature).variances(means)
            pearson = float(np.mean((counts - means) ** 2 / shape))
            scale = max(pearson, least, _SLIGHT * typical)
            deviance = float(np.log(shape).mean()) + math.log(scale) + pearson / scale
            return deviance, means, Dispersion(scale, curvature)

        return min((fitted(own / typical) for own in _OVERDISPERSIONS), key=lambda own: own[0])[1:]


def _katz_cdf(counts: Floats, means: Floats, variances: Floats) -> Floats:
    """Return the distribution function of the binomial or negative binomial with these moments."""
    ratios = variances / means
    ratios = np.where(np.abs(ratios - 1) < 1e-6, 1 + 1e-6, ratios)  # as good as Poisson's
    sizes = means / np.abs(ratios - 1)
    first = np.maximum(np.where(ratios > 1, sizes, sizes - counts), _SLIGHT)
    chances = scipy.special.betainc(
        first, np.maximum(counts + 1, _SLIGHT), np.minimum(ratios, 1 / ratios)
    )
    return np.asarray(np.where(counts + 1 > _SLIGHT, chances, 0.0))
