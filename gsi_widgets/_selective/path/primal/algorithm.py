"""The sequence of clusterings at one point, which the rules read as they do the dual path."""

from itertools import pairwise
from threading import RLock

import numpy as np

from ...._tolerances import DEFICIENT_PRECISION
from ...._types import Floats, Model
from .cluster import Cluster, Unsure
from .clusterings import ClusterEvent, Clusterings


class PrimalPath:
    """Every step is a split or a merge. It is computed only as far as it is asked for.

    It raises `Unsure` where two events tie, and so it looks one event past the last step.
    """

    def __init__(self, clusterings: Clusterings, point: Floats) -> None:
        self.clusterings, self.point, self.n = clusterings, point, clusterings.edges.nodes
        self._noise = float(clusterings.noise @ np.abs(point))
        self.steps: list[ClusterEvent] = []
        self.scores: list[Floats] = []
        self._states = [clusterings.root()]
        self._next = self._states[0].first_event(point, clusterings.hints, self._noise)
        self._has_ended, self._lock = False, RLock()

    def reach(self, step: int) -> bool:
        """Extend the path to `step`; return False if it ends first."""
        with self._lock:
            while step > len(self.steps) and (event := self._next) is not None:
                state, score = self.clusterings.after(self._states[-1], event)
                following = state.first_event(self.point, self.clusterings.hints, self._noise)
                limit = event.time @ self.point * (1 - DEFICIENT_PRECISION) - self._noise
                if following is not None and following.time @ self.point >= limit:
                    raise Unsure
                # One statement, since an interrupt can strike between any two.
                self.steps, self.scores, self._states, self._next = (
                    [*self.steps, event],
                    [*self.scores, score],
                    [*self._states, state],
                    following,
                )
        self._has_ended |= step > len(self.steps)
        return step <= len(self.steps)

    def size(self, step: int) -> int:
        """Return the number of clusters at a step."""
        return len(self._states[step].clusters)

    def growth(self, step: int) -> int:
        """Return 1 for a split, and -1 for a merge."""
        return 1 if self.steps[step - 1].splits else -1

    def score(self, step: int) -> float:
        """Return the root of a step's change in the squared error."""
        return float(self.scores[step - 1] @ self.point)

    def model(self, step: int) -> Model:
        """Return the model at a step."""
        return self._states[step].model

    def constraints(self) -> Floats:
        """Return rows whose products with a point are positive where it takes these steps too.

        They cover only the splits that are known so far; `certify` looks for others.
        """
        knots = self._knots()
        rows = [knot - state.times() for knot, state in zip(knots, self._states, strict=False)]
        falls = [earlier - later for earlier, later in pairwise([*knots, 0 * self.point])]
        return np.vstack([np.empty((0, len(self.point))), *rows, *falls])

    def certify(self, point: Floats) -> bool:
        """Say whether each cluster stays whole for its time at another point, or learn why not.

        By convexity it then does so everywhere between the points that are certified.
        """
        last_knots: dict[Cluster, Floats] = {}
        for knot, state in zip(self._knots(), self._states, strict=False):
            last_knots |= dict.fromkeys(state.clusters, knot)
        return not any(
            own.settle(point, max(float(knot @ point), 0.0)) for own, knot in last_knots.items()
        )

    def _knots(self) -> list[Floats]:
        return [own.time for own in self.steps] + [0 * self.point] * self._has_ended
