"""Click through the built JupyterLite site, or through a classic Jupyter with Colab's pins."""

import argparse
import json
import secrets
import subprocess
import sys
import tempfile
import urllib.request
import venv
from pathlib import Path

import nbformat
from playwright.sync_api import Locator, Page, expect

from tests.browser import harness

_ROOT = Path(__file__).resolve().parents[1]
_COLAB = (
    *("ipywidgets==7.7.1", "bqplot==0.12.47", "traitlets==5.7.1"),
    *("notebook==6.5.7", "ipykernel==6.17.1", "ipython==7.34.0", "tornado==6.4.2"),
)
# A stand-in for Colab's own module, so that its path through our code is the one taken.
_AS_IN_COLAB = """
import sys, types
colab, enabled = types.ModuleType("google.colab"), []
colab.output = types.SimpleNamespace(enable_custom_widget_manager=lambda: enabled.append(True))
sys.modules |= {"google": types.ModuleType("google"), "google.colab": colab}
import numpy as np, gsi_widgets as gsi
image = np.random.default_rng(0).normal(size=(8, 8)) + 6 * (np.arange(8) < 4)
nile, states = gsi.datasets.nile(), gsi.datasets.us_income()
"""
_VIEWS = (
    "gsi.explore(nile)",
    "gsi.explore('income_1929', graph=states)",
    "gsi.explore(gsi.grid_fused_lasso(image))",
    "gsi.explore(gsi.detect(nile))",
    "assert enabled == [True]; gsi.teaching.guarantees()",
)


def _click(explorer: Locator, name: str, selector: str, *positions: int) -> None:
    for position in positions:
        explorer.locator(selector).nth(position).click(force=True)
    print(f"{name}: p = {harness.read_pvalue(explorer)}", flush=True)


def site(page: Page, folder: Path) -> None:
    """Serve ``build/site``, and use the start notebook and the open explorer."""
    port, log = harness.free_port(), folder / "server.log"
    command = [sys.executable, "-m", "http.server", "--bind=127.0.0.1", str(port)]
    address = f"http://127.0.0.1:{port}"
    with harness.process(command, log, None, _ROOT / "build/site") as server:
        harness.wait_for(lambda: urllib.request.urlopen(address, timeout=5).read(), server, log)
        for name, text in (
            ("00_start", "Click a marker"),
            ("07_your_own_data", "3 changes confirmed"),
        ):
            page.goto(f"{address}/lab/index.html?path={name}.ipynb")
            page.wait_for_function(
                "name => window.jupyterapp?.shell.currentWidget?.title.label.startsWith(name) && "
                "jupyterapp.shell.currentWidget.sessionContext?.session?.kernel?.status == 'idle'",
                arg=name,
            )
            page.evaluate(
                "async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }"
            )
            explorer = page.locator(".gsi:visible").first
            expect(explorer).to_contain_text(text)
            _click(explorer, name, ".object_grp .dot", 0)
            harness.keep_picture(page, f"site-{name}")
            expect(page.locator('[data-mime-type$="jupyter.stderr"], .gsi-error')).to_have_count(0)


def colab(page: Page, folder: Path) -> None:
    """Install beside Colab's pins, which must survive, and click each view."""
    venv.create(folder / "environment", with_pip=True)
    python = folder / "environment/bin/python"
    subprocess.run([python, "-m", "pip", "install", "--quiet", *_COLAB, _ROOT], check=True)
    cells = [nbformat.v4.new_code_cell(source) for source in (_AS_IN_COLAB, *_VIEWS)]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    (folder / "views.ipynb").write_text(
        json.dumps(nbformat.v4.new_notebook(cells=cells, metadata=kernel))
    )
    port, token, log = harness.free_port(), secrets.token_hex(16), folder / "server.log"
    command = [
        python,
        "-m",
        "notebook",
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
    ]
    environment = harness.private_environment(folder) | {"JUPYTER_TOKEN": token}
    with harness.process(command, log, environment, folder) as server:
        address = f"http://127.0.0.1:{port}"
        harness.wait_for(
            lambda: urllib.request.urlopen(f"{address}/api", timeout=5).read(), server, log
        )
        # Notebook 6 first asks the kernel for old widgets, and drops any that are made meanwhile.
        with page.expect_console_message(lambda said: "jupyter.widget.control" in said.text):
            page.goto(f"{address}/notebooks/views.ipynb?token={token}")
        page.wait_for_function(
            "Jupyter.notebook.kernel.info_reply.status && !Jupyter.notebook.kernel_busy"
        )
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        expect(page.locator(".gsi")).to_have_count(len(_VIEWS))
        series, graph, image, opened, lesson = page.locator(".gsi").all()
        expect(lesson).to_contain_text("tests from")
        _click(series, "A series", ".object_grp .dot", 0)
        _click(graph, "A graph", ".object_grp .dot", 0, 1)
        _click(image, "An image", "rect.heatmapcell", 0, 63)
        opened.locator("image").click(position={"x": 500, "y": 200})
        expect(opened).to_contain_text("1 of 2 changes confirmed")
        harness.keep_picture(page, "colab")
        expect(
            page.locator(".output_stderr, .output_error, .gsi-error, .gsi-fallback:visible")
        ).to_have_count(0)


def main() -> None:
    """Run one check."""
    checks = {check.__name__: check for check in (site, colab)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("check", choices=checks)
    check = checks[parser.parse_args().check]
    with tempfile.TemporaryDirectory() as folder, harness.chromium() as browser:
        page = harness.new_page(browser, height=1400 if check is site else 4200)
        try:
            check(page, Path(folder))
        except Exception:
            harness.keep_picture(page, "failure")
            raise


if __name__ == "__main__":
    main()
