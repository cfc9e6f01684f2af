"""The program's use of events, known dates, exposures and ``sigma="unknown"``."""

from functools import partial

import gsi_widgets as gsi
from gsi_widgets.datasets import nile

from . import inputs, open_explorer, widgets
from .answers import of_findings, of_model, of_result, of_series
from .detect_command import tables
from .library import PROBLEMS, error_kinds

CASES_AND_PEOPLE = inputs.clinic()["cases"], {"exposure": inputs.clinic()["people"]}
CALLS = {
    "nile": (nile(), {}),
    "gaps": (inputs.dated(), {"level": 0.8}),
    "season": (inputs.daily(), {}),
    "log": (inputs.growth(), {"log": True}),
    "slope": (inputs.dated_bend(), {"change": "slope"}),
    "known year": (nile(), {"known": 1899}),
    "known date with no change": (inputs.wide()["flat"], {"known": 1940}),
    "known dates": (inputs.steps(), {"known": [30, 60], "sigma": 1}),
    "known date beside a plain change": (inputs.branches()["east"], {"known": "2023-02-01"}),
    "known date and a season": (inputs.monthly(), {"known": "2016-07"}),
    "known bend": (inputs.dated_bend(), {"known": "2022-03-02", "change": "slope"}),
    "known date, split": (nile(), {"known": 1899, "guarantee": "split"}),
    "known date, conditional": (nile(), {"known": 1899, "guarantee": "conditional"}),
    "exposure": CASES_AND_PEOPLE,
    "exposure and logs": (CASES_AND_PEOPLE[0], CASES_AND_PEOPLE[1] | {"log": True}),
}
UNKNOWN_SIGMA = {
    "series": gsi.BIC(),
    "trend": gsi.Steps(1),
    "graph": gsi.Size(2),
}
COMMANDS = [
    "nile.csv --events",
    "nile.csv --known 1899 --events",
    "growth.csv --no-log",
    "clinic.csv --column cases --exposure people --events",
    "visits.csv --count day --season none --events",
]


def independent(y, arguments):
    found = gsi.detect(y, noise="independent", **arguments)
    return {"events": found.events} | of_findings(found) | {"trend": of_series(found.trend)}


def automatic(y, arguments):
    """What is plain in the data. `test_meaning.py` checks what the numbers mean."""
    events = gsi.detect(y, **arguments).events
    return {"columns": list(events), "rows": events.query("confirmed")[["at", "kind", "planned"]]}


def unknown_sigma(name):
    selection = PROBLEMS[name]().select(UNKNOWN_SIGMA[name], "unknown")
    first = (0, 1) if name == "graph" else selection.changepoints[0]
    return [of_model(selection), of_result(selection.test(first))]


def errors():
    y, (cases, rates) = nile(), CASES_AND_PEOPLE
    return error_kinds(
        {
            "known outside": partial(gsi.detect, y, known=1066),
            "known on a graph": partial(gsi.detect, "level", graph=inputs.network(), known=3),
            "exposure and sigma": partial(gsi.detect, cases, sigma=1, **rates),
            "sigma unknown": partial(gsi.detect, y, sigma="unknown"),
            "events of a graph": lambda: gsi.detect("level", graph=inputs.network()).events,
        }
    )


def _opened(y, **arguments):
    explorer = gsi.explore(gsi.detect(y, noise="independent", log=False, **arguments))
    explorer.test_all()
    return explorer


def _blind(y):
    explorer = gsi.explore(y, gsi.Steps(1), "unknown")
    explorer.test_all()
    return explorer


EXPLORATIONS = {
    "known year": (partial(_opened, known=1899), {"y": nile()}),
    "exposure": (_opened, {"y": CASES_AND_PEOPLE[0], **CASES_AND_PEOPLE[1]}),
    "sigma unknown": (_blind, {"y": inputs.steps(n=30)}),
}

CASES = {
    **{f"events: {name}": partial(independent, *call) for name, call in CALLS.items()},
    **{
        f"events, auto: {name}": partial(automatic, *CALLS[name])
        for name in ("nile", "known year", "known bend", "exposure")
    },
    **{f"sigma unknown: {name}": partial(unknown_sigma, name) for name in UNKNOWN_SIGMA},
    **{f"command: {line}": partial(tables, f"{line} --noise independent") for line in COMMANDS},
    **{
        f"explorer: {name}": partial(widgets.exploration, *own, open_explorer.TRAITS)
        for name, own in EXPLORATIONS.items()
    },
    "events: errors": errors,
}
