"""The program's calls of `detect`. Numbers are recorded for independent noise only."""

from functools import partial

import numpy as np

import gsi_widgets as gsi
from gsi_widgets.datasets import nile

from . import inputs
from .answers import of_findings, of_result
from .library import error_kinds

# The data, the arguments, and the true sigma. Each is run with that sigma and without.
CALLS = {
    "list": (inputs.steps().tolist(), {}, 1),
    "nile": (nile(), {}, 130),
    "no change": (inputs.wide()["flat"], {}, 1),
    "newest first, with gaps": (inputs.dated(), {}, 1),
    "level": (inputs.steps(), {"level": 0.8, "log": False}, 1),
    "wary": (inputs.steps(), {"penalty": 2, "min_size": 5}, 1),
    "split": (inputs.steps(), {"guarantee": "split", "seed": 2}, 1),
    "conditional": (inputs.steps(), {"guarantee": "conditional"}, 1),
    "season from months": (inputs.monthly(), {}, 1),
    "season from days": (inputs.daily(), {}, 1),
    "season by name": (inputs.daily(), {"season": "weekly"}, 1),
    "season as a time": (inputs.daily(), {"season": "7D"}, 1),
    "season in points": (inputs.monthly().to_numpy(), {"season": 12}, 1),
    "no season": (inputs.daily(), {"season": None}, 1.7),
    "covariates": (inputs.shop()["sales"], {"covariates": inputs.shop()[["price"]]}, 1),
    "log": (inputs.growth(), {"log": True}, 0.05),
    "slope": (inputs.bend(), {"change": "slope"}, 1),
    "slope with dates": (inputs.dated_bend(), {"change": "slope"}, 1),
    "slope of logs": (inputs.dated_bend(), {"change": "slope", "log": True}, 0.02),
    "graph": ("level", {"graph": inputs.network()}, 1),
    "weighted graph": ("level", {"graph": inputs.network(), "weight": "tie", "seed": 1}, 1),
    "image": (inputs.patch(), {"graph": "grid"}, 1),
}
CALLS_WITH_SIGMA = {
    "keen": (inputs.steps(), {"penalty": 0.3}, 1),
    "a sigma for each point": (inputs.steps(), {}, inputs.sigmas()),
    "graph, conditional": ("level", {"graph": inputs.network(), "guarantee": "conditional"}, 1),
}
AUTOMATIC = {
    "nile": (nile(), {}),
    "sigma": (nile(), {"sigma": 130}),
    "array": (inputs.steps(), {}),
    "no change": (inputs.wide()["flat"], {}),
    "log": (inputs.growth(), {"log": True}),
    "slope": (inputs.dated_bend(), {"change": "slope"}),
    "split": (nile(), {"guarantee": "split"}),
    "conditional": (nile(), {"guarantee": "conditional"}),
    "graph": ("level", {"graph": inputs.network()}),
    "image": (inputs.patch(), {"graph": "grid"}),
}


def independent(y, arguments, sigma=None):
    return of_findings(gsi.detect(y, noise="independent", sigma=sigma, **arguments))


def by_hand():
    found = gsi.detect(nile(), noise="independent", sigma=130)
    return [of_result(found.test(label=1899)), of_findings(found.reselect(gsi.Given([28, 60])))]


def automatic(y, arguments):
    """The shape of the answer. `test_meaning.py` checks what its numbers mean."""
    found = gsi.detect(y, **arguments)
    return {
        "guarantee": [found.guarantee, found.seed, found.stop],
        "summary": {"columns": list(found.summary())},
        "segments": {"columns": list(found.segments)},
        "fitted": [type(found.fitted).__name__, found.fitted.shape],
        "outliers": type(found.outliers).__name__,
    }


def errors():
    y = inputs.steps()
    mistakes = {
        "change": {"change": "other"},
        "noise": {"noise": "other"},
        "season": {"season": 1},
        "season without dates": {"season": "weekly"},
        "log of negative values": {"log": True},
        "sigma": {"sigma": -1},
        "level": {"level": 2},
        "covariates": {"covariates": np.arange(5)},
    }
    calls = {name: partial(gsi.detect, y, **own) for name, own in mistakes.items()}
    return error_kinds(calls | {"2-d array": partial(gsi.detect, inputs.patch())})


CASES = {
    **{
        f"detect: {name}": partial(independent, y, arguments)
        for name, (y, arguments, _) in CALLS.items()
    },
    **{
        f"detect with sigma: {name}": partial(independent, *call)
        for name, call in (CALLS | CALLS_WITH_SIGMA).items()
    },
    **{f"detect, auto: {name}": partial(automatic, *call) for name, call in AUTOMATIC.items()},
    "detect: by hand": by_hand,
    "detect: errors": errors,
}
