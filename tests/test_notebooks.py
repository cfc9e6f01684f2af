"""Each notebook runs, and without a kernel or any widget state still shows its pictures."""

import re

import nbformat
import pytest
from nbclient import NotebookClient
from nbconvert import HTMLExporter

from .helpers import ROOT


@pytest.mark.parametrize(
    "file", sorted((ROOT / "notebooks").glob("0*.ipynb")), ids=lambda file: file.stem
)
def test_a_converted_notebook_has_a_picture_for_each_widget(file):
    notebook = NotebookClient(nbformat.read(file, as_version=4), store_widget_state=False).execute()
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not [each for cell in code for each in cell.outputs if each.get("name") == "stderr"]
    body = HTMLExporter(template_name="basic").from_notebook_node(notebook)[0]
    widgets = re.findall(r"gsi\.(explore|teaching\.\w+)\(", "".join(cell.source for cell in code))
    copies = body.split('class="gsi-fallback"')[1:]
    assert len(copies) == len(widgets) > 0 and all('<img alt="Chart"' in copy for copy in copies)
    for fault in ("children=", "widget-view", "No model is drawn", "gsi-error"):
        assert fault not in body
