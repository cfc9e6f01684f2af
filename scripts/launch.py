"""Open JupyterLab on a notebook that has already been run, so that its explorer is live.

JupyterLab does not run a notebook on opening it, but it does join a running kernel and
draw that kernel's widgets. The run is saved as ``demo.ipynb``, which git ignores, so the
tracked notebooks stay clean. Edits to that copy are kept; delete it to start afresh. When the
start notebook changes, the old copy is kept under a dated name and a new one is made.
"""

import argparse
import hashlib
import json
import os
import secrets
import signal
import socket
import subprocess
import sys
import time
import urllib.request
import webbrowser
from pathlib import Path

import nbformat
from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.connect import find_connection_file
from nbformat.sign import NotebookNotary

FOLDER = Path(__file__).resolve().parents[1] / "notebooks"
SOURCE, COPY = FOLDER / "00_start.ipynb", FOLDER / "demo.ipynb"
SERVER = Path(__file__).resolve().with_name("keep_copies.py")


def start_kernel(server: "subprocess.Popen[bytes]", address: str, token: str) -> str:
    """Start the notebook's kernel once the server answers, and return its id."""
    body = {"path": COPY.name, "name": COPY.name, "type": "notebook", "kernel": {"name": "python3"}}
    request = urllib.request.Request(
        f"{address}/api/sessions", json.dumps(body).encode(), {"Authorization": f"token {token}"}
    )
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + 120
    while server.poll() is None and time.monotonic() < deadline:
        try:
            with direct.open(request, timeout=60) as response:
                return str(json.load(response)["kernel"]["id"])
        except OSError:
            time.sleep(0.2)
    sys.exit("JupyterLab did not start; see its messages above.")


def notebook_to_run() -> nbformat.NotebookNode:
    """Return the user's copy, unless there is none of the start notebook as it now is."""
    digest = hashlib.sha256(SOURCE.read_bytes()).hexdigest()
    if COPY.exists():
        copy = nbformat.read(COPY, as_version=4)
        if copy.metadata.get("copy_of") == digest:
            return copy
        kept = COPY.rename(COPY.with_stem(time.strftime("demo-%Y%m%d-%H%M%S")))
        print(f"The demo has changed. Your copy of the old one is now {kept}.")
    notebook = nbformat.read(SOURCE, as_version=4)
    notebook.metadata["copy_of"] = digest
    return notebook


def run_notebook(kernel_id: str) -> None:
    """Run every cell in the server's kernel, and save the outputs as trusted."""
    notebook = notebook_to_run()
    client = BlockingKernelClient(connection_file=find_connection_file(f"kernel-{kernel_id}.json"))
    client.load_connection_file()
    client.start_channels()
    client.wait_for_ready(timeout=120)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            messages: list[dict[str, object]] = []
            reply = client.execute_interactive(cell.source, output_hook=messages.append)
            kinds = ("execute_result", "display_data", "stream", "error")
            cell.outputs = [
                nbformat.v4.output_from_msg(m) for m in messages if m["msg_type"] in kinds
            ]
            cell.execution_count = reply["content"]["execution_count"]
    client.stop_channels()
    NotebookNotary().sign(notebook)
    nbformat.write(notebook, COPY)


def main() -> None:
    """Serve the notebooks on loopback until interrupted."""
    parser = argparse.ArgumentParser(description="Open the live demo in JupyterLab.")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    arguments = parser.parse_args()
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, token = f"http://127.0.0.1:{port}", secrets.token_hex(24)
    command = [
        *(sys.executable, str(SERVER), "--no-browser", "-y", "--log-level=WARN"),
        *("--ip=127.0.0.1", f"--port={port}", "--port-retries=0", f"--ServerApp.root_dir={FOLDER}"),
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with subprocess.Popen(command, env=os.environ | {"JUPYTER_TOKEN": token}) as server:
        try:
            run_notebook(start_kernel(server, address, token))
            link = f"{address}/lab/tree/{COPY.name}?token={token}"
            print(f"Open {link}\nPress Ctrl-C to stop.", flush=True)
            if not arguments.no_browser:
                webbrowser.open(link)
            server.wait()
        except KeyboardInterrupt:
            pass
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
