"""Values that stay put between moves, as those of a walk do if it rests or is coarsely rounded.

A Gaussian likelihood rewards steps for fitting the ties, and so cannot rule such a walk out.
"""

import numpy as np

from .regression import Fit

_FEWEST_MOVES, _MOST_MOVING = 3, 0.6  # their number, and their share of the points
_UNDONE = 0.36  # the share of moves that the next undoes. In independent noise it is nearly half.
_FEWEST_JUMPS = 3
_WIDENING = 1.2  # on the median move, for a walk's step


def resting_step(fit: Fit) -> float:
    """Return the size of a step of such a walk on the scale of a fit, or 0 if none would do."""
    # Ties that a season accounts for, as in the hours when a shop is shut, are no rests.
    y = fit.observed.y
    steps = min(np.diff(y), np.diff(y - fit.background), key=lambda own: np.abs(own).sum())
    ways, moves = np.sign(steps), np.abs(steps[steps != 0])
    if fit.observed.only_ar1 or not _FEWEST_MOVES <= len(moves) <= _MOST_MOVING * fit.observed.n:
        return 0.0
    is_tied_noise = -ways[1:] @ ways[:-1] >= _UNDONE * len(moves)
    if is_tied_noise and len(fit.description.changes) < _FEWEST_JUMPS:
        return 0.0
    return _WIDENING * float(np.median(moves))
