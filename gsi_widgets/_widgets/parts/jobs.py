"""Run one piece of work at a time, off the event handler, with progress and Cancel.

Where there are no threads, work runs in the handler for a limited time, and can be continued.
"""

import logging
import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from html import escape
from threading import Event, RLock, Thread, current_thread
from typing import TypeVar

import ipywidgets as widgets

from ..._cancel import Cancelled, cancellable
from ..._messages import Option, worded
from ..._status import no_status
from .frontend import has_threads
from .still import LIVE_ONLY
from .style import button, row, set_visible

# A handler waits this long, so that quick work never flashes a progress bar.
_PATIENCE = 0.3

# With no threads, the seconds that work first gets. It starts afresh each time, so that doubles.
_FIRST_TURN = 4.0

# The search for a model has no bar: how far it has gone would tell something of y.
_SPINNER = '<i class="fa fa-spinner fa-spin"></i>'

# These carry a sentence for the user. Any other error is a fault of ours.
_EXPECTED = (ValueError, TypeError, ArithmeticError)

_log = logging.getLogger("gsi_widgets")

T = TypeVar("T")


class _Signal(Event):
    """Set by hand, or by the clock."""

    deadline = math.inf

    def is_set(self) -> bool:
        return super().is_set() or time.monotonic() > self.deadline


class Job:
    """A piece of work. It may touch the page only inside `current`."""

    def __init__(self, lock: RLock, label: str) -> None:
        self.label = label
        self.stopped, self.finished = _Signal(), Event()
        self.on_stop: Callable[[], None] = lambda: None
        self.thread: Thread | None = None
        self.shown: BaseException | None = None  # its error, if that reached the page
        self._lock = lock

    @contextmanager
    def current(self) -> Iterator[None]:
        """Hold the page, or raise `Cancelled` if newer work has replaced this."""
        with self._lock:
            # Out of time, work may still show what it has.
            if Event.is_set(self.stopped):
                raise Cancelled("The computation was cancelled.")
            yield


