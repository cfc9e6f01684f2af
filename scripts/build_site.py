"""Build a JupyterLite site with the notebooks and our wheel, for any static host."""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]

# These must be the versions whose front ends the site takes from this environment.
_WITH_FRONT_ENDS = ("bqplot", "bqscales", "ipywidgets", "jupyterlab-widgets")
# The other dependencies that Pyodide does not bring.
_PURE = (
    "charset-normalizer",
    "comm",
    "et-xmlfile",
    "narwhals",
    "networkx",
    "openpyxl",
    "tqdm",
    "traittypes",
)

_KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel"
_INSTALL = (
    "# In the browser, this fetches the site's own copy of the package.\n%pip install -q "
    "gsi-widgets\n"
)


def gather_wheels(folder: Path) -> None:
    """Build our wheel, and download those of its dependencies."""
    pip = [sys.executable, "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", folder, _ROOT], check=True)
    wanted = [*(f"{name}=={version(name)}" for name in _WITH_FRONT_ENDS), *_PURE]
    anywhere = ["--no-deps", "--only-binary=:all:", "--platform=any", "--python-version=3.12"]
    subprocess.run([*pip, "download", *anywhere, "--dest", folder, *wanted], check=True)


def copy_notebooks(folder: Path) -> None:
    """Copy the notebooks, each with a first cell that installs the package."""
    folder.mkdir()
    for file in sorted((_ROOT / "notebooks").glob("0*.ipynb")):
        notebook = json.loads(file.read_text(encoding="utf-8"))
        cells = notebook["cells"]
        at = next(at for at, cell in enumerate(cells) if cell["cell_type"] == "code")
        cells.insert(at, cells[at] | {"id": "install", "source": _INSTALL.rstrip()})
        notebook["metadata"]["kernelspec"] = {
            "name": "python",
            "display_name": "Python",
            "language": "python",
        }
        (folder / file.name).write_text(json.dumps(notebook, indent=1), encoding="utf-8")


def main() -> None:
    """Write the site."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pyodide", type=Path, help="an unpacked Pyodide 0.27, to serve too")
    pyodide, site = parser.parse_args().pyodide, _ROOT / "build/site"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        gather_wheels(folder / "pypi")
        copy_notebooks(folder / "files")
        # With no fallback, our name can never fetch someone else's package.
        settings = {
            "litePluginSettings": {_KERNEL: {"disablePyPIFallback": True}},
            "exposeAppInBrowser": True,
        }
        (folder / "jupyter-lite.json").write_text(json.dumps({"jupyter-config-data": settings}))
        shutil.rmtree(site, ignore_errors=True)
        command = [
            sys.executable,
            "-m",
            "jupyterlite_core",
            "build",
            f"--output-dir={site}",
            "--no-sourcemaps",
            "--no-libarchive",
        ]
        if pyodide:
            shutil.copytree(pyodide, folder / "static/pyodide")
        subprocess.run(command, cwd=folder, check=True)
    print(f"Put {site} on any static host, and open lab/index.html?path=00_start.ipynb there.")


if __name__ == "__main__":
    main()
