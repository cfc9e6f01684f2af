import os

import pytest

from ..helpers import ROOT
from . import harness


@pytest.fixture(scope="session")
def browser():
    if harness.find_chromium() is None:
        reason = "no Chromium was found on PATH"
        if os.environ.get("CI"):
            pytest.fail(f"{reason}, and browser tests are never skipped in CI")
        pytest.skip(reason)
    with harness.chromium() as running:
        yield running


@pytest.fixture(scope="session")
def lab_server(browser, tmp_path_factory):
    with harness.jupyterlab(tmp_path_factory.mktemp("lab"), ROOT / "notebooks") as running:
        yield running


@pytest.fixture
def lab(lab_server):
    yield lab_server
    lab_server.stop_kernels()


@pytest.fixture
def page(browser):
    opened = harness.new_page(browser)
    yield opened
    opened.close()
