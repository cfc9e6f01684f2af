"""Before the first click, the browser learns nothing of y beyond the models drawn."""

import re
from functools import partial

import networkx as nx
import numpy as np
import pytest

import gsi_widgets as gsi

from ..saved_outputs import Notebook
from ..widget_state import page_text, sent_state, settled


def noisy(seed, mean):
    return mean + np.random.default_rng(seed).normal(size=np.shape(mean)) / 20


def series(seed, first, second):
    return gsi.fused_lasso(noisy(seed, np.repeat([first, 0, second], 15) + 100 * seed))


def image(seed, corner, rest):
    mean = np.zeros((6, 6))
    mean[:3, :3], mean[4:, 3:] = corner, rest
    return noisy(seed, mean + 100 * seed)


def graph(seed, corner, rest):
    """The values are a node attribute and there are no positions, so it is laid out."""
    grid = nx.grid_2d_graph(6, 6)
    nx.set_node_attributes(grid, dict(np.ndenumerate(image(seed, corner, rest))), "weight")
    return gsi.graph_fused_lasso("weight", grid)


def grid(*arguments):
    return gsi.grid_fused_lasso(image(*arguments))


def sparse(seed, first, second):
    return gsi.fused_lasso(noisy(seed, np.repeat([first, 0, second], 6)), sparsity=1)


def trend(seed, first, second):
    return gsi.trend_filter(np.interp(np.arange(13), [0, 4, 8, 12], [0, first, second, seed]))


def regression(seed, first, second):
    X = np.column_stack([np.ones(40), np.resize([1.0, -1.0], 40)])
    beta = np.column_stack([np.repeat([0, first], [10, 30]), np.repeat([0, second], [30, 10])])
    return gsi.varying_coefficients(noisy(seed, (X * beta).sum(axis=1)), X)


def general(seed, first, second):
    return gsi.generalized_lasso(noisy(seed, [0, first, 0, 0, second, 0]), np.eye(6))


