"""The program's calls of the library: every problem, rule, conditioning and noise option."""

from functools import partial

import numpy as np
import pandas as pd

import gsi_widgets as gsi
from gsi_widgets.datasets import co2, nile, us_income

from . import inputs
from .answers import of_model, of_result, of_series

PROBLEMS = {
    "series": lambda: gsi.fused_lasso(inputs.steps()),
    "dated series": lambda: gsi.fused_lasso(inputs.dated()),
    "sparse series": lambda: gsi.fused_lasso(inputs.steps(n=24).tolist(), 0.3),
    "trend": lambda: gsi.trend_filter(inputs.bend()),
    "uneven trend": lambda: gsi.trend_filter(inputs.bend(), x=inputs.places()),
    "quadratic trend": lambda: gsi.trend_filter(inputs.bend(), 2),
    "sparse trend": lambda: gsi.trend_filter(inputs.bend(), 1, 0.05),
    "graph": lambda: gsi.graph_fused_lasso("level", inputs.network()),
    "weighted graph": lambda: gsi.graph_fused_lasso("level", inputs.network(), weight="tie"),
    "sparse graph": lambda: gsi.graph_fused_lasso("level", inputs.network(), 0.2),
    "grid": lambda: gsi.grid_fused_lasso(inputs.image()),
    "sparse grid": lambda: gsi.grid_fused_lasso(inputs.image(), 0.2),
    "coefficients": lambda: gsi.varying_coefficients(inputs.response(), inputs.design()),
    "any D": lambda: gsi.generalized_lasso(inputs.steps(n=24), inputs.differences(24)),
    "any D and X": lambda: gsi.generalized_lasso(
        inputs.tall_response(), inputs.differences(6), inputs.tall_design(), 0.1
    ),
}
RULES = [
    *(gsi.Steps(0), gsi.Steps(3), gsi.Size(2), gsi.AIC(), gsi.AIC(1), gsi.BIC(), gsi.BIC(3)),
    *(gsi.EBIC(), gsi.EBIC(1, 1.0)),
]
NOISES = {
    "default": {},
    "mad": {"sigma": "mad"},
    "cv": {"sigma": "cv"},
    "each": {"sigma": inputs.sigmas()},
    "given ar1": {"sigma": 1.1, "correlation": 0.3},
    "given ar1, estimated sigma": {"correlation": -0.2},
    "estimated ar1": {"correlation": "ar1"},
    "matrix": {"sigma": 1.1, "correlation": inputs.correlations()},
}
OPTIONS = [
    {"contrast": "spike"},
    {"declutter": 30},
    {"declutter": 30, "same_sign": True},
    {"alternative": "less"},
    {"alternative": "two-sided", "level": 0.8, "time_limit": 600, "progress": False},
]


def _tests(selection, **options):
    """The numbers from which the rest of a summary follows."""
    table = selection.summary(**options)
    return table[["estimate", "pvalue", "ci_low", "ci_high"]].to_numpy()


def kind(name):
    problem = PROBLEMS[name]()
    path, selection = problem.path(4), problem.select(sigma=1)
    fit = path.fit(path.knots[-2:].mean())
    return {
        "path": [path.knots, path.actions, path.complete],
        "fit": [fit.shape, np.linalg.norm(fit + np.arange(fit.size).reshape(fit.shape) / fit.size)],
        "model": of_model(selection),
        "summary": selection.summary(),
        "given the path": _tests(selection, condition_on="path"),
        "estimated sigma": problem.select().sigma,
    }


def rules(name):
    problem = PROBLEMS[name]()
    selections = {repr(rule): problem.select(rule, 1) for rule in RULES}
    return {
        rule: [of_model(selection), _tests(selection), _tests(selection, condition_on="path")]
        for rule, selection in selections.items()
    }


def noise(name):
    selection = PROBLEMS["series"]().select(**NOISES[name])
    first, correlation = selection.changepoints[0], selection.correlation
    return {
        "model": of_model(selection),
        "sigma": [np.shape(selection.sigma), np.mean(selection.sigma)],
        "correlation": None if correlation is None else np.mean(correlation),
        "tests": [of_result(selection.test(first, condition_on=way)) for way in ("model", "path")],
    }


def options():
    selection = PROBLEMS["series"]().select(gsi.Steps(4), 1)
    return {repr(each): _tests(selection, **each) for each in OPTIONS}


