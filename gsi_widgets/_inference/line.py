"""The line through the data along which a test moves it."""

import math
import sys

from .._path.algorithm import DualPath, Solver
from .._selection.noise import Noise
from .._types import Floats
from .truncation import Reach


class Line:
    """The data ``y + t * direction``, on which v'y moves by t standard errors.

    The direction is ``Sigma v / std_error``, so all that is independent of v'y stays put.
    """

    def __init__(self, path: DualPath, y: Floats, contrast: Floats, noise: Noise) -> None:
        self.penalty = path.solver.penalty
        direction = noise.spread(contrast)
        self.std_error = math.sqrt(contrast @ direction) * noise.scale
        direction = direction * (noise.scale / self.std_error * noise.scale)
        self.estimate = float(contrast @ y)
        self.y = path.solver.loads[0]
        self.direction = self.penalty.load(direction)
        self.score_noise = max(self.penalty.precision, 1e-11) * noise.scale
        # A limit this near is a tie, blurred by our rounding or by that of y itself.
        magnitude = float(max(y.max(), -y.min()))
        self.tie = 1e-11 + 8 * sys.float_info.epsilon * magnitude / noise.scale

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
