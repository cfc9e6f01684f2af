"""Before the first click, the browser learns nothing of y beyond the models drawn."""

import numpy as np
import pytest

import gsi_widgets as gsi

from .widget_state import sent_state, settled


def noisy(seed, mean):
    return mean + np.random.default_rng(seed).normal(size=np.shape(mean)) / 20


def series(seed, first, second):
    return gsi.fused_lasso(noisy(seed, np.repeat([first, 0, second], 15) + 100 * seed))


# Each pair has the same models, but other sizes and another order of entry.
PAIRS = {
    "series": (lambda: series(1, 9, 5), lambda: series(2, 4, 30), gsi.Steps(2)),
}


@pytest.mark.parametrize("condition_on", ["model", "path"])
@pytest.mark.parametrize("kind", PAIRS)
def test_the_same_model_gives_the_same_state(kind, condition_on):
    *makers, second_rule = PAIRS[kind]
    problems = [make() for make in makers]
    assert problems[0].path(50).actions != problems[1].path(50).actions
    one, two = (settled(gsi.explore(p, sigma=1.0, condition_on=condition_on)) for p in problems)
    assert len(one.selection.summary(condition_on="path")) > 0
    assert sent_state(one) == sent_state(two)
    for explorer in (one, two):
        explorer.stop, explorer.declutter = second_rule, 1
    assert sent_state(one) == sent_state(two)
    for explorer in (one, two):
        explorer.reveal()
    assert sent_state(one) != sent_state(two)
