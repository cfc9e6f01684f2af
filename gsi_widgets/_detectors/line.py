"""The line through the data along which a test moves it."""

import math
import sys
from dataclasses import dataclass

from .._inputs.precision import is_rounded
from .._noise.model import Noise
from .._tolerances import ROUNDED_TIE, TIE
from .._types import Floats


@dataclass(frozen=True)
class Reach:
    """How far the selection is known to hold on one side, in standard errors.

    `final` says that it stops holding there. Otherwise it may hold further.
    """

    distance: float
    final: bool = True

    @property
    def tied(self) -> bool:
        """Whether the observed value lies on this limit."""
        return self.final and self.distance == 0

    @property
    def furthest(self) -> float:
        """The distance to assume for the tail on this side.

        A longer tail only raises its p-value, so an unknown or tied limit is dropped.
        """
        return self.distance if self.final and not self.tied else math.inf


class Line:
    """The data ``y + t * direction``, on which v'y moves by t standard errors.

    The direction is along ``Sigma v``, so all that is independent of v'y stays put.
    """

    def __init__(self, y: Floats, contrast: Floats, noise: Noise) -> None:
        self.y, self.scale = y, noise.scale
        spread = noise.spread(contrast)
        self.estimate, variance = float(contrast @ y), float(contrast @ spread)
        plain = math.sqrt(variance) * noise.scale
        self.std_error = plain * noise.widening(contrast, self.estimate / plain)
        self.direction = spread * (self.std_error / variance)
        # A limit this near is a tie, blurred by our rounding or by that of y itself.
        magnitude = float(max(y.max(), -y.min()))
        self.tie = ROUNDED_TIE if is_rounded(y) else TIE
        self.tie += 8 * sys.float_info.epsilon * magnitude / noise.scale

    @property
    def x(self) -> float:
        """The estimate in standard errors."""
        return self.estimate / self.std_error

    def reach(self, distance: float, *, final: bool = True) -> Reach:
        """Describe one side of the truncation, recognising a tie."""
        return Reach(0.0 if distance <= self.tie else distance, final)
