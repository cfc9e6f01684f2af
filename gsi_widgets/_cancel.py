"""Let one thread stop another's long computation at a safe point."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

_signal: ContextVar[Event | None] = ContextVar("cancel_signal", default=None)


class Cancelled(Exception):
    """The computation was asked to stop."""


@contextmanager
def cancellable(signal: Event) -> Iterator[None]:
    """Make `checkpoint` raise in this thread once `signal` is set."""
    token = _signal.set(signal)
    try:
        yield
    finally:
        _signal.reset(token)


def checkpoint() -> None:
    """Raise `Cancelled` if this thread's work is no longer wanted."""
    signal = _signal.get()
    if signal is not None and signal.is_set():
        raise Cancelled("The computation was cancelled.")
