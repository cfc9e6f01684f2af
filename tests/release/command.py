"""The program's use of the command line."""

import io
import json
import re
import runpy
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from unittest import mock

import pandas as pd

EVERY_FORMAT = [
    "nile.csv",
    "wide.csv --column flat",
    "bend.csv --order 1 --steps 2 --sigma 1",
    "edges.csv --values nodes.csv --node place --column level --weight tie --sigma 1",
]
FLAGS = [
    "wide.csv --column two --index year --rule aic --rises 1 --sigma cv",
    "wide.csv --column 1 --index none --rule EBIC --correlation ar1",
    "book.xlsx --sheet second --size 2 --sigma 1 --correlation 0.2 --level 0.8",
    "bare.txt --header none --rule bic --contrast spike --condition-on path",
    "bare.txt --steps 4 --declutter 30 --same-sign --alternative two-sided --time-limit 600",
    "european.csv --day-first --decimal , --separator ; --encoding cp1252 --header 2",
    "european.csv --month-first --steps 1 --sigma 1",
    "network.graphml --sparsity 0.2 --sigma 1",
]


def run(line):
    """Do what ``python -m gsi_widgets`` does, without paying for a new process."""
    out, status = io.StringIO(), 0
    with (
        mock.patch("sys.argv", ["gsi-widgets", *line.split()]),
        redirect_stdout(out),
        redirect_stderr(io.StringIO()),
    ):
        try:
            runpy.run_module("gsi_widgets", run_name="__main__")
        except SystemExit as stopped:
            status = stopped.code or 0
    return status, out.getvalue()


def as_json(line):
    status, out = run(f"test {line} --format json")
    return [status, pd.DataFrame(json.loads(out), dtype=object)]


def every_format(line):
    status, out = run(f"test {line} --format csv")
    table = pd.read_csv(io.StringIO(out))
    text_status, text = run(f"test {line}")
    headline, *rest = text.splitlines()
    # Remarks follow the rows, and their number and wording are free.
    rows = rest[: len(table) + 1] if len(table) else []
    clusters = [each for each in rest if re.match(r"Cluster \d+:", each)]
    return {
        "csv": [status, table],
        "json": as_json(line),
        "table": [text_status, headline, [row.split() for row in rows], clusters],
        "table is the default": run(f"test {line} --format table")[1] == text,
    }


def flags(commands):
    """Each command's flags, with their choices."""
    found = {}
    for command in commands:
        text = run(f"{command} --help")[1]
        listed = re.findall(r"^  (?:-\w, )?(--[\w-]+)(?: \{(.*?)\})?", text, re.M)
        found[command] = {
            flag: dict.fromkeys(filter(None, choices.split(",")), True) for flag, choices in listed
        }
    return found


def statuses():
    lines = ["test absent.csv", "test nile.csv --sigma -1", "test nile.csv --steps x", "test"]
    return {line: run(line) for line in lines}


CASES = {
    **{f"formats: {line}": partial(every_format, line) for line in EVERY_FORMAT},
    **{f"flags: {line}": partial(as_json, line) for line in FLAGS},
    "command: flags": partial(flags, ("test", "app")),
    "command: statuses": statuses,
}
