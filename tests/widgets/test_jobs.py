"""Work in a thread reaches the page, and none of its errors is lost."""

import itertools
import threading
from contextvars import ContextVar

import ipywidgets as widgets
import numpy as np
import pytest

import gsi_widgets as gsi
from gsi_widgets._app.page import App
from gsi_widgets._messages import Message
from gsi_widgets._widgets.parts.jobs import Jobs

from ..widget_state import click, page_text


@pytest.fixture
def finish():
    """Give a function that waits for the test's threads, which log after their job has ended."""
    before = set(threading.enumerate())

    def join():
        while started := set(threading.enumerate()) - before:
            started.pop().join()

    return join


@pytest.fixture
def strict_kernel(monkeypatch):
    """Fail as ipykernel 7.0 does when a widget is updated outside the request's context."""
    request = ContextVar("request")
    request.set("a cell")
    monkeypatch.setattr(widgets.Widget, "_send", lambda *_, **__: request.get())
    monkeypatch.setattr(widgets.Widget, "_should_send_property", lambda *_: True)


def logged(caplog):
    return [str(record.exc_info[1]) for record in caplog.records]


def fail(error):
    def raising(*_):
        raise error

    return raising


@pytest.mark.usefixtures("strict_kernel")
class TestOnAStrictKernel:
    def test_the_explorer_draws_and_tests(self, finish):
        explorer = gsi.explore(gsi.datasets.nile())
        finish()
        explorer._page.test_all.click()
        finish()
        assert "1.6e-20" in page_text(explorer)

    @pytest.mark.parametrize("lesson", ["naive_pvalues", "peeking"])
    def test_a_lesson_draws(self, finish, lesson, monkeypatch):
        monkeypatch.setattr("gsi_widgets.teaching._tally._BATCH", 2)
        tally = getattr(gsi.teaching, lesson)()
        finish()
        assert "from 2 data sets" in page_text(tally)

    def test_a_job_started_by_a_job_draws(self, finish):
        app = App()
        finish()
        (explorer,) = app._stage.children
        assert "1 change confirmed" in page_text(explorer)


def in_a_thread(jobs, work):
    jobs.start("Working", work)


def in_a_handler(jobs, work):
    with jobs.guard():
        work(None)


@pytest.mark.parametrize("launch", [in_a_thread, in_a_handler])
class TestAnError:
    def test_of_the_user_is_only_shown(self, launch, finish, caplog):
        launch(jobs := Jobs(), fail(ValueError("bad input")))
        finish()
        assert "bad input" in jobs._error.value
        assert logged(caplog) == []

    def test_of_ours_keeps_its_traceback(self, launch, finish, caplog):
        launch(jobs := Jobs(), fail(RuntimeError("a bug")))
        finish()
        assert "a bug" in jobs._error.value
        assert logged(caplog) == ["a bug"]

    def test_that_cannot_be_shown_is_logged(self, launch, finish, caplog):
        launch(Jobs(fail(OSError("no page"))), fail(ValueError(Message("bad ⟦row=|input⟧"))))
        finish()
        assert logged(caplog) == ["no page", "bad input"]


@pytest.mark.parametrize("error", [ValueError("late"), None])
def test_a_replaced_job_logs_its_error_but_not_its_cancellation(error, finish, caplog):
    def work(job):
        job.stopped.wait()
        if error:
            raise error
        with job.current():
            pass

    jobs = Jobs()
    jobs.start("Old", work)
    jobs.run("New", lambda job: None)
    finish()
    assert logged(caplog) == (["late"] if error else [])
    assert jobs._error.value == ""


def test_a_failed_clean_up_does_not_hide_the_error(caplog):
    def work(job):
        job.on_stop = fail(OSError("no clean-up"))
        raise ValueError("bad input")

    jobs = Jobs()
    with pytest.raises(ValueError, match="bad input"):
        jobs.run("Working", work)
    assert "bad input" in jobs._error.value
    assert logged(caplog) == ["no clean-up"]


def test_a_job_ends_even_if_the_page_is_broken(finish, caplog):
    jobs, seen = Jobs(), []

    def work(job):
        seen.append(job)
        jobs.report(job, 0.5)
        jobs._bar.observe(fail(OSError("no page")), "value")

    jobs.start("Working", work)
    finish()
    assert seen[0].finished.is_set()
    assert logged(caplog) == ["no page"]


class TestWithNoThreads:
    """As in a browser's Python, where starting one fails."""

    @pytest.fixture(autouse=True)
    def no_threads(self, monkeypatch):
        def refuse(_):
            raise RuntimeError("can't start new thread")

        monkeypatch.setattr("threading.Thread.start", refuse)

    def test_every_view_draws_and_answers(self):
        blind, image = (
            gsi.explore(gsi.datasets.nile()),
            gsi.explore(gsi.grid_fused_lasso(np.eye(2).repeat(3, 0).repeat(3, 1)), sigma=0.1),
        )
        click(blind._page.view.markers, 0)
        image._page.test_all.click()
        assert "p = 1.6e-20" in page_text(blind) and "4 of 4 confirmed" in page_text(image)
        assert "1 change confirmed" in page_text(gsi.explore(gsi.detect(gsi.datasets.nile())))
        assert len(gsi.teaching.peeking().draw(1)) == 301

    def test_long_work_stops_at_a_bound_and_can_be_continued(self, monkeypatch):
        clock = itertools.count(step=0.1)
        explorer = gsi.explore(gsi.datasets.nile(), gsi.Detector(lambda y: [28]))
        expected = explorer.selection.test(28).pvalue
        monkeypatch.setattr("time.monotonic", lambda: next(clock))
        click(explorer._page.view.markers, 0)
        assert "Testing stopped after 4 seconds" in explorer._jobs._pause_note.value
        assert explorer.results["is_bound"].tolist() == [True] and not explorer._jobs._error.value
        for _ in range(10):
            explorer._jobs.resume.click()
        assert explorer._jobs.label == "" and explorer.results["pvalue"].iloc[-1] == expected
        assert explorer.results["planned"].all()
