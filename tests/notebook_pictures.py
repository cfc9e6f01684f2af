"""After nbval has run a notebook, check that it shows its pictures with no kernel or widget state.

The check reads the outputs that nbval gathered, so no notebook runs twice. This is a pytest
plugin, named in pyproject.toml, so that the folder of notebooks holds nothing else.
"""

import re
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest


def pytest_ignore_collect(collection_path: Path) -> bool | None:
    """Leave out the copies that `make demo` makes for its user to edit."""
    return collection_path.match("notebooks/demo*.ipynb") or None


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(
    collector: pytest.Collector,
) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
    report = yield
    if collector.path.suffix == ".ipynb" and report.passed:
        cells = list(report.result)
        report.result.append(Pictures.from_parent(collector, name="pictures", cells=cells))
    return report


class Pictures(pytest.Item):
    """A notebook's last test. `cells` are nbval's tests of its code cells."""

    def __init__(self, *, cells: list[Any], **arguments: Any) -> None:
        super().__init__(**arguments)
        self._cells = cells

    def reportinfo(self) -> tuple[Any, int, str]:
        return self.path, 0, f"{self.path.name}: pictures"

    def runtest(self) -> None:
        # These are slow to import, and every run of pytest loads this file.
        import nbformat
        from nbconvert import HTMLExporter

        assert all(each.test_outputs is not None for each in self._cells), "Run the whole notebook."
        code = [
            nbformat.v4.new_code_cell(each.cell.source, outputs=each.test_outputs)
            for each in self._cells
        ]
        errors = [own.text for cell in code for own in cell.outputs if own.get("name") == "stderr"]
        # A busy machine may show a line of progress. nbval erases it, as a page would.
        assert not "".join(errors).strip()

        notebook = nbformat.v4.new_notebook(cells=code)
        body = HTMLExporter(template_name="basic").from_notebook_node(notebook)[0]
        source = "".join(cell.source for cell in code)
        widgets = re.findall(r"gsi\.(explore|teaching\.\w+)\(", source)
        copies = body.split('class="gsi-fallback"')[1:]
        assert len(copies) == len(widgets) > 0
        assert all('<img alt="Chart"' in copy for copy in copies)
        for fault in ("children=", "widget-view", "No model is drawn", "gsi-error"):
            assert fault not in body
