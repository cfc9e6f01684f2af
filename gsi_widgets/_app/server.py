"""Serve the app through Voila, on loopback and behind a token."""

import json
import secrets
import tempfile
import threading
import webbrowser
from pathlib import Path

# The socket drops a larger message without a word. It is set far above the upload limit,
# so that a file over that limit arrives and can be refused with a reason.
_MOST_MESSAGE_BYTES = 1024**3


def serve(file: str | None, port: int, theme: str, *, browse: bool) -> None:
    """Run the app until interrupted."""
    try:
        from voila.app import Voila
    except ImportError:
        raise ValueError(
            'The app needs Voila. Install the extra: pip install ".[app]" in the project\'s folder.'
        ) from None
    if not 0 < port < 65_536:
        raise ValueError(f"--port must lie between 1 and 65535; got {port}.")
    if file is not None and not Path(file).is_file():
        raise FileNotFoundError(f"There is no file {file}.")
    start = None if file is None else str(Path(file).resolve())

    class Server(Voila):
        def launch_browser(self) -> None:
            link = f"http://127.0.0.1:{self.port}/?token={self.token}"
            print(f"Open {link}\nPress Ctrl-C to stop.", flush=True)
            if browse:
                threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()

    # The notebook sits alone in a new folder, so the server has no other files to give out.
    with tempfile.TemporaryDirectory() as folder:
        notebook = Path(folder, "gsi-widgets.ipynb")
        notebook.write_text(json.dumps(_notebook(start)), encoding="utf-8")
        server = Server()
        server.initialize([str(notebook), f"--theme={theme}", "--Voila.log_level=WARN"])
        server.ip, server.port, server.open_browser = "127.0.0.1", port, True
        server.token = secrets.token_hex(24)
        server.tornado_settings = {"websocket_max_message_size": _MOST_MESSAGE_BYTES}
        server.start()


def _notebook(start: str | None) -> dict[str, object]:
    source = f"from gsi_widgets._app.page import App\nApp({start!r}).widget"
    cell = {"cell_type": "code", "id": "app", "source": source, "metadata": {}}
    return {
        "cells": [cell | {"outputs": [], "execution_count": None}],
        "metadata": {"kernelspec": {"name": "python3", "display_name": "", "language": "python"}},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
