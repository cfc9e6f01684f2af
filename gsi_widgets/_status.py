"""A line on standard error that says what long work is doing, and for how long it has run."""

import sys
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar, copy_context
from threading import Event, Thread

DELAY = 1.0  # seconds; quicker work shows no line and no bar
_REFRESH = 0.25


class _Line:
    """Drawn by a thread, so that it keeps time through a long call into a library."""

    def __init__(self, stage: str, *, shown: bool) -> None:
        self.stage, self._start, self._ended = stage, time.monotonic(), Event()
        # ipykernel sends output to the right cell only in the context of its request.
        self._thread = Thread(target=copy_context().run, args=(self._draw,), daemon=True)
        if shown:
            with suppress(RuntimeError):  # A kernel in the browser has no threads.
                self._thread.start()

    def close(self) -> None:
        self._ended.set()
        if self._thread.is_alive():
            self._thread.join()

    def _draw(self) -> None:
        if self._ended.wait(DELAY):
            return
        from tqdm import tqdm

        def text() -> str:
            return f"{self.stage} ({tqdm.format_interval(time.monotonic() - self._start)})"

        with tqdm(desc=text(), bar_format="{desc}", leave=False, file=sys.stderr) as line:
            while not self._ended.wait(_REFRESH):
                line.set_description_str(text())


_line: ContextVar[_Line | None] = ContextVar("status_line", default=None)


@contextmanager
def status(stage: str, *, shown: bool = True) -> Iterator[None]:
    """Show a line while some work runs. Within other such work, the outermost decides."""
    if _line.get() is not None:
        yield
        return
    token = _line.set(line := _Line(stage, shown=shown))
    try:
        yield
    finally:
        _line.reset(token)
        line.close()


def end_status() -> None:
    """End any line early, to make room for a bar."""
    if (line := _line.get()) is not None:
        line.close()


def no_status() -> AbstractContextManager[None]:
    """Show no line within. It is for work whose progress is shown in another way."""
    return status("", shown=False)


def announce(stage: str, share: float | None = None) -> None:
    """Say what the work is doing now, and how much of that stage is done."""
    if (line := _line.get()) is not None:
        line.stage = stage if share is None else f"{stage}: {share:.0%}"