def targets():
    series = PROBLEMS["dated series"]().select(gsi.Steps(2), 1)
    grid = PROBLEMS["grid"]().select(gsi.Size(3), 1)
    coefficients = PROBLEMS["coefficients"]().select(gsi.Steps(2), 1)
    plain = PROBLEMS["series"]().select(gsi.Steps(2), 1)
    days = inputs.dated().sort_index().index
    v = np.repeat([-1, 1, 0], 30) / 30
    results = {
        "label": series.test(label=days[series.changepoints[0]]),
        "pair": grid.test((1, 0)),
        "apart": grid.test((0, 2)),
        "union": grid.test(([0, 2], 1)),
        "column": coefficients.test(coefficients.changepoints[0]),
        "vector": plain.test_contrast(v),
        "one-sided vector": plain.test_contrast(v, condition_on="path", alternative="greater"),
        "mapping": series.test_contrast({days[0]: -1, days[40]: 1}),
    }
    return {name: of_result(result) for name, result in results.items()}


def viewed():
    others = [gsi.Steps(1), gsi.AIC(), (gsi.BIC(), 2.0)]
    selection = PROBLEMS["series"]().select(gsi.Steps(3), 1, viewed=others)
    first = selection.changepoints[0]
    return [of_result(selection.test(first, condition_on=way)) for way in ("model", "path")]


def the_nile():
    selection = gsi.fused_lasso(nile()).select()
    return [of_model(selection), of_result(selection.test(label=1899)), selection.summary()]


def datasets():
    states = us_income()
    income = {state: np.log(value) for state, value in states.nodes(data="income_2009")}
    selection = gsi.graph_fused_lasso(income, states).select(gsi.Size(2), 0.1)
    return {
        "nile": of_series(nile()),
        "co2": of_series(co2()),
        "us_income": [len(states), len(states.edges), states.nodes["Ohio"]],
        "clusters": [of_model(selection), _tests(selection, condition_on="path")],
    }


def scan():
    settings = {"order": 1, "sparsity": 0.01, "correlation": 0.1, "n_jobs": 1, "progress": False}
    bend = pd.DataFrame({"bend": inputs.bend()})
    return {
        "wide": gsi.scan(inputs.wide()),
        "long": gsi.scan(inputs.long(), gsi.Steps(1), 1, by="site", column="flow", index="year"),
        "options": gsi.scan(bend, gsi.Steps(2), 1, **settings, condition_on="path", level=0.9),
    }


def readers():
    european = {"dayfirst": True, "decimal": ",", "encoding": "cp1252", "separator": ";"}
    series = [
        gsi.read_series("nile.csv"),
        gsi.read_series("wide.csv", "flat", "year"),
        gsi.read_series("wide.csv", 1, False),
        gsi.read_series("book.xlsx", sheet="second"),
        gsi.read_series("european.csv", **european, header=2),
    ]
    graphs = [
        gsi.read_graph("edges.csv", "nodes.csv", "level", node="place", weight="tie"),
        gsi.read_graph("network.graphml", weight="tie"),
    ]
    return {
        "series": [of_series(y) for y in series],
        "graphs": [[y.to_dict(), list(graph.edges(data="weight"))] for y, graph in graphs],
    }


def errors():
    selection = PROBLEMS["series"]().select(gsi.Steps(1), 1)
    calls = {
        "sigma": lambda: PROBLEMS["series"]().select(sigma=-1),
        "rule": lambda: PROBLEMS["series"]().select("bic"),
        "steps": lambda: PROBLEMS["series"]().select(gsi.Steps(500), 1),
        "target": lambda: selection.test(1),
        "no target": selection.test,
        "clusters": lambda: selection.clusters,
        "file": lambda: gsi.read_series("absent.csv"),
        "column": lambda: gsi.read_series("wide.csv"),
    }
    return error_kinds(calls)


def error_kinds(calls):
    """Callers catch errors by type, so a subclass will do."""
    caught = {}
    for name, call in calls.items():
        try:
            call()
        except Exception as error:
            kinds = type(error).__mro__
            caught[name] = {kind.__name__: True for kind in kinds if kind.__module__ == "builtins"}
    return caught


CASES = {
    **{f"problem: {name}": partial(kind, name) for name in PROBLEMS},
    **{f"rules: {name}": partial(rules, name) for name in ("series", "graph")},
    **{f"noise: {name}": partial(noise, name) for name in NOISES},
    **{
        case.__name__: case
        for case in (options, targets, viewed, the_nile, datasets, scan, readers, errors)
    },
}
