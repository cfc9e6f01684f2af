"""The noise that a test assumes."""

from dataclasses import dataclass

import numpy as np

from .._types import Floats
from .correlation import Correlation

_SOURCES = {"mad": "a robust (MAD) estimate", "cv": "a cross-validation estimate"}


@dataclass(frozen=True, eq=False)
class Noise:
    """Gaussian noise with covariance ``scale**2 * diag(relative) R diag(relative)``.

    Attributes
    ----------
    scale : float
        Sigma, or its root mean square if it varies. Criteria use this value.
    relative : ndarray or None
        Each observation's sigma over `scale`.
    source : {"given", "mad", "cv"}
    """

    scale: float
    source: str = "given"
    relative: Floats | None = None
    correlation: Correlation | None = None
    remarks: tuple[str, ...] = ()

    @property
    def sigma(self) -> float | Floats:
        """Sigma as users give it."""
        return self.scale if self.relative is None else self.scale * self.relative

    @property
    def plug_in(self) -> bool:
        """Whether any part was estimated from the data."""
        return self.source != "given" or bool(self.correlation and self.correlation.estimated)

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences that every result under this noise should carry."""
        notes = []
        if self.source != "given":
            notes.append(
                f"Sigma {self.scale:.4g} is a plug-in, {_SOURCES[self.source]} treated as known."
            )
        if self.correlation is not None:
            notes.extend(self.correlation.notes)
        return (*notes, *self.remarks)

    def spread(self, vector: Floats) -> Floats:
        """Multiply by the covariance, in units of ``scale**2``."""
        if self.relative is not None:
            vector = vector * self.relative
        if self.correlation is not None:
            vector = self.correlation.multiply(vector)
        return vector if self.relative is None else vector * self.relative

    def whiten(self, residuals: Floats) -> Floats:
        """Return residuals that would be independent standard normals under this noise."""
        white = np.divide(residuals, self.sigma)
        return white if self.correlation is None else self.correlation.whiten(white)
