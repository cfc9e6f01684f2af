"""A Sphinx extension that checks the outputs recorded in each page against those of its run.

With ``-D record_outputs=1`` it rewrites the records instead.
"""

from base64 import b64decode
from pathlib import Path

import nbformat
from docutils import nodes
from pages import Example, examples
from sphinx.application import Sphinx
from sphinx.util import logging

_LOG = logging.getLogger(__name__)


def text_of(cell: nbformat.NotebookNode) -> str:
    """Return all that a cell printed or showed as text."""
    parts = []
    for output in cell.outputs:
        if output.output_type == "stream":
            parts.append(output.text)
        elif "data" in output and "image/png" not in output.data:
            parts.append(output.data.get("text/plain", "") + "\n")
    return "\n".join(line.rstrip() for line in "".join(parts).strip("\n").splitlines())


def pictures_of(cell: nbformat.NotebookNode) -> list[bytes]:
    """Return the PNG files that a cell drew."""
    shown = (output.get("data", {}) for output in cell.outputs)
    return [b64decode(data["image/png"]) for data in shown if "image/png" in data]


def faults(page: Path, example: Example, cell: nbformat.NotebookNode) -> list[str]:
    """Say how the records of an example differ from what it gave."""
    found = []
    if (text := text_of(cell)) != example.text:
        found.append(f"This example now gives:\n{text}\nIf that is right, run make docs-record.")
    if (drawn := len(pictures_of(cell))) != bool(example.figure):
        found.append(f"This example draws {drawn} pictures. Follow it with a link to just one.")
    if example.figure and not (page.parent / example.figure).exists():
        found.append(f"{example.figure} is missing. Run make docs-record.")
    return found


def record(page: Path, runs: list[tuple[Example, nbformat.NotebookNode]]) -> None:
    """Write the outputs into a page, and its pictures beside it."""
    source = page.read_text(encoding="utf-8")
    for example, cell in reversed(runs):
        fresh = example._replace(text=text_of(cell)).markdown()
        source = source[: example.start] + fresh + source[example.end :]
        if example.figure and (pictures := pictures_of(cell)):
            (page.parent / example.figure).write_bytes(pictures[0])
    page.write_text(source, encoding="utf-8")


def _after_run(app: Sphinx, _: nodes.document) -> None:
    page = Path(app.env.doc2path(app.env.docname))
    source = page.read_text(encoding="utf-8")
    if page.suffix != ".md" or not (found := list(examples(source))):
        return
    executed = Path(app.outdir).parent / "jupyter_execute" / f"{app.env.docname}.ipynb"
    cells = nbformat.read(executed, as_version=4).cells
    ran = (cell for cell in cells if "example" in cell.metadata.get("tags", ()))
    runs = list(zip(found, ran, strict=True))
    if app.config.record_outputs:
        record(page, runs)
        return
    for example, cell in runs:
        line = source.count("\n", 0, example.start) + 1
        for fault in faults(page, example, cell):
            _LOG.warning(fault, location=(app.env.docname, line))


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the check."""
    app.add_config_value("record_outputs", False, "env")
    app.connect("doctree-read", _after_run)
    return {"parallel_read_safe": True}
