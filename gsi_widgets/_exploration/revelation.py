"""What "Reveal data" adds: the only way by which y reaches a view."""

from dataclasses import dataclass

from .._api.problem import Problem
from .._detectors.base import Trace
from .._types import Floats
from .record import Scene


@dataclass(frozen=True, eq=False)
class Revelation:
    """The data, the model's least squares fit, and the rule's criterion if it has one."""

    y: Floats
    fit: Floats
    trace: Trace | None


def revelation(problem: Problem, scene: Scene) -> Revelation:
    """Gather what to show."""
    choice = scene.choice
    assert choice.model is not None
    fit = problem._structure.refit(choice.model, problem._y)
    return Revelation(problem._y, fit, choice.trace(problem._sample, scene.noise))
