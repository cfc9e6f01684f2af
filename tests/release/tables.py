"""The program's use of tables of series. A better joint test may move the p-values of `shared`."""

import io
from functools import partial

import pandas as pd

import gsi_widgets as gsi

from . import inputs
from .answers import of_series
from .command import flags, run
from .detect_command import tables

TABLES = {
    "wide": lambda: (inputs.branches(), {}),
    "dates in a column": lambda: (inputs.branches().reset_index(), {"level": 0.9}),
    "groupby": lambda: (inputs.long_branches().groupby("branch")["sales"], {}),
    "known date": lambda: (inputs.branches().drop(columns="west"), {"known": "2023-03-03"}),
    "covariate": lambda: (inputs.branches(), {"covariates": "west"}),
    "a series that fails": lambda: (inputs.wide(), {}),
    "wide file": lambda: (gsi.read_frame("branches.csv", ["north", "south"]), {}),
    "long file": lambda: (gsi.read_frame("long_branches.csv", "sales", "day", by="branch"), {}),
}
_PLAIN = ["at", "location", "series", "kind"]


def of_shared(shared):
    return {"columns": list(shared), "confirmed": shared.query("confirmed")[_PLAIN]}


def independent(name):
    table, arguments = TABLES[name]()
    found = gsi.detect(table, noise="independent", **arguments)
    return {
        "names": [type(found).__name__, list(found), list(found.errors)],
        "events": found.events,
        "shared": of_shared(found.shared),
        "summary": found.summary(),
        "first": of_series(found[next(iter(found))].trend),
    }


def automatic():
    found = gsi.detect(inputs.branches(), n_jobs=1, progress=False)
    events = found.events.query("confirmed")[["series", "kind"]]
    report = found.to_html(title="Branches")
    return [list(found.events), events, of_shared(found.shared), "Branches" in report]


def explorer():
    opened = gsi.explore(gsi.detect(inputs.branches(), noise="independent"))
    names = list(opened.selection)
    opened.close()
    return names


def shared_command(line):
    status, csv = run(f"detect {line} --shared --format csv")
    return [status, of_shared(pd.read_csv(io.StringIO(csv)))]


CASES = {
    **{f"table: {name}": partial(independent, name) for name in TABLES},
    "table, auto": automatic,
    "table: explorer": explorer,
    **{
        f"command: {line}": partial(tables, f"{line} --noise independent")
        for line in ("branches.csv", "branches.csv --column north --column west --events")
    },
    "command: --shared": partial(shared_command, "long_branches.csv --by branch"),
    "command: flags": partial(flags, ("detect", "test", "app")),
}
