"""The program's use of the explorer on a selection, and the lesson on the guarantees."""

from functools import partial

import gsi_widgets as gsi

from . import inputs, widgets

TRAITS = {*widgets.TRAITS, "guarantee", "seed", "noise", "season", "log_scale", "covariates"}


def _opened(y, **arguments):
    """The default of `log` is free to change, so it is given."""
    return gsi.explore(gsi.detect(y, **{"noise": "independent", "log": False} | arguments))


def _with_traits(explorer, **traits):
    for name, value in traits.items():
        setattr(explorer, name, value)
    explorer.test_all()
    return explorer


def _nile(y):
    return _with_traits(_opened(y))


def _by_hand(y):
    explorer = _opened(y, sigma=1.0)
    return _with_traits(explorer, stop=gsi.Given([12, 30, 60]), sigma=1.2, level=0.9)


def _assumptions(y):
    return _with_traits(_opened(y, season=None), season="weekly", log_scale=True)


def _covariates(y, covariates):
    return _with_traits(_opened(y), covariates=covariates)


def _split(y):
    return _with_traits(_opened(y, sigma=1.0, guarantee="split", seed=4), stop=gsi.Search(2))


def _graph(y, graph):
    return _with_traits(_opened(y, graph=graph, sigma=1.0))


def _blind_then_open(y):
    explorer = gsi.explore(y, gsi.Search(), 1.0)
    explorer.test_all()
    return _with_traits(explorer, guarantee="simultaneous")


def _detector(y, function):
    selection = gsi.fused_lasso(y).select(gsi.Detector(function), 1.0, guarantee="simultaneous")
    return _with_traits(gsi.explore(selection))


# Each has its data under the names that generated code gives them.
EXPLORATIONS = {
    "open nile": (_nile, {"y": gsi.datasets.nile()}),
    "by hand": (_by_hand, {"y": inputs.steps()}),
    "assumptions": (_assumptions, {"y": inputs.daily()}),
    "covariates": (
        _covariates,
        {"y": inputs.shop()["sales"], "covariates": inputs.shop()[["price"]]},
    ),
    "split": (_split, {"y": inputs.steps()}),
    "split graph": (_graph, {"y": "level", "graph": inputs.network()}),
    "blind, then open": (_blind_then_open, {"y": inputs.steps()}),
    "detector": (_detector, {"y": inputs.steps(), "function": inputs.largest_step}),
}


def noise_trait():
    """Leaving the automatic noise gives the numbers of independent noise."""
    explorer = gsi.explore(gsi.detect(gsi.datasets.nile(), log=False))
    opening = {name: getattr(explorer, name) for name in sorted(TRAITS)}
    columns = list(explorer.results)
    explorer.noise = "independent"
    summary = explorer.selection.summary()
    explorer.close()
    return {"traits": opening, "results": {"columns": columns}, "independent": summary}


def lesson():
    """Its draws are of a keen search, whose sigma may be corrected, so they are not recorded."""
    widget = gsi.teaching.guarantees(1)
    opening = {name: control.value for name, control in widget.controls.items()}
    widget.controls["n"].value = 20
    return {"controls": opening, "draws": {"columns": list(widget.draw(1))}}


def exploration(name):
    # These never call `detect`, so `log_scale` holds its default.
    free = {"log_scale"} if name in ("blind, then open", "detector") else set()
    return widgets.exploration(*EXPLORATIONS[name], TRAITS - free)


CASES = {
    **{f"explorer: {name}": partial(exploration, name) for name in EXPLORATIONS},
    "explorer: the noise trait": noise_trait,
    "teaching: guarantees": lesson,
}
