"""The program's use of ``gsi-widgets detect``, and of the search in ``gsi-widgets test``."""

import io
import json
from functools import partial
from pathlib import Path

import pandas as pd

from .command import as_json, flags, run

INDEPENDENT = [
    "nile.csv",
    "wide.csv --column flat",
    "wide.csv --column two --sigma 1 --penalty 0.3 --level 0.8",
    "wide.csv --column two --min-size 5 --guarantee split --seed 2",
    "wide.csv --column two --sigma 1 --guarantee conditional",
    "monthly.csv",
    "monthly.csv --season 12",
    "daily.csv --season weekly",
    "daily.csv --season none --sigma 1.7",
    "shop.csv --column sales --covariates price",
    "growth.csv --log",
    "dated_bend.csv --change slope",
    "edges.csv --values nodes.csv --node place --column level --weight tie --sigma 1",
]
SEARCH = "wide.csv --column two --rule search --penalty 2 --min-size 5 --sigma 1"


def tables(line):
    csv_status, csv = run(f"detect {line} --format csv")
    json_status, rows = run(f"detect {line} --format json")
    return {
        "csv": [csv_status, pd.read_csv(io.StringIO(csv))],
        "json": [json_status, pd.DataFrame(json.loads(rows), dtype=object)],
    }


def automatic():
    return {
        form: {
            "status": status,
            "columns": list(table),
            "confirmed": table.loc[table["confirmed"].astype(bool), ["first_after", "sign"]],
        }
        for form, (status, table) in tables("nile.csv").items()
    }


def written_files():
    status, text = run("detect nile.csv --plot nile.png --report nile.html")
    return {
        "status": status,
        "names the year": "1899" in text,
        "plot": Path("nile.png").read_bytes()[1:4].decode(),
        "report names the year": "1899" in Path("nile.html").read_text(encoding="utf-8"),
    }


def statuses():
    lines = ["absent.csv", "nile.csv --sigma -1", "nile.csv --change x", "nile.csv --plot nile.csv"]
    return {line: run(f"detect {line}") for line in ("", *lines)}


CASES = {
    **{
        f"detect command: {line}": partial(tables, f"{line} --noise independent")
        for line in INDEPENDENT
    },
    "detect command: auto": automatic,
    "detect command: files": written_files,
    "detect command: statuses": statuses,
    "command: flags": partial(flags, ("detect", "test", "app")),
    f"flags: {SEARCH}": partial(as_json, SEARCH),
}