class Jobs:
    """Starts jobs, and shows their progress and their errors.

    Attributes
    ----------
    widget : Widget
        The progress bar, its Cancel button, and the line for errors.
    lock : RLock
        Held by whoever changes the page.
    """

    def __init__(self, spell: Callable[[Option], str] = str) -> None:
        self.lock, self._spell = RLock(), spell
        self._paused: tuple[str, Callable[[Job], object], float] | None = None
        self.active: Job | None = None
        self._bar = widgets.FloatProgress(max=1.0, layout={"width": "160px"})
        self._label = widgets.HTML()
        cancel = button("Cancel")
        cancel.on_click(lambda _: self.stop())
        self._busy = row(self._label, self._bar, cancel)
        self._error = widgets.HTML()
        self.resume, self._pause_note = button("Continue"), widgets.HTML()
        self.resume.on_click(lambda _: self._paused and self._run_inline(*self._paused))
        self._pause = row(self._pause_note, self.resume)
        self.widget = widgets.VBox([self._busy, self._pause, self._error])
        self._busy.add_class(LIVE_ONLY)
        set_visible(self._pause, False)
        set_visible(self._error, False)
        self._idle()

    def start(self, label: str, work: Callable[[Job], object]) -> None:
        """Run work in a thread, in place of any other. Errors go to the page, or the log."""
        if not has_threads():
            self._run_inline(label, work, _FIRST_TURN)
            return
        job = self._replace(label)

        def run() -> None:
            try:
                self._perform(job, work)
            except BaseException as error:  # A thread has no caller to tell.
                if not (isinstance(error, Cancelled) and job.stopped.is_set()):
                    _log_unless_explained(error, label, shown=error is job.shown)

        # ipykernel 7.0 can send a widget's update only in the context of a request.
        Thread(target=copy_context().run, args=(run,), daemon=True).start()
        if not job.finished.wait(_PATIENCE):
            self.report(job, None)

    def run(self, label: str, work: Callable[[Job], T]) -> T:
        """Run work here and now, in place of any other. Errors are shown and raised."""
        return self._perform(self._replace(label), work)

    def report(self, job: Job, share: float | None) -> None:
        """Show that a job is busy, and how far along it is if that is known."""
        with self.lock:
            if job is self.active:
                self._label.value = f'{_SPINNER} <span role="status">{escape(job.label)}…</span>'
                if share is not None:
                    self._bar.value = share
                set_visible(self._bar, share is not None or self._bar.value > 0)
                set_visible(self._busy, True)

    def stop(self) -> None:
        """Cancel the active job, if there is one."""
        with self.lock:
            if (job := self.active) is not None:
                job.stopped.set()
                self._idle()
                job.on_stop()

    @property
    def label(self) -> str:
        """What is running or waiting to be continued, if anything."""
        return job.label if (job := self.active) else self._paused[0] if self._paused else ""

    def wait(self, timeout: float | None = None) -> None:
        """Return when the active job has ended, or at once if it is the one that asks."""
        if (job := self.active) is not None and job.thread is not current_thread():
            job.finished.wait(timeout)
        elif self._paused is not None and timeout is None:
            self._run_inline(*self._paused[:2], math.inf)

    def show_error(self, error: Exception | None) -> None:
        """Put an error on the page as a sentence, or clear the last one."""
        text = "" if error is None else worded(error, self._spell)
        if error is not None and not isinstance(error, _EXPECTED):
            text = f"Something went wrong ({type(error).__name__}: {text})."
        self._error.value = text and f'<div class="gsi-error" role="alert">{escape(text)}</div>'
        set_visible(self._error, bool(text))

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Show what a handler raises, which would otherwise appear nowhere."""
        try:
            yield
        except Exception as error:
            _log_unless_explained(error, "A control", shown=_attempt(self.show_error, error))

    def _run_inline(self, label: str, work: Callable[[Job], object], seconds: float) -> None:
        job = self._replace(label)
        job.stopped.deadline = time.monotonic() + seconds
        try:
            self._perform(job, work)
        except Cancelled:
            if self.active is None and time.monotonic() > job.stopped.deadline:
                self._paused = label, work, 2 * seconds
                self._pause_note.value = (
                    f'<span role="status">{escape(label)} stopped after {seconds:g} seconds.</span>'
                )
                set_visible(self._pause, True)
        except Exception as error:
            _log_unless_explained(error, label, shown=error is job.shown)

    def _replace(self, label: str) -> Job:
        with self.lock:
            self._paused = None
            set_visible(self._pause, False)
            self.stop()
            self.show_error(None)
            self.active = Job(self.lock, label)
            return self.active

    def _perform(self, job: Job, work: Callable[[Job], T]) -> T:
        job.thread = current_thread()
        try:
            with cancellable(job.stopped), no_status():
                return work(job)
        except BaseException as error:
            with self.lock:
                if job is self.active:
                    _attempt(self.stop)
                    timed_out = (
                        isinstance(error, Cancelled) and time.monotonic() > job.stopped.deadline
                    )
                    if (
                        isinstance(error, Exception)
                        and not timed_out
                        and _attempt(self.show_error, error)
                    ):
                        job.shown = error
            raise
        finally:
            with self.lock:
                if job is self.active:
                    _attempt(self._idle)
            job.finished.set()

    def _idle(self) -> None:
        self.active = None
        set_visible(self._busy, False)
        set_visible(self._bar, False)
        self._bar.value, self._label.value = 0.0, ""


def _attempt(update: Callable[..., None], *arguments: object) -> bool:
    """Update the page, and say whether that worked. A failure must not mask the work's outcome."""
    try:
        update(*arguments)
    except Exception:
        _log.exception("The page could not be updated.")
        return False
    return True


def _log_unless_explained(error: BaseException, label: str, *, shown: bool) -> None:
    if not (shown and isinstance(error, _EXPECTED)):
        _log.error("%s failed.", label, exc_info=error)