# Each pair has the same models, but other sizes and another order of entry.
PAIRS = {
    "series": (lambda: series(1, 9, 5), lambda: series(2, 4, 30), gsi.Steps(2)),
    "sparse": (lambda: sparse(1, 9, 5), lambda: sparse(2, 6, 30), gsi.Size(2)),
    "trend": (lambda: trend(1, 90, -60), lambda: trend(2, 200, -300), gsi.Steps(0)),
    "regression": (lambda: regression(1, 9, 5), lambda: regression(2, 6, 9), gsi.Steps(0)),
    "general": (lambda: general(1, 9, -5), lambda: general(2, 4, -30), gsi.Steps(2)),
    "graph": (lambda: graph(1, 9, -8), lambda: graph(2, 20, -45), gsi.Size(3)),
    "grid": (lambda: grid(1, 9, -8), lambda: grid(2, 20, -45), gsi.Size(3)),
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


@pytest.mark.parametrize("kind", PAIRS)
def test_the_same_model_gives_the_same_saved_copy(kind, monkeypatch):
    *makers, second_rule = PAIRS[kind]
    notebook = Notebook(monkeypatch)
    one, two = (settled(gsi.explore(make(), sigma=1.0)) for make in makers)
    notebook.show(one, two)
    first = notebook.saved(one)
    assert first == notebook.saved(two)
    for explorer in (one, two):
        explorer.stop, explorer.declutter = second_rule, 1
    assert first != notebook.saved(one) == notebook.saved(two)
    for explorer in (one, two):
        explorer.reveal()
    assert notebook.saved(one) != notebook.saved(two)


@pytest.mark.parametrize("kind", ["series", "graph", "grid"])
def test_after_a_test_the_saved_copy_has_only_what_the_page_has(kind, monkeypatch):
    notebook = Notebook(monkeypatch)
    notebook.show(explorer := settled(gsi.explore(PAIRS[kind][0](), PAIRS[kind][2])))
    explorer.test(explorer._page.picker.targets[0])
    copy = notebook.saved(explorer)
    numbers = partial(re.findall, r"\d+(?:\.\d+)?")
    words = re.sub("<style>.*?</style>|<[^>]*>", " ", copy)
    assert "p-value" in words and set(numbers(words)) <= set(numbers(page_text(explorer)))
    assert copy.count("<img") == 1, "a second chart would be the data or the criterion"


def rescaled(problem_of, y, **noise):
    """Return the problem for y in units of its own estimated sigma."""
    return problem_of(y / problem_of(y).select(gsi.Steps(0), **noise).sigma)


def on_graph(values):
    return gsi.graph_fused_lasso(values.ravel(), nx.grid_2d_graph(6, 6))


def bumps(seed, first, second):
    return noisy(seed, np.repeat([first, 0, second], 30) + 100 * seed)


# Again the same models from other sizes, offsets, noise and order of entry.
ESTIMATED = {
    "series": (gsi.fused_lasso, bumps(1, 9, 5), bumps(2, 4, 30), {}),
    "cross-validation": (gsi.fused_lasso, bumps(1, 9, 5), bumps(2, 4, 30), {"sigma": "cv"}),
    "unknown": (gsi.fused_lasso, bumps(1, 9, 5), bumps(2, 4, 30), {"sigma": "unknown"}),
    "given AR(1)": (gsi.fused_lasso, bumps(1, 9, 5), bumps(2, 4, 30), {"correlation": 0.3}),
    "graph": (on_graph, image(1, 9, -8), image(2, 20, -45), {}),
    "grid": (gsi.grid_fused_lasso, image(1, 9, -8), image(2, 20, -45), {}),
}


@pytest.mark.parametrize("kind", ESTIMATED)
def test_the_same_model_and_estimate_of_sigma_give_the_same_state(kind):
    problem_of, *data, noise = ESTIMATED[kind]
    problems = [rescaled(problem_of, y, **noise) for y in data]
    assert problems[0].path(50).actions != problems[1].path(50).actions
    stop = gsi.Size(2 if problem_of is gsi.fused_lasso else 3)
    one, two = (settled(gsi.explore(problem, stop, **noise)) for problem in problems)
    assert [one.selection.sigma, two.selection.sigma] == pytest.approx([1, 1], rel=1e-9)
    assert sent_state(one) == sent_state(two)
    for explorer in (one, two):
        explorer.sigma = 3.0
    assert sent_state(one) == sent_state(two)
    for explorer in (one, two):
        explorer.sigma, explorer.stop = noise.get("sigma"), gsi.Steps(0)
    assert sent_state(one) == sent_state(two)
    for explorer in (one, two):
        explorer.reveal()
    assert sent_state(one) != sent_state(two)


@pytest.mark.parametrize("kind", ["series", "regression", "graph", "grid"])
def test_the_search_is_as_blind(kind):
    problems = [make() for make in PAIRS[kind][:2]]
    one, two = (settled(gsi.explore(problem, gsi.Search(), sigma=1.0)) for problem in problems)
    assert len(one.selection.summary(time_limit=0)) >= 2
    assert sent_state(one) == sent_state(two)
    for explorer in (one, two):
        explorer.stop = gsi.Steps(0)
        explorer.stop = gsi.Search(0.8, min_size=2)
    assert sent_state(one) == sent_state(two)
    for explorer in (one, two):
        explorer.reveal()
    assert sent_state(one) != sent_state(two)


def split_jump(seed, middle, top):
    """The path takes one of the two adjacent steps first or the other, by which is larger."""
    return gsi.fused_lasso(noisy(seed, np.repeat([0, middle, top], [20, 1, 20]) + 100 * seed))


@pytest.mark.parametrize("offer", ["merge", "search"])
def test_the_hint_and_what_it_offers_are_as_blind(offer):
    problems = split_jump(1, 8, 20), split_jump(2, 60, 90)
    assert problems[0].path(2).actions != problems[1].path(2).actions
    one, two = (settled(gsi.explore(problem, sigma=1.0)) for problem in problems)
    assert one._controls.hint.widget.layout.display is None
    assert "may be one change" in str(before := sent_state(one))
    assert before == sent_state(two)
    for explorer in (one, two):
        getattr(explorer._controls.hint, offer).click()
    assert before != sent_state(settled(one)) == sent_state(settled(two))
