"""Every name stays in one cell of a CSV, and none runs as a formula."""

import csv
import io
from pathlib import PurePosixPath

import pandas as pd
import pytest

import gsi_widgets as gsi
from gsi_widgets._widgets.exploration.export import csv_text

from ..helpers import bump

BREAKS = ["\r", "\n", "\r\n", "\v", "\f", "\x1c", "\x85", "\u2028", "\u2029"]


def rows_of(text):
    return list(csv.reader(io.StringIO(text, newline="")))


@pytest.mark.parametrize("mark", [*BREAKS, '"\r"', "\r\n\v\f\x1c\x1d\x1e\x85\u2028\u2029"])
def test_line_breaks_stay_in_their_cells(mark):
    name = f"a{mark}=1+1"
    text = csv_text(pd.DataFrame({name: [name, "b"], "n": [-1.5, 2]}))
    assert rows_of(text) == [[name, "n"], [name, "-1.5"], ["b", "2.0"]]
    assert text.startswith('"') and text.endswith(",-1.5\nb,2.0\n")


@pytest.mark.parametrize("name", ["=1", " @a", "\xa0=1", "\v+1", "\ta", PurePosixPath("=1")])
def test_formulas_are_inert_in_the_heading_too(name):
    assert rows_of(csv_text(pd.DataFrame({name: [name]}))) == [[f"'{name}"]] * 2


def test_the_explorers_csv():
    y = pd.Series(bump(4, height=6), name="a\r=1+1")
    heading, *rows = rows_of(gsi.explore(gsi.detect(y)).to_csv())
    assert rows and all(row[heading.index("data")] == y.name for row in rows)
