"""Let kinds of noise compete, each with the changes that it would find."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ..._noise.background import Background
from ..._noise.fit import fitted_at, jumps, regression
from ..._noise.model import Noise
from ..._noise.wander import Wander
from ..._structures.series import SeriesStructure
from ..._types import Floats, Ints
from ..search.rule import Search
from .families import Families, Kind

_SIZE = 3.5  # the price of a change's size, beside that of its place
_DRIFT = 1.0  # in log n

_MOST_ROUNDS = 6
_MANY, _LONG = 15, 5_000  # changes, and points
_OUT_OF_REACH = 40.0  # in approximate deviance
_SHORTEST_MEAN = 8  # points in a segment; changes any more frequent are the noise
_EXCESSES = (2.0, 6.0, 14.0)  # of deviance, at which each family supplies a rival
_RIVAL_WORK = 60_000_000  # points times changes, for all rivals


@dataclass(frozen=True, eq=False)
class Fit:
    """A noise with some changes. The lower its `score`, the better."""

    kind: Kind
    drifts: bool
    noise: Noise
    rows: Ints
    residuals: Floats
    score: float
    lags: Floats


def price_of_changes(n: int, k: int) -> float:
    """Charge twice the log of the number of ways to place them, so that many cost less each."""
    return 2 * (math.lgamma(n) - math.lgamma(k + 1) - math.lgamma(n - k)) + _SIZE * k


class Contest:
    """Fits of one series. `base` has any sigmas, seasons and covariates; `lags` spaces it."""

    def __init__(self, structure: SeriesStructure, y: Floats, base: Noise, lags: Floats) -> None:
        self._structure, self._y, self._base, self._lags = structure, y - np.median(y), base, lags
        self._families = Families(len(y), lags[-1] - lags[0] + 1, bends=structure.order > 0)
        self._known = base.scale if base.source == "given" else None
        self._log_n = math.log(len(y))
        self._search = Search()
        self._tried: set[tuple[Kind, bool, bytes]] = set()
        self._shape = cache(self._shape_of) if len(y) < 50_000 else self._shape_of

    def best(self) -> Fit:
        """Start from no change and from too many, with and without a drift."""
        white, none = self._families.kinds[0], np.empty(0, np.intp)
        best: Fit | None = None
        for drifts in (False,) if self._structure.order else (False, True):
            flat = self.fit(white, drifts, none)
            # With no background to settle first, plain steps are quick to find, and may be all.
            many = self._from_many(flat, flat) if flat.noise.background is None else None
            if many is not None and self._is_plain(many):
                drifting = self.fit(white, True, many.rows)
                return self._climbed(min(many, drifting, key=lambda fit: fit.score))
            smooth = self._climbed(self._reweighed(flat))
            best = smooth if best is None or smooth.score < best.score else best
            many = many if flat.noise.background is None else self._from_many(flat, smooth)
            if (
                many is not None
                and many.score < best.score + (len(many.rows) / 4 + 6) * self._log_n
            ):
                best = min(best, self._climbed(many), key=lambda fit: fit.score)
        assert best is not None
        return best

    def rivals(self, best: Fit) -> tuple[tuple[Noise, float], ...]:
        """Return noises that fit nearly as well, and would make the changes less sure."""
        kinds, fits = self._families.kinds, []
        for drifts in (best.drifts,) if self._structure.order else (best.drifts, not best.drifts):
            own = best if drifts == best.drifts else self.fit(best.kind, drifts, best.rows)
            excess = self._deviances(own)
            excess -= excess[kinds.index(best.kind)] - (own.score - best.score)
            # Within a family, the kinds are in order of how much they wander.
            chosen = {
                near[-1 if family == "ar" else 0]
                for family in ("ar", "walk")
                for most in (_EXCESSES if own is best else _EXCESSES[1:2])
                if (
                    near := [
                        k
                        for k, e in zip(kinds, excess, strict=True)
                        if k.family == family and e <= most
                    ]
                )
            }
            room = max(1, _RIVAL_WORK // (len(self._y) * (len(best.rows) + 10)) // 2)
            others = sorted(chosen - {best.kind}, key=lambda kind: excess[kinds.index(kind)])
            fits += [self.fit(kind, drifts, best.rows) for kind in others[:room]]
            fits += [own] * (own is not best)
        return tuple((fit.noise, max(fit.score - best.score, 0.0)) for fit in fits)

    def fit(self, kind: Kind, drifts: bool, rows: Ints) -> Fit:
        """Score some changes under one noise."""
        structure, (noise, fixed) = self._structure, self._shape(kind, drifts)
        residuals = self._y - fitted_at(structure, rows, noise, self._y)
        error = max(
            float(residuals @ noise.solve(residuals)), 1e-18 * float(self._y @ self._y), 1e-300
        )
        count = len(self._y) - structure.order - 1
        if self._known is None:
            used = 2 * len(rows) + (len(noise.background.columns) if noise.background else 0)
            estimate = error / max(count - used, 1)
            variance = max(estimate, noise.least**2)
            misfit = count * (math.log(variance) + estimate / variance - 1)
            widening = float(noise.tails.widening(1)) if noise.tails else 1.0
            noise = replace(noise, scale=math.sqrt(variance) * widening)
        else:
            misfit = error / self._known**2
        price = price_of_changes(len(self._y), len(rows))
        score = misfit + fixed + price + _DRIFT * drifts * self._log_n
        return Fit(kind, drifts, noise, rows, residuals, score, self._lags)

    def _shape_of(self, kind: Kind, drifts: bool) -> tuple[Noise, float]:
        """Return a noise, and the part of its score that no data enter."""
        base, background = self._base, self._base.background
        if drifts:
            time = (self._lags - self._lags.mean())[None] / np.ptp(self._lags)
            columns = time if background is None else np.vstack([time, background.columns])
            background = Background(columns, drifts=True)
        wander = Wander(kind.value, kind.white, self._lags, base.relative) if kind.value else None
        relative = None if wander else base.relative
        noise = replace(base, relative=relative, correlation=wander, background=background)
        # The level is unknown, so it is integrated out. A walk could not compete otherwise.
        design = self._structure.null_design()
        fixed = np.linalg.slogdet(noise.solve(design.T) @ design)[1]
        if wander is not None:
            fixed += wander.log_determinant
        elif relative is not None:
            fixed += 2 * np.log(relative).sum()
        return noise, float(fixed) + kind.price

    def _deviances(self, fit: Fit) -> Floats:
        relative = self._base.relative
        if relative is None:
            return self._families.deviances(fit.residuals, self._known)
        # White noise is evened out by scaling its values, and a walk by scaling its steps.
        steps = np.diff(fit.residuals, prepend=fit.residuals[0]) / relative
        evened = fit.residuals / relative, steps.cumsum()
        return np.minimum(*(self._families.deviances(each, self._known) for each in evened))

    def _reweighed(self, fit: Fit) -> Fit:
        """Return the same changes under the noise that suits their residuals."""
        kinds, deviances = self._families.kinds, self._deviances(fit)
        # The ranking is approximate, so the leaders of two families are scored in full.
        first, *others = deviances.argsort()
        second = next(at for at in others if kinds[at].family != kinds[first].family)
        close = [first, second][: 1 + bool(deviances[second] < deviances[first] + _OUT_OF_REACH)]
        fits = [self.fit(kinds[at], fit.drifts, fit.rows) for at in close if kinds[at] != fit.kind]
        return min([fit, *fits], key=lambda each: each.score)

    def _climbed(self, fit: Fit) -> Fit:
        """Choose the changes and the noise in turn."""
        for _ in range(_MOST_ROUNDS):
            if (state := (fit.kind, fit.drifts, fit.rows.tobytes())) in self._tried:
                break
            self._tried.add(state)
            rows = self._search._finder(self._structure, fit.noise).find(self._y)
            if np.array_equal(rows, fit.rows) or self._too_many(rows):
                break
            if (new := self._reweighed(self.fit(fit.kind, fit.drifts, rows))).score >= fit.score:
                break
            fit = new
        return fit

    def _is_plain(self, fit: Fit) -> bool:
        """Say whether these are steps in white noise, with none weak as a walk would leave."""
        if self._structure.order or fit.kind.value:
            return False
        if len(fit.rows) < _MANY and len(self._y) < _LONG:
            return False  # A short walk can pass for a few clear steps.
        sizes = np.diff(self._structure.edges(fit.rows))
        steps = jumps(self._structure, fit.rows, fit.noise, self._y) / fit.noise.scale
        weak = steps**2 / (1 / sizes[1:] + 1 / sizes[:-1]) < 5 * self._log_n
        return bool(weak.mean() <= 0.05)

    def _from_many(self, flat: Fit, smooth: Fit) -> Fit | None:
        """Start from all that white noise sees, which can explain what a few changes cannot."""
        structure, y = self._structure, self._y
        if flat.noise.background is not None:
            # Fitted under the other start's noise, the background takes in less of any changes.
            fit = regression(structure, smooth.rows, smooth.noise)
            y = y - fit.parts(fit.coefficients(y))[1]
        # Bends are found one by one well enough, so they start from fewer: a larger sigma.
        scale = self._base.scale if not structure.order else max(flat.noise.scale, self._base.scale)
        noise = replace(flat.noise, scale=scale, background=None)
        rows = self._search._finder(structure, noise).find(y)
        if not len(rows) or self._too_many(rows):
            return None
        return self._reweighed(self.fit(flat.kind, flat.drifts, rows))

    def _too_many(self, rows: Ints) -> bool:
        return len(rows) > max(1, len(self._y) // _SHORTEST_MEAN)
