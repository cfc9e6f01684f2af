"""The program's use of `Search`, `Detector` and `Given`, under the three guarantees."""

from functools import partial

import numpy as np

import gsi_widgets as gsi

from . import inputs
from .answers import of_findings, of_result
from .library import PROBLEMS, error_kinds

EVERY = ("conditional", "simultaneous", "split")
FOR_GRAPHS = ("conditional", "split")
FOR_HAND_PICKED = ("simultaneous", "split")

# A problem, a rule, and the guarantees that allow them. Rules are made late, since this module
# is also imported beside the first release, which lacks them.
MODELS = {
    "search": ("series", lambda: gsi.Search(), EVERY),
    "keen search": ("series", lambda: gsi.Search(0.3), FOR_HAND_PICKED),
    "wary search": ("series", lambda: gsi.Search(2, 5), EVERY),
    "search with dates": ("dated series", lambda: gsi.Search(), EVERY),
    "search for bends": ("trend", lambda: gsi.Search(), EVERY),
    "search for uneven bends": ("uneven trend", lambda: gsi.Search(), FOR_HAND_PICKED),
    "search of coefficients": ("coefficients", lambda: gsi.Search(), ("split",)),
    "search of a graph": ("graph", lambda: gsi.Search(), FOR_GRAPHS),
    "search of a weighted graph": ("weighted graph", lambda: gsi.Search(), ("split",)),
    "search of a grid": ("grid", lambda: gsi.Search(), ("split",)),
    "detector": ("series", lambda: gsi.Detector(inputs.largest_step), EVERY),
    "detector on a graph": ("graph", lambda: gsi.Detector(inputs.above_two), FOR_GRAPHS),
    "given": ("series", lambda: gsi.Given([12, 30, 60]), FOR_HAND_PICKED),
    "given bend": ("trend", lambda: gsi.Given([14]), FOR_HAND_PICKED),
    "given nodes": ("graph", lambda: gsi.Given([set("fghij")]), ("split",)),
    "path": ("series", lambda: gsi.BIC(), FOR_HAND_PICKED),
}
NOISES = {
    "each": {"sigma": inputs.sigmas()},
    "ar1": {"sigma": 1.1, "correlation": 0.3},
    "negative ar1": {"sigma": 1.1, "correlation": -0.2},
    "matrix": {"sigma": 1.1, "correlation": inputs.correlations()},
}
OPTIONS = [
    {"contrast": "spike"},
    {"declutter": 20},
    {"alternative": "less"},
    {"alternative": "two-sided", "level": 0.8},
]


def model(problem, rule, guarantee):
    return of_findings(PROBLEMS[problem]().select(rule(), 1, guarantee=guarantee))


def noise(name, guarantee):
    selection = PROBLEMS["series"]().select(gsi.Search(), **NOISES[name], guarantee=guarantee)
    return of_findings(selection)


def options(guarantee):
    selection = PROBLEMS["series"]().select(gsi.Given([12, 30, 60]), 1, guarantee=guarantee)
    return {repr(each): selection.summary(**each) for each in OPTIONS}


def one_test(guarantee):
    selection = PROBLEMS["series"]().select(gsi.Search(), 1, guarantee=guarantee, seed=3)
    result = selection.test(selection.changepoints[0])
    names = ("before", "after", "guarantee", "seed")
    return of_result(result) | {name: getattr(result, name) for name in names}


def split_contrast():
    selection = PROBLEMS["series"]().select(gsi.Search(), 1, guarantee="split")
    return of_result(selection.test_contrast(np.repeat([-1, 1, 0], 30) / 30))


def reselected(guarantee):
    """Only the simultaneous guarantee confirms a model that was chosen with the fit in view."""
    selection = PROBLEMS["series"]().select(gsi.Search(), 1, guarantee=guarantee)
    unseen = selection.reselect(gsi.Given([30])).summary()
    assert len(selection.fitted) == 90
    return [unseen, selection.reselect(gsi.Given([30, 60])).summary()]


def errors():
    series, graph = PROBLEMS["series"](), PROBLEMS["graph"]()
    simultaneous = series.select(gsi.Search(), 1, guarantee="simultaneous")
    return error_kinds(
        {
            "guarantee": lambda: series.select(guarantee="other"),
            "penalty": lambda: gsi.Search(-1),
            "min_size": lambda: gsi.Search(1, 0),
            "detector": lambda: gsi.Detector(3),
            "given": lambda: gsi.Given(3),
            "given past the end": lambda: series.select(gsi.Given([500]), 1, guarantee="split"),
            "given, conditional": lambda: series.select(gsi.Given([30]), 1),
            "simultaneous on a graph": lambda: graph.select(sigma=1, guarantee="simultaneous"),
            "simultaneous contrast": lambda: simultaneous.test_contrast(np.ones(90)),
        }
    )


CASES = {
    **{
        f"{guarantee}: {name}": partial(model, problem, rule, guarantee)
        for name, (problem, rule, guarantees) in MODELS.items()
        for guarantee in guarantees
    },
    **{
        f"{guarantee}: noise: {name}": partial(noise, name, guarantee)
        for name in NOISES
        for guarantee in FOR_HAND_PICKED
    },
    **{
        f"{guarantee}: {case.__name__}": partial(case, guarantee)
        for case in (options, reselected)
        for guarantee in FOR_HAND_PICKED
    },
    **{f"{guarantee}: one test": partial(one_test, guarantee) for guarantee in EVERY},
    "conditional: noise: each": partial(noise, "each", "conditional"),
    "split: any contrast": split_contrast,
    "guarantees: errors": errors,
}
