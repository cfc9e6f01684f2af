"""The solution path as users see it."""

from bisect import bisect_left

import numpy as np

from .._core.rules.base import Sample
from .._data.inputs.checks import real_number
from .._selective.path.setup import path_of
from .._text import counted
from .._types import Floats


class Path:
    """The first steps of a solution path. Get one from `Problem.path`.

    Attributes
    ----------
    knots : ndarray
        The lambda of each step, in falling order.
    actions : list of (int, int)
        Each step's row of D, with the sign it takes on the boundary, or 0 if it leaves.
    complete : bool
        True if the path ended before the number of steps asked for.
    """

    def __init__(self, sample: Sample, steps: int) -> None:
        self._sample, path = sample, path_of(sample)
        self.complete = not path.reach(steps)
        events = [step.event for step in path.steps[:steps]]
        # Tied knots can come out of order in the last digit.
        self.knots: Floats = np.minimum.accumulate(np.array([event.time for event in events]))
        self.actions = [(event.row, event.sign) for event in events]

    def fit(self, lam: float) -> Floats:
        """Return the solution at a value of lambda.

        Parameters
        ----------
        lam : float
            No smaller than the last knot, unless the path is complete.

        Returns
        -------
        ndarray
            One value for each column of D. A grid gives an image, and varying coefficients
            give a column each.
        """
        lam = real_number(lam, "lam", allow_zero=True)
        if not self.complete and (not len(self.knots) or lam < self.knots[-1]):
            raise ValueError(
                f"lam={lam:g} is below the last knot of these {counted(len(self.knots), 'step')}. "
                "Ask problem.path for more steps."
            )
        step = bisect_left(self.knots, -lam, key=lambda knot: -knot)
        sample, path = self._sample, path_of(self._sample)
        path.reach(step)
        return sample.structure.shaped(path.solver.penalty.fit(path.boundary(step), sample.y, lam))

    def __repr__(self) -> str:
        reach = f", down to lambda {self.knots[-1]:.4g}" if len(self.knots) else ""
        return f"<Path of {counted(len(self.knots), 'step')}{reach}>"
