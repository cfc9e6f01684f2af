"""Replay Binder's build without Docker, then run every notebook in that environment."""

import argparse
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

import psutil
from playwright.sync_api import Page, expect

from tests.browser import harness

from .speed.measure import duration, print_table

_ROOT = Path(__file__).resolve().parents[1]
_MOST_MEGABYTES = 1000
_START, _FIRST_PVALUE = "00_start.ipynb", 0.29


def build(folder: Path) -> Path:
    """Do what repo2docker does with the committed ``binder/``, and return the new Python."""
    repository = folder / "repository"
    subprocess.run(["git", "clone", "--quiet", _ROOT, repository], check=True)
    wanted = (repository / "binder/runtime.txt").read_text().strip()
    if wanted != (running := "python-{}.{}".format(*sys.version_info)):
        sys.exit(f"binder/runtime.txt asks for {wanted}, but this is {running}.")
    venv.create(folder / "environment", with_pip=True)
    python = folder / "environment/bin/python"
    # Two steps and no constraints: as on Binder, pip keeps what is there if it suits us.
    for file in ("binder/preinstalled.txt", "binder/requirements.txt"):
        install = ["-m", "pip", "install", "--quiet", "-r", file]
        subprocess.run([python, *install], cwd=repository, check=True)
    versions = (
        "from importlib.metadata import version\n"
        "print(*(f'{n} {version(n)}' for n in ('ipykernel', 'jupyterlab', 'ipywidgets')), sep=', ')"
    )
    subprocess.run([python, "-c", versions], check=True)
    return python


def click_first_marker(page: Page) -> None:
    """Do what the start notebook asks of its reader, and check the answer."""
    explorer = page.locator(".gsi").first
    explorer.locator(".object_grp .dot").first.click()
    expect(explorer.locator(".gsi-card")).to_contain_text("at 25")
    if round(pvalue := harness.read_pvalue(explorer), 2) != _FIRST_PVALUE:
        sys.exit(f"A click on day 25 gives p = {pvalue}, not {_FIRST_PVALUE}.")
    print(f"A click on day 25 gives p = {pvalue}.")


def megabytes(python: Path) -> float:
    """Return the memory of the server and kernels that run on a Python."""
    children = psutil.Process().children(recursive=True)
    return (
        sum(each.memory_info().rss for each in children if str(python) in each.cmdline()[:1]) / 1e6
    )


def main() -> None:
    """Print each notebook's time and memory."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--screenshot", type=Path, help="save the start notebook after the click")
    screenshot, rows = parser.parse_args().screenshot, []
    with tempfile.TemporaryDirectory() as name, harness.chromium() as browser:
        python, notebooks = build(Path(name)), Path(name, "repository/notebooks")
        for notebook in sorted(notebooks.glob("*.ipynb")):
            with harness.jupyterlab(Path(name, notebook.stem), notebooks, python) as lab:
                page, start = harness.new_page(browser), time.perf_counter()
                lab.check(page, notebook.name)
                elapsed, memory = time.perf_counter() - start, megabytes(python)
                if notebook.name == _START:
                    click_first_marker(page)
                    if screenshot:
                        page.screenshot(path=screenshot)
                page.close()
            if not 0 < memory < _MOST_MEGABYTES:
                sys.exit(f"{notebook.name} uses {memory:.0f} MB.")
            rows.append((notebook.name, duration(elapsed), f"{memory:.0f} MB"))
    print_table(("Notebook", "From opening to all widgets drawn", "Server and kernel"), rows)


if __name__ == "__main__":
    main()
