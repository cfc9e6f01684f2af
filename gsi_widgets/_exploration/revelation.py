"""What "Reveal data" adds: the only way by which y reaches a view."""

from dataclasses import dataclass

import numpy as np

from .._api.problem import Problem
from .._selection.rules import BIC, Criterion
from .._types import Floats
from .record import Scene

_STEPS_PAST_THE_STOP = 5


@dataclass(frozen=True, eq=False)
class Revelation:
    """The data, the model's least squares fit, and a criterion along the path.

    `values` holds the criterion at each of `steps`, less that at step 0, over sigma squared.
    """

    y: Floats
    fit: Floats
    criterion: str
    steps: Floats
    values: Floats
    chosen: int


def revelation(problem: Problem, scene: Scene) -> Revelation:
    """Gather what to show. A rule that is not a criterion is shown against BIC."""
    choice = scene.choice
    assert choice.model is not None and choice.stop.step is not None
    rule = choice.rule if isinstance(choice.rule, Criterion) else BIC()
    last = choice.stop.seen + _STEPS_PAST_THE_STOP
    changes = np.zeros(last + 1)
    for step, _, change in rule._changes(problem._path, scene.noise.scale, last):
        changes[step] = change
    values = changes[: len(problem._path.steps) + 1].cumsum()
    return Revelation(
        y=problem._y,
        fit=problem._structure.refit(choice.model, problem._y),
        criterion=type(rule).__name__,
        steps=np.arange(float(len(values))),
        values=values,
        chosen=choice.stop.step,
    )
