"""Long work says what it is doing, and stops when it is told to."""

import os
import subprocess
import sys
import threading
from contextvars import Context

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi
from gsi_widgets import _status
from gsi_widgets._app.cli import main
from gsi_widgets._cancel import Cancelled, cancellable

from ..widget_state import settled

STEP = np.repeat([0.0, 4.0], 60) + np.random.default_rng(0).normal(size=120)


@pytest.fixture
def stages(monkeypatch):
    """Record the stage that each line opens with, in place of drawing it."""
    opened, start = [], _status._Line.__init__

    def record(line, stage, *, shown):
        opened.extend([stage] * shown)
        start(line, stage, shown=False)

    monkeypatch.setattr(_status._Line, "__init__", record)
    return opened


def afresh(work):
    """Run work outside any line that another test's interrupt left open."""
    return Context().run(work)


def test_a_line_follows_the_stage_and_is_erased(monkeypatch, capsys):
    monkeypatch.setattr(_status, "DELAY", 0)
    monkeypatch.setattr(_status, "_REFRESH", 0.01)
    written = []

    def work():
        with _status.status("Fitting"):
            _status.announce("Searching", 0.5)
            for _ in range(3_000):
                written.append(capsys.readouterr().err)
                if "Searching: 50% (" in "".join(written):
                    return
                threading.Event().wait(0.01)

    afresh(work)
    text = "".join(written) + capsys.readouterr().err
    assert "Searching: 50% (" in text and "\n" not in text
    assert text.endswith("\r") and not text.split("\r")[-2].strip()


def test_quick_work_shows_nothing(capsys):
    assert "1 change confirmed" in afresh(lambda: str(gsi.detect(STEP)))
    assert not capsys.readouterr().err


def test_each_call_has_one_line_unless_progress_is_off(stages):
    afresh(lambda: str(gsi.detect(STEP, progress=False)))
    assert stages == []
    afresh(lambda: str(gsi.detect(STEP)))
    assert stages == ["Fitting", "Testing"]


def test_the_series_of_a_table_and_the_explorer_have_their_own_displays(stages):
    afresh(lambda: gsi.detect(pd.DataFrame({"a": STEP, "b": STEP[::-1]})))
    assert stages == ["Looking for shared changes"]
    stages.clear()
    afresh(lambda: settled(gsi.explore(STEP)))
    assert stages == []


@pytest.mark.parametrize("setting", [{}, {"TQDM_DISABLE": "1"}])
def test_the_environment_turns_off_the_bar_of_a_slow_table(setting):
    # tqdm reads its settings on import, so this needs a process of its own.
    code = (
        "import time; from gsi_widgets._api.many import run_each; "
        "run_each(time.sleep, [(1.1,), (0,)], None, True)"
    )
    others = {name: value for name, value in os.environ.items() if name != "TQDM_DISABLE"}
    done = subprocess.run(
        [sys.executable, "-c", code], env=others | setting, capture_output=True, check=True
    )
    assert (b"series" in done.stderr) == (not setting)


def test_the_command_shows_each_stage(stages, tmp_path):
    pd.DataFrame({"y": STEP}).to_csv(file := tmp_path / "step.csv", index=False)
    assert afresh(lambda: main(["detect", str(file)])) == 0
    assert stages[:3] == ["Reading", "Fitting", "Testing"]


def test_an_interrupt_ends_the_command_and_its_line(monkeypatch, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("gsi_widgets._intervention.series.fitting.searched", interrupt)
    pd.DataFrame({"y": STEP}).to_csv(file := tmp_path / "step.csv", index=False)
    before = set(threading.enumerate())
    assert afresh(lambda: main(["detect", str(file)])) == 130
    assert set(threading.enumerate()) <= before


def test_cancelled_tests_can_be_asked_for_again():
    found, signal = gsi.detect(STEP), threading.Event()
    signal.set()
    with pytest.raises(Cancelled), cancellable(signal):
        str(found)
    assert str(found) == str(gsi.detect(STEP))
