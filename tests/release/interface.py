"""Every public name, with the ways in which it can be called."""

import inspect
from inspect import Parameter

import ipywidgets

import gsi_widgets as gsi

from . import inputs

# Users are handed these, and never construct them.
_RETURNED = {"gsi.Path", "gsi.Problem", "gsi.Result", "gsi.Selection", "gsi.TableSelection"}

# Arguments that must stay optional, but whose default may change.
_FREE_DEFAULTS = {"gsi.detect": {"log"}}


def interface():
    """Map each name to its arguments, or to None if users do not call it."""
    members = {}
    for prefix, module in {"gsi": gsi, "datasets": gsi.datasets, "teaching": gsi.teaching}.items():
        members |= {f"{prefix}.{name}": getattr(module, name) for name in module.__all__}
    members["gsi.__version__"] = gsi.__version__

    problem = gsi.fused_lasso(gsi.datasets.nile())
    selection = problem.select()
    result = selection.test(28)
    tally = gsi.teaching.peeking()
    tally.controls["n"].value, tally.controls["steps"].value = 20, 1
    tally.draw(0)  # Leave no thread running.
    objects = {
        "Problem": problem,
        "Path": problem.path(),
        "Selection": selection,
        "Result": result,
        "Interval": result.truncation,
        "Explorer": gsi.explore(problem),
        "Tally": tally,
        "Conditioning": gsi.teaching.conditioning(),
    }
    objects |= {type(rule).__name__: rule for rule in (gsi.Steps(1), gsi.Size(1))}
    objects |= {type(rule).__name__: rule for rule in (gsi.AIC(), gsi.BIC(), gsi.EBIC())}
    if hasattr(gsi, "Search"):  # The first release is recorded with this too.
        rules = (gsi.Search(), gsi.Detector(len), gsi.Given([28]))
        objects |= {type(rule).__name__: rule for rule in rules}
    if hasattr(gsi, "TableSelection"):
        table = gsi.detect(inputs.branches(), noise="independent")
        objects |= {"TableSelection": table, "TableExplorer": gsi.explore(table)}
    objects["Explorer"].test(28)
    inherited = {*dir(ipywidgets.VBox()), *dir(())} - {"close"}
    for prefix, each in objects.items():
        names = [name for name in dir(each) if name[0] != "_" and name not in inherited]
        members |= {f"{prefix}.{name}": getattr(each, name, None) for name in names}
    return {
        name: _arguments(member) if callable(member) and name not in _RETURNED else None
        for name, member in members.items()
    }


def _arguments(function):
    parameters = inspect.signature(function).parameters.values()
    named = [p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    return {
        "positional": [p.name for p in named if p.kind == p.POSITIONAL_OR_KEYWORD],
        "required": [p.name for p in named if p.default is Parameter.empty],
        "defaults": {p.name: repr(p.default) for p in named if p.default is not Parameter.empty},
    }


def breaks(found, released):
    """Yield each name that is gone, and each released call that would now mean something else."""
    for name, old in released.items():
        if name not in found:
            yield f"{name} is gone"
        elif old is not None and not _accepts(found[name], old, _FREE_DEFAULTS.get(name, ())):
            yield f"{name} takes {found[name]}, and took {old}"


def _accepts(new, old, free):
    return (
        new is not None
        and new["positional"][: len(old["positional"])] == old["positional"]
        and set(new["required"]) <= set(old["required"])
        and new["defaults"].keys() >= old["defaults"].keys()
        and all(
            new["defaults"][name] == own or name in free for name, own in old["defaults"].items()
        )
    )
