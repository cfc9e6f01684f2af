"""Replay Binder's build without Docker, then run every notebook in that environment."""

import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

import psutil

from tests.browser import harness

from .speed.measure import duration, print_table

_ROOT = Path(__file__).resolve().parents[1]
_MOST_MEGABYTES = 1000


def build(folder: Path) -> Path:
    """Do what repo2docker does with the committed ``binder/``, and return the new Python."""
    repository = folder / "repository"
    subprocess.run(["git", "clone", "--quiet", _ROOT, repository], check=True)
    wanted = (repository / "binder/runtime.txt").read_text().strip()
    if wanted != (running := "python-{}.{}".format(*sys.version_info)):
        sys.exit(f"binder/runtime.txt asks for {wanted}, but this is {running}.")
    venv.create(folder / "environment", with_pip=True)
    python = folder / "environment/bin/python"
    install = ["-m", "pip", "install", "--quiet", "-r", "binder/requirements.txt"]
    subprocess.run([python, *install], cwd=repository, check=True)
    return python


def megabytes(python: Path) -> float:
    """Return the memory of the server and kernels that run on a Python."""
    children = psutil.Process().children(recursive=True)
    return (
        sum(each.memory_info().rss for each in children if str(python) in each.cmdline()[:1]) / 1e6
    )


def main() -> None:
    """Print each notebook's time and memory."""
    rows = []
    with tempfile.TemporaryDirectory() as name, harness.chromium() as browser:
        python, notebooks = build(Path(name)), Path(name, "repository/notebooks")
        for notebook in sorted(notebooks.glob("*.ipynb")):
            with harness.jupyterlab(Path(name, notebook.stem), notebooks, python) as lab:
                page, start = harness.new_page(browser), time.perf_counter()
                lab.check(page, notebook.name)
                elapsed, memory = time.perf_counter() - start, megabytes(python)
                page.close()
            if not 0 < memory < _MOST_MEGABYTES:
                sys.exit(f"{notebook.name} uses {memory:.0f} MB.")
            rows.append((notebook.name, duration(elapsed), f"{memory:.0f} MB"))
    print_table(("Notebook", "From opening to all widgets drawn", "Server and kernel"), rows)


if __name__ == "__main__":
    main()
