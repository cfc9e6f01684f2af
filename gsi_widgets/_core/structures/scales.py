"""The scales on which data may be fitted: its own, logs, and roots for counts."""

from dataclasses import dataclass

import numpy as np

from ..._types import Floats

_LEAST_RANGE = 1.3  # the ratio of the largest value to the least, under which all scales agree


@dataclass(frozen=True)
class Scale:
    """The data's own scale, and the base class of the others."""

    name = ""

    def forward(self, y: Floats) -> Floats:
        """Return values on this scale."""
        return y

    def slope(self, y: Floats) -> Floats:
        """Return the derivative of `forward`, which is the Jacobian."""
        return np.ones_like(y)

    def gain(self, y: Floats) -> Floats:
        """Return the data's units in one unit of this scale, at some levels."""
        return 1 / self.slope(y)

    def back(self, values: Floats, residuals: Floats) -> Floats:
        """Return the mean of the data about some fitted values (Duan's smearing estimate)."""
        return values


class Logs(Scale):
    """For noise and seasons in proportion to the level."""

    name = "a log scale"

    def forward(self, y: Floats) -> Floats:
        return np.log(y)

    def slope(self, y: Floats) -> Floats:
        return 1 / y

    def back(self, values: Floats, residuals: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(values) * np.mean(np.exp(residuals))


class Roots(Scale):
    """Anscombe's transform, under which Poisson counts have one variance."""

    name = "a square-root scale"
    _OFFSET = 3 / 8

    def forward(self, y: Floats) -> Floats:
        return np.sqrt(y + self._OFFSET)

    def slope(self, y: Floats) -> Floats:
        return 0.5 / np.sqrt(y + self._OFFSET)

    def back(self, values: Floats, residuals: Floats) -> Floats:
        roots = np.maximum(values + residuals.mean(), 0.0)
        return np.maximum(roots**2 + residuals.var() - self._OFFSET, 0.0)


@dataclass(frozen=True)
class SoftLogs(Scale):
    """The inverse hyperbolic sine: logs for values well above a `knee`, and straight through 0."""

    knee: float
    name = "a scale that is close to logs"

    def forward(self, y: Floats) -> Floats:
        return np.arcsinh(y / self.knee)

    def slope(self, y: Floats) -> Floats:
        return 1 / np.hypot(y, self.knee)

    def back(self, values: Floats, residuals: Floats) -> Floats:
        even, odd = np.mean(np.cosh(residuals)), np.mean(np.sinh(residuals))
        return self.knee * (np.sinh(values) * even + np.cosh(values) * odd)


OWN_SCALE = Scale()


def scales_for(y: Floats) -> list[Scale]:
    """Return the scales worth trying, the data's own first."""
    least, scales = y.min(), [OWN_SCALE]
    # Any scale of two values is the same one.
    if least < 0 or y.max() < _LEAST_RANGE * least or np.isin(y, (least, y.max())).all():
        return scales
    counts = np.array_equal(y, y.round())
    return [*scales, *[Logs()] * bool(least > 0), *[Roots()] * counts]
