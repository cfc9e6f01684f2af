"""The noise that a test assumes."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._types import Floats
from .background import Background
from .correlation import Correlation
from .field import Field
from .tails import Tails
from .wander import Wander

_SOURCES = {
    "mad": "a robust (MAD) estimate",
    "discrete": "an estimate for discrete (often tied) data",
    "cv": "a cross-validation estimate",
    "fit": "an estimate from the fit",
    "tied": "an estimate wide enough for the rare large values of tied data,",
}
_MOST_SKEWED = 10.0  # sigmas; one outlier must not set the skewness
_PLAINLY_SKEWED = 3.5  # standard errors of the skewness of Gaussian noise


@dataclass(frozen=True, eq=False)
class Noise:
    """Gaussian noise with covariance ``scale**2 * diag(relative) R diag(relative)``.

    Attributes
    ----------
    scale : float
        Sigma, or its root mean square if it varies. Criteria use this value.
    relative : ndarray or None
        Each observation's sigma over `scale`.
    source : {"given", "mad", "discrete", "cv", "fit", "tied", "none"}
        The last is for data with no noise.
    skewness : float
        Of data such as counts or waiting times, for which `widening` allows.
    background : Background or None
        What is fitted beside any model.
    least : float
        A scale that no estimate from residuals may go under.
    tails : Tails or None
        Of tied data. `scale` then covers one value; a long mean needs less.
    as_given : tuple
        The arguments `sigma` and `correlation` that led to it.
    unknown : bool
        Whether `scale` serves only the rule, while tests take sigma as unknown.
    field : Field or None
        On a graph, the covariance in place of the above, in units of ``white_scale**2``.
        `scale` is then the size of the noise from a node to its neighbour.
    white_share : float
        `white_scale` over `scale`.
    """

    scale: float
    source: str = "given"
    relative: Floats | None = None
    correlation: Correlation | None = None
    remarks: tuple[str, ...] = ()
    skewness: float = 0.0
    background: Background | None = None
    least: float = 0.0
    tails: Tails | None = None
    as_given: tuple[Any, Any] = (None, None)
    unknown: bool = False
    field: Field | None = None
    white_share: float = 1.0

    @property
    def white_scale(self) -> float:
        """The sigma of the white noise beside a `field`."""
        return self.scale * self.white_share

    @property
    def sigma(self) -> float | Floats:
        """Sigma as users give it."""
        return self.scale if self.sizes is None else self.scale * self.sizes

    @property
    def sizes(self) -> Floats | None:
        """Each point's sigma over `scale`, whether that scales the noise or only its shocks."""
        return self.correlation.sizes if isinstance(self.correlation, Wander) else self.relative

    @property
    def correlation_value(self) -> float | Floats | None:
        """The correlation as users give it."""
        return None if self.correlation is None else self.correlation.value

    @property
    def plug_in(self) -> bool:
        """Whether any part was estimated from the data, and is treated as known."""
        if self.unknown:
            return False
        return self.source != "given" or bool(self.correlation and self.correlation.estimated)

    @property
    def robust(self) -> bool:
        """Whether `scale` is what `robust_sigma` gives."""
        return self.source in ("mad", "discrete")

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences that every result under this noise should carry."""
        notes = []
        if self.source in _SOURCES and not self.unknown:
            notes.append(
                f"Sigma {self.scale:.4g} is a plug-in, {_SOURCES[self.source]} treated as known."
            )
        if self.source == "discrete" and not self.unknown:
            notes.append("Standard errors are widened where the skew of such data calls for it.")
        if self.correlation is not None:
            notes.extend(self.correlation.notes)
        return (*notes, *self.remarks)

    @property
    def plain(self) -> bool:
        """Whether it is independent and of one size, so that ordinary least squares is best."""
        return self.relative is None and self.diagonal

    @property
    def diagonal(self) -> bool:
        """Whether it is independent, with nothing fitted beside the model."""
        return self.correlation is None and self.background is None and self.field is None

    @property
    def weights(self) -> Floats | None:
        """Each observation's weight in a mean, if they differ."""
        return None if self.relative is None else self.relative**-2

    @property
    def shape_key(self) -> Hashable:
        """What, besides its scale, sets this apart from another noise for the same data."""
        sizes = None if self.relative is None else hash(self.relative.tobytes())
        return sizes, self.correlation and self.correlation.key, self.background, self.field

    @property
    def _factors(self) -> float | Floats:
        return self.scale if self.relative is None else self.scale * self.relative

    def window(self, points: slice) -> "Noise":
        """Return the noise within a stretch. Only the whole series can fit its background."""
        return replace(
            self,
            relative=None if self.relative is None else self.relative[points],
            correlation=self.correlation and self.correlation.window(points),
            background=None,
        )

    def solve(self, rows: Floats) -> Floats:
        """Undo `spread`, for a vector or for each row."""
        if self.relative is not None:
            rows = rows / self.relative
        if self.correlation is not None:
            rows = self.correlation.solve(rows)
        return rows if self.relative is None else rows / self.relative

    def solve_half(self, rows: Floats) -> Floats:
        """Multiply by the upper triangle of what `solve` does, with its diagonal halved."""
        if self.relative is not None:
            rows = rows / self.relative
        rows = rows / 2 if self.correlation is None else self.correlation.solve_half(rows)
        return rows if self.relative is None else rows / self.relative

    def spread(self, vector: Floats) -> Floats:
        """Multiply by the covariance, in units of ``scale**2``."""
        if self.field is not None:
            return self.white_share**2 * self.field.multiply(vector)
        if self.relative is not None:
            vector = vector * self.relative
        if self.correlation is not None:
            vector = self.correlation.multiply(vector)
        return vector if self.relative is None else vector * self.relative

    def draw(self, rng: np.random.Generator, n: int) -> Floats:
        """Return a fresh draw."""
        if self.field is not None:
            # A field of long range has an arbitrary level, which no contrast of clusters feels.
            own = self.field.draw(rng)
            return self.white_scale * (own - own.mean())
        unit = rng.normal(size=n) if self.correlation is None else self.correlation.draw(rng)
        return unit * self._factors

    def with_skewness_of(self, residuals: Floats) -> "Noise":
        """Return this noise with the residuals' skewness: if discrete, or if a fit shows it."""
        if self.source not in ("discrete", "fit"):
            return self
        fitted = self.source == "fit"
        standard = self.whiten(residuals) if fitted else residuals / self.scale
        clipped = np.clip(standard, -_MOST_SKEWED, _MOST_SKEWED)
        skewness = float(np.mean(clipped**3)) / max(float(np.mean(clipped**2)), 1.0) ** 1.5
        if fitted and abs(skewness) < _PLAINLY_SKEWED * np.sqrt(6 / len(clipped)):
            return self
        return replace(self, skewness=skewness)

    def widening(self, lopsidedness: Any, z: Any) -> Any:
        """Return the factor on a standard error that allows for skewness.

        A few counts reach far more often than a Gaussian does. This is the Gaussian whose
        log density falls, at z standard errors, as fast as theirs. `lopsidedness` is the sum of
        the cubes of the contrast, at unit length.
        """
        return np.sqrt(1 + np.maximum(0.0, self.skewness * lopsidedness * z / 2))

    def whiten(self, residuals: Floats) -> Floats:
        """Return residuals that would be independent standard normals under this noise."""
        white = residuals / self._factors
        return white if self.correlation is None else self.correlation.whiten(white)


def lopsidedness(contrast: Floats) -> float:
    """Return what `Noise.widening` needs to know of a contrast."""
    return float(np.sum(contrast**3) / np.linalg.norm(contrast) ** 3)
