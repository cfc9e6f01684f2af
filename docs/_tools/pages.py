"""Read a plain Markdown page as a notebook, so that its examples run when the manual is built.

Every ``python`` block is a cell. A ``text`` block, or a picture from ``figures/``, that comes
straight after it is a record of its output, for those who read the page in the repository.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import nbformat

_SAMPLES = Path(__file__).resolve().parents[1] / "samples"

_EXAMPLE = re.compile(
    r"^```python\n(?P<code>(?s:.*?))\n```\n"
    r"(?:\n```text\n(?P<text>(?s:.*?))\n```\n)?"
    r"(?:\n!\[(?P<alt>[^]]*)\]\((?P<figure>[./]*figures/[^)]+)\)\n)?",
    re.MULTILINE,
)
_COMMAND = re.compile(r"^gsi-widgets ((?:detect|test) .*)$", re.MULTILINE)

# Each page runs in an empty folder of its own, as if the reader had downloaded the samples.
_SETUP = f"""\
import os, shutil
shutil.copytree({str(_SAMPLES)!r}, ".", dirs_exist_ok=True)
os.environ["TQDM_DISABLE"] = "1"
import pandas
pandas.set_option("display.width", 100, "display.max_columns", 20)
"""
_RUN_COMMAND = """\
import shlex
from gsi_widgets._app.cli import main
assert main(shlex.split({!r})) == 0
"""


class Example(NamedTuple):
    """A block of code, and the records of its output. It spans `start` to `end` of its page."""

    start: int
    end: int
    code: str
    text: str
    figure: str
    alt: str

    def markdown(self) -> str:
        """Spell it as it stands in a page."""
        blocks = [f"```python\n{self.code}\n```\n"]
        if self.text:
            blocks.append(f"```text\n{self.text}\n```\n")
        if self.figure:
            blocks.append(f"![{self.alt}]({self.figure})\n")
        return "\n".join(blocks)


def examples(page: str) -> Iterator[Example]:
    """Yield the examples of a page, in order."""
    for match in _EXAMPLE.finditer(page):
        yield Example(match.start(), match.end(), **match.groupdict(""))


def read(page: str) -> nbformat.NotebookNode:
    """Return a page as a notebook. Its ``gsi-widgets`` commands run too, out of sight."""
    cells, position = [], 0
    for example in examples(page):
        cells += [nbformat.v4.new_markdown_cell(page[position : example.start]), _cell(example)]
        position = example.end
    cells.append(nbformat.v4.new_markdown_cell(page[position:]))
    cells += [_hidden(_RUN_COMMAND.format(command)) for command in _COMMAND.findall(page)]
    if len(cells) == 1:
        return nbformat.v4.new_notebook(cells=cells, metadata={"mystnb": {"execution_mode": "off"}})
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    return nbformat.v4.new_notebook(cells=[_hidden(_SETUP), *cells], metadata=metadata)


def _cell(example: Example) -> nbformat.NotebookNode:
    # An explorer needs a kernel, so a page shows a screenshot in place of that output.
    tags = ["example"] if example.text or example.figure else ["example", "remove-output"]
    metadata = {"tags": tags, "mystnb": {"image": {"alt": example.alt}}}
    return nbformat.v4.new_code_cell(example.code, metadata=metadata)


def _hidden(code: str) -> nbformat.NotebookNode:
    return nbformat.v4.new_code_cell(code, metadata={"tags": ["remove-cell"]})
