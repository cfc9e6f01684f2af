"""The program's use of the explorer and the lessons."""

import io
from functools import partial

import pandas as pd

import gsi_widgets as gsi
from gsi_widgets import teaching

from . import inputs
from .answers import of_model, of_result

TRAITS = {
    "stop": gsi.Steps(3),
    "sigma": 1.2,
    "correlation": 0.2,
    "declutter": 1,
    "same_sign": True,
    "contrast": "spike",
    "condition_on": "path",
    "alternative": "two-sided",
    "level": 0.9,
}


def _nile(y):
    explorer = gsi.explore(y)
    explorer.test(label=1899, time_limit=600)
    return explorer


def _every_trait(y):
    explorer = gsi.explore(y, gsi.Steps(1), 1.0)
    explorer.stop = gsi.BIC()
    explorer.test_all()
    for name, value in TRAITS.items():
        setattr(explorer, name, value)
    explorer.test(explorer.selection.changepoints[0])
    return explorer


def _arrays(y, sigma, correlation):
    return _tested(gsi.explore(y, gsi.EBIC(1, 0.25), sigma, correlation=correlation))


def _graph(y, graph):
    pos = {node: (place, place % 3) for place, node in enumerate(graph)}
    return _tested(gsi.explore(y, sigma=1.0, graph=graph, pos=pos))


def _grid(image):
    explorer = gsi.explore(gsi.grid_fused_lasso(image), gsi.Steps(8), 1.0)
    explorer.test((0, 1))
    explorer.test(([0, 2], 1))
    return explorer


def _revealed_trend(y, x):
    explorer = gsi.explore(gsi.trend_filter(y, x=x), gsi.Steps(2), 1.0, 2, "path")
    explorer.reveal()
    return _tested(explorer)


def _coefficients(y, X):
    return _tested(gsi.explore(gsi.varying_coefficients(y, X, 0.01), gsi.Steps(2), 1.0))


def _general(y, D, X):
    return _tested(gsi.explore(gsi.generalized_lasso(y, D, X, 0.1), gsi.AIC(), 1.0))


def _tested(explorer):
    explorer.test_all()
    return explorer


# Each has its data under the names that generated code gives them.
EXPLORATIONS = {
    "nile": (_nile, {"y": gsi.datasets.nile()}),
    "every trait": (_every_trait, {"y": inputs.wide()["two"]}),
    "arrays": (
        _arrays,
        {"y": inputs.steps(), "sigma": inputs.sigmas(), "correlation": inputs.correlations()},
    ),
    "graph": (_graph, {"y": "level", "graph": inputs.network()}),
    "grid": (_grid, {"image": inputs.image()}),
    "revealed trend": (_revealed_trend, {"y": inputs.bend(), "x": inputs.places()}),
    "coefficients": (_coefficients, {"y": inputs.response(), "X": inputs.design()}),
    "general": (
        _general,
        {"y": inputs.tall_response(), "D": inputs.differences(6), "X": inputs.tall_design()},
    ),
}


def run_code(code, data):
    """Return the results of an exploration's generated code."""
    variables = dict(data)
    exec(code, variables)
    return [of_result(result) for result in variables["results"]]


def exploration(explore, data, traits):
    explorer = explore(**data)
    answers = {
        "traits": {
            name: getattr(value, "shape", value)
            for name, value in explorer.trait_values().items()
            if name in traits
        },
        "selection": of_model(explorer.selection),
        "results": explorer.results,
        "csv": pd.read_csv(io.StringIO(explorer.to_csv())),
        "code": run_code(explorer.code, data),
    }
    explorer.close()
    return answers


def tally(lesson, **quick):
    """Opening a lesson draws 300 data sets, so its sliders are moved to where that is cheap."""
    widget = lesson(1)
    opening = {name: control.value for name, control in widget.controls.items()}
    for name, value in quick.items():
        widget.controls[name].value = value
    drawn = widget.draw(2)
    return [opening, len(drawn), widget.pvalues.tail(3)]


def conditioning():
    widget = teaching.conditioning(1)
    answers = [widget.truncations, widget.statistic.value, widget.model_holds]
    widget.statistic.value = widget.truncations["model"].low - 0.05
    return [*answers, widget.model_holds]


CASES = {
    **{
        f"explorer: {name}": partial(exploration, *own, TRAITS)
        for name, own in EXPLORATIONS.items()
    },
    "teaching: naive_pvalues": partial(tally, teaching.naive_pvalues, n=10, rule=gsi.Steps(1)),
    "teaching: peeking": partial(tally, teaching.peeking, n=20, steps=2),
    "teaching: conditioning": conditioning,
}
