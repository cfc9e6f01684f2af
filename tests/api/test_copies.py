"""Public objects survive pickling, copying and interrupts."""

import copy
import pickle
import sys
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

from ..helpers import bump

Y = bump(0, 24, 3)
PROBLEMS = {
    "series": lambda: gsi.fused_lasso(Y),
    "sparse": lambda: gsi.fused_lasso(Y, 0.5),
    "trend": lambda: gsi.trend_filter(Y),
    "sparse trend": lambda: gsi.trend_filter(Y, 1, 0.1),
    "graph": lambda: gsi.graph_fused_lasso(Y, nx.cycle_graph(24)),
    "grid": lambda: gsi.grid_fused_lasso(Y.reshape(6, 4)),
    "varying": lambda: gsi.varying_coefficients(Y, np.ones(24)),
    "general": lambda: gsi.generalized_lasso(Y, np.diff(np.eye(24), axis=0), np.eye(24)),
}


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
@pytest.mark.parametrize("kind", PROBLEMS)
def test_a_copy_gives_the_same_answers(kind, clone):
    problem = PROBLEMS[kind]()
    path, selection = problem.path(6), problem.select(gsi.Size(2), 1, viewed=[gsi.Steps(1)])
    expected = selection.summary(condition_on="path")
    assert len(expected) > 0
    for twin in (clone(selection), clone(problem).select(gsi.Size(2), 1, viewed=[gsi.Steps(1)])):
        pd.testing.assert_frame_equal(twin.summary(condition_on="path"), expected)
    np.testing.assert_allclose(clone(path).fit(path.knots[-1]), path.fit(path.knots[-1]))
    result = selection.test_contrast(np.arange(24), condition_on="path")
    assert clone(result) == result


def interrupted(call, line):
    """Run `call`, raising KeyboardInterrupt at the given line of ours. Say if it got there."""
    left = line

    def trace(frame, event, _):
        nonlocal left
        if "gsi_widgets" not in frame.f_code.co_filename:
            return None
        # Python takes no signal between the end of a `with` block and its exit.
        if event == "line" and frame.f_code.co_name != "reach" and (left := left - 1) == 0:
            raise KeyboardInterrupt
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        call()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(before)
    return False


@pytest.mark.parametrize(("kind", "stride"), [("series", 1), ("grid", 7), ("trend", 7)])
def test_an_interrupt_leaves_the_path_sound(kind, stride):
    expected, line = PROBLEMS[kind]().path(12).actions, 1
    while interrupted(partial((problem := PROBLEMS[kind]()).path, 5), line):
        assert problem.path(12).actions == expected
        line += stride
    assert line > 200
