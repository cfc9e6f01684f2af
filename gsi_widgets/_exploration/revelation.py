"""What "Reveal data" adds: the only way by which y reaches a view."""

from dataclasses import dataclass

from .._api.advice import better_model
from .._api.problem import Problem
from .._detectors.base import Trace
from .._types import Floats
from .record import Scene


@dataclass(frozen=True, eq=False)
class Revelation:
    """The data, the model's least squares fit, the rule's criterion, and any advice on it."""

    y: Floats
    fit: Floats
    trace: Trace | None
    advice: str


def revelation(problem: Problem, scene: Scene) -> Revelation:
    """Gather what to show."""
    choice, noise, sample = scene.choice, scene.noise, problem._sample
    fit = problem._selection(choice, noise, ())._guarantee.fit(sample.y)
    advice = better_model(sample, noise, choice)
    return Revelation(sample.y, fit, choice.trace(sample, noise), advice)
