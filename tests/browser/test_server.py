"""The app leaves no kernel behind, ignores the current folder, and asks no other host."""

import re
import sys
from contextlib import contextmanager
from types import SimpleNamespace

import psutil
import pytest
from playwright.sync_api import expect

from . import harness

pytestmark = pytest.mark.browser

# Each would leave a mark if it were run: by Python, Voila, IPython or the kernel's imports.
MODULES = ("voila", "ipython_config", "ipython_kernel_config", "ipykernel_launcher", "bqplot")


@contextmanager
def started(folder, *python_arguments):
    """Run the app from a folder that holds data, and much that it must not use."""
    current, log = folder / "current", folder / "server.log"
    (current / "lab").mkdir(parents=True)
    for name in MODULES:
        (current / f"{name}.py").write_text(f"open({str(folder / f'{name}.ran')!r}, 'w').close()")
    (current / "voila.json").write_text('{"Voila": {"base_url": "/elsewhere/"}}')
    (current / "lab/conf.json").write_text("not a template's settings")
    (current / "mine.csv").write_text("flow\n" + "1\n2\n4\n" * 5)
    command = [sys.executable, *python_arguments, "--no-browser", f"--port={harness.free_port()}"]
    with harness.process(command, log, harness.private_environment(folder), current) as server:

        def until(check):
            return harness.wait_for(check, server, log)

        def kernels():
            return {child.pid for child in psutil.Process(server.pid).children()}

        link = until(lambda: re.search(r"Open (http://\S+/)\?token=\S+\n", log.read_text()))
        yield SimpleNamespace(
            link=link[0].split()[1], base=link[1], log=log, until=until, kernels=kernels
        )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("server")


@pytest.fixture(scope="module")
def app(browser, folder):
    with started(folder, "-m", "gsi_widgets", "app", "mine.csv") as running:
        yield running


@pytest.fixture(scope="module")
def visit(browser, app):
    """Open the app once, and stop and record each request to another host."""
    page, outside, refused = harness.new_page(browser), [], []
    page.route(lambda url: not url.startswith(app.base), lambda route: route.abort())
    local = (app.base, "data:", "blob:")
    page.on("request", lambda sent: sent.url.startswith(local) or outside.append(sent.url))
    page.on("console", lambda line: "Security Policy" in line.text and refused.append(line.text))
    page.goto(app.link)
    explore(page)
    yield SimpleNamespace(page=page, outside=outside, refused=refused)
    page.close()


def explore(page):
    expect(page.locator(".gsi").last).to_contain_text("15 values")


def test_nothing_in_the_current_folder_is_run(app, visit, folder):
    assert [mark.name for mark in folder.glob("*.ran")] == []


def test_the_page_asks_no_other_host_and_has_its_icons(visit):
    assert (visit.outside, visit.refused) == ([], [])
    assert visit.page.evaluate(
        "document.fonts.load('900 1em \"Font Awesome 5 Free\"').then(faces => faces.length)"
    )


def test_stopping_a_kernel_needs_the_xsrf_token(app, visit):
    kernel = visit.page.evaluate(
        "JSON.parse(document.getElementById('jupyter-config-data').textContent).kernelId"
    )
    # This request has the page's cookies, as a forged one would.
    assert visit.page.request.post(f"{app.base}voila/api/shutdown/{kernel}").status == 403


@pytest.mark.slow
def test_three_reloads_leave_one_kernel(app, visit):
    before = app.kernels()
    for _ in range(3):
        visit.page.reload()
        expect(visit.page.get_by_role("button", name="Upload a file")).to_be_visible()
    app.until(lambda: len(app.kernels()) == 1)
    assert app.kernels() != before
    assert "Culling" not in app.log.read_text()  # Each page stopped its own.
    explore(visit.page)


@pytest.mark.slow
def test_a_page_that_never_connects_loses_its_kernel_and_errors_reach_the_terminal(page, tmp_path):
    cell = (
        "from gsi_widgets._widgets.parts.jobs import Jobs;"
        "Jobs().start('Working', lambda job: {}[7])"
    )
    script = (
        "import sys; from gsi_widgets._app import cli, hosting, server;"
        f"notebook = server._notebook(None, 'light'); notebook['cells'][0]['source'] = {cell!r};"
        "server._notebook = lambda *_: notebook;"
        # Orphans are sought only once the page has been served, however long that takes.
        "get = hosting._Page.get\n"
        "async def then_hurry(self, path):\n"
        "    await get(self, path); self.kernel_manager.cull_idle_timeout //= 60\n"
        "hosting._Page.get = then_hurry; sys.exit(cli.main())"
    )
    with started(tmp_path, "-P", "-c", script, "app") as app:
        assert page.request.get(app.link, timeout=harness.PATIENCE).ok
        app.until(lambda: "KeyError: 7" in app.log.read_text())
        app.until(lambda: not app.kernels())
