"""The line through the data along which a test moves it."""

import math
import sys

from ..._data.inputs.precision import is_rounded
from ..._tolerances import ROUNDED_TIE, TIE
from ..._types import Floats
from ..noise.model import Noise, lopsidedness


class Line:
    """The data ``y + t * direction``, on which v'y moves by t standard errors.

    The direction is along ``Sigma v``, so all that is independent of v'y stays put.
    """

    def __init__(self, y: Floats, contrast: Floats, noise: Noise) -> None:
        self.y, self.scale = y, noise.scale
        spread = noise.spread(contrast)
        self.estimate, variance = float(contrast @ y), float(contrast @ spread)
        self.std_error = math.sqrt(variance) * noise.scale
        if noise.skewness:
            self.std_error *= float(noise.widening(lopsidedness(contrast), self.x))
        self.direction = spread * (self.std_error / variance)
        # A limit this near is a tie, blurred by our rounding or by that of y itself.
        magnitude = float(max(y.max(), -y.min()))
        self.rounded = is_rounded(y)
        self.tie = ROUNDED_TIE if self.rounded else TIE
        self.tie += 8 * sys.float_info.epsilon * magnitude / noise.scale

    @property
    def x(self) -> float:
        """The estimate in standard errors."""
        return self.estimate / self.std_error

    def at(self, offsets: Floats) -> Floats:
        """Return a row of data for each offset."""
        return self.y + offsets[:, None] * self.direction
