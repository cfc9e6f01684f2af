"""The line through the data along which a test moves it."""

import math
import sys

from .._inputs.precision import is_rounded
from .._path.algorithm import DualPath, Solver
from .._selection.noise import Noise
from .._types import Floats
from .truncation import Reach

# In standard errors. Storage blurs the exact ties of rounded data by up to about this much.
_ROUNDED_TIE = 1e-3


class Line:
    """The data ``y + t * direction``, on which v'y moves by t standard errors.

    The direction is ``Sigma v / std_error``, so all that is independent of v'y stays put.
    """

    def __init__(self, path: DualPath, y: Floats, contrast: Floats, noise: Noise) -> None:
        self.penalty = path.solver.penalty
        direction = noise.spread(contrast)
        self.estimate, variance = float(contrast @ y), float(contrast @ direction)
        plain = math.sqrt(variance) * noise.scale
        self.std_error = plain * noise.widening(contrast, self.estimate / plain)
        direction = direction * (self.std_error / variance)
        self.y = path.solver.loads[0]
        self.direction = self.penalty.load(direction)
        self.score_noise = max(self.penalty.precision, 1e-11) * noise.scale
        # A limit this near is a tie, blurred by our rounding or by that of y itself.
        magnitude = float(max(y.max(), -y.min()))
        self.tie = _ROUNDED_TIE if is_rounded(y) else 1e-11
        self.tie += 8 * sys.float_info.epsilon * magnitude / noise.scale

    @property
    def x(self) -> float:
        """The estimate in standard errors."""
        return self.estimate / self.std_error

    def reach(self, distance: float, *, final: bool = True) -> Reach:
        """Describe one side of the truncation, recognising a tie."""
        return Reach(0.0 if distance <= self.tie else distance, final)

    def solver(self) -> Solver:
        """Return a plain solver for this line."""
        return Solver(self.penalty, self.y, self.direction)
