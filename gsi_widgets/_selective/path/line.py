"""A test's line, in the form that a penalty solves for."""

from ..._core.rules.line import Line
from .algorithm import DualPath, Solver


class LoadedLine:
    """The loads of a line's data and direction."""

    def __init__(self, path: DualPath, line: Line) -> None:
        self.penalty, self.x = path.solver.penalty, line.x
        self.y = path.solver.loads[0]
        self.direction = self.penalty.load(line.direction)
        self.score_noise = max(self.penalty.precision, 1e-11) * line.scale

    def solver(self) -> Solver:
        """Return a plain solver for this line."""
        return Solver(self.penalty, self.y, self.direction)
