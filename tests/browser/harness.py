"""Start local servers and Chromium. The benchmarks and the screenshots use this too."""

import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager

import nbformat
from playwright.sync_api import expect, sync_playwright

PATIENCE = int(
    os.environ.get("GSI_PATIENCE", 90_000)
)  # milliseconds; a busy machine is slow to start a kernel
expect.set_options(timeout=PATIENCE)


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_chromium(), args=["--disable-quic", "--disable-gpu"]
        )
        yield browser
        browser.close()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def private_environment(folder):
    """Keep Jupyter's settings and state out of the user's home, and its news off."""
    settings = {
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
        "apputils-extension/themes": {"adaptive-theme": True},
        "notebook-extension/tracker": {"windowingMode": "none"},
    }
    for name, values in settings.items():
        file = folder / f"config/lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(values))
    names = {"JUPYTER_CONFIG_DIR": "config", "JUPYTER_DATA_DIR": "data", "IPYTHONDIR": "ipython"}
    return os.environ | {key: str(folder / name) for key, name in names.items()}


@contextmanager
def process(command, log, environment, folder=None):
    with open(log, "w") as output:
        server = subprocess.Popen(
            command, stdout=output, stderr=subprocess.STDOUT, env=environment, cwd=folder
        )
        try:
            yield server
        finally:
            server.terminate()
            try:
                server.wait(20)
            except subprocess.TimeoutExpired:
                server.kill()


def wait_for(check, server, log):
    """Return the first true value of `check`, for as long as the server lives."""
    deadline = time.monotonic() + PATIENCE / 1000
    while server.poll() is None and time.monotonic() < deadline:
        try:
            if found := check():
                return found
        except OSError:
            pass
        time.sleep(0.2)
    raise RuntimeError(f"The server did not get that far:\n{log.read_text()}")


@contextmanager
def announced(command, folder):
    """Run a command that prints its own address, and yield that address."""
    log = folder / "server.log"
    with process(command, log, private_environment(folder)) as server:
        yield wait_for(lambda: re.search(r"Open (http://\S+)\n", log.read_text()), server, log)[1]


class Lab:
    """A running JupyterLab."""

    def __init__(self, root, address, token):
        self.root, self._address, self._token = root, address, token

    def open(self, page, name):
        """Open a notebook, and return when its kernel is ready."""
        workspace = secrets.token_hex(4)
        page.goto(f"{self._address}/lab/workspaces/{workspace}/tree/{name}?token={self._token}")
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext"
            "?.session?.kernel?.status == 'idle'"
        )
        page.evaluate("jupyterapp.shell.collapseLeft()")

    def run(self, page, name):
        """Open a notebook, run all of it, and return when the kernel has finished."""
        self.open(page, name)
        page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")

    def check(self, page, name):
        """Run a notebook, and assert that it draws all its widgets, with no error or download."""
        errors, outside = [], []
        page.on("pageerror", lambda error: errors.append(str(error)))
        local = (self._address, "data:", "blob:")
        page.on("request", lambda sent: sent.url.startswith(local) or outside.append(sent.url))
        self.run(page, name)
        cells = nbformat.read(self.root / name, as_version=4).cells
        code = "".join(cell.source for cell in cells if cell.cell_type == "code")
        widgets = page.locator(".gsi")
        expect(widgets).to_have_count(len(re.findall(r"gsi\.(explore|teaching\.\w+)\(", code)))
        for widget in widgets.all():
            expect(widget.locator(".bqplot .curve path[d^=M]").first).to_be_attached()
        # Axes and curves are there from the start; these stay only if a thread's work is lost.
        expect(widgets.get_by_text("No model is drawn yet")).to_have_count(0)
        expect(widgets.get_by_text("no test yet")).to_have_count(0)
        failures = '.gsi-error, .jupyter-widgets-error-widget, [data-mime-type$="jupyter.stderr"]'
        expect(page.locator(".gsi-fallback:visible")).to_have_count(0)
        # A line of progress is blank once it has ended.
        faults = [*filter(str.strip, page.locator(failures).all_inner_texts()), *errors, *outside]
        assert not faults, f"{name}: {faults}"

    def run_code(self, page, code):
        """Run code as a notebook of one cell, and return its file."""
        name = f"scratch-{secrets.token_hex(4)}.ipynb"
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, self.root / name)
        self.run(page, name)
        return self.root / name

    def stop_kernels(self):
        """Stop every kernel, since an explorer goes on testing after its page has closed."""
        for session in json.loads(self._request("GET", "sessions")):
            self._request("DELETE", f"sessions/{session['id']}")

    def _request(self, method, path):
        headers = {"Authorization": f"token {self._token}"}
        request = urllib.request.Request(
            f"{self._address}/api/{path}", None, headers, method=method
        )
        with urllib.request.urlopen(request, timeout=PATIENCE / 1000) as response:
            return response.read()


@contextmanager
def jupyterlab(folder, notebooks, python=sys.executable):
    """Serve a copy of some notebooks on loopback."""
    root, log = folder / "notebooks", folder / "server.log"
    shutil.copytree(notebooks, root)
    port, token = free_port(), secrets.token_hex(16)
    command = [
        *(python, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
        *(f"--port={port}", "--port-retries=0", "--expose-app-in-browser"),
        *("--LabApp.extension_manager=readonly", f"--ServerApp.root_dir={root}"),
    ]
    address = f"http://127.0.0.1:{port}"
    with process(command, log, private_environment(folder) | {"JUPYTER_TOKEN": token}) as server:
        wait_for(lambda: urllib.request.urlopen(f"{address}/api", timeout=5).read(), server, log)
        yield Lab(root, address, token)


def new_page(browser, theme="light", height=1400, width=1150):
    page = browser.new_page(viewport={"width": width, "height": height}, color_scheme=theme)
    page.set_default_timeout(PATIENCE)
    return page


def read_pvalue(explorer):
    """Return the settled p-value on an explorer's card."""
    shown = explorer.locator(".gsi-pvalue")
    expect(shown).to_contain_text("p = ")
    return float(shown.inner_text().removeprefix("p = "))


def keep_picture(page, name):
    """Save a screenshot to look at, if GSI_SCREENSHOTS names a folder."""
    if folder := os.environ.get("GSI_SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{name}.png", full_page=True)
