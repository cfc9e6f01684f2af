"""Check the app's arguments, and serve it apart from the folder that it was started in."""

import json
import sys
import tempfile
from contextlib import chdir
from pathlib import Path


def serve(file: str | None, port: int, theme: str, *, browse: bool) -> None:
    """Run the app until interrupted."""
    # `python -m` puts the current folder first, where a voila.py would be taken for Voila.
    if sys.path and Path(sys.path[0]).resolve() == Path.cwd().resolve():
        del sys.path[0]
    try:
        from .hosting import host
    except ImportError:
        raise ValueError(
            'The app needs Voila. Install the extra: pip install ".[app]" in the project\'s folder.'
        ) from None
    if not 0 < port < 65_536:
        raise ValueError(f"--port must lie between 1 and 65535; got {port}.")
    if file is not None and not Path(file).is_file():
        raise FileNotFoundError(f"There is no file {file}.")
    start = None if file is None else str(Path(file).resolve())

    # The notebook sits alone in a new folder, so the server has no other files to give out.
    # Jupyter looks for settings, templates and modules in the current folder, so we move there.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, chdir(folder):
        notebook = Path(folder, "gsi-widgets.ipynb")
        notebook.write_text(json.dumps(_notebook(start, theme)), encoding="utf-8")
        host(notebook, port, "dark" if theme == "dark" else "light", browse=browse)


def _notebook(start: str | None, theme: str) -> dict[str, object]:
    source = f"from gsi_widgets._app.page import App\nApp({start!r}, {theme!r}).widget"
    cell = {"cell_type": "code", "id": "app", "source": source, "metadata": {}}
    return {
        "cells": [cell | {"outputs": [], "execution_count": None}],
        "metadata": {"kernelspec": {"name": "python3", "display_name": "", "language": "python"}},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
