"""The progress bar of a long test, or of all the tests of a summary."""

import sys
import time
from typing import Any, Self

from .._core.results.result import Result
from .._guarantees.base import Progress
from .._status import DELAY, end_status
from .._text import pvalue_text


class Bar:
    """Follows some tests as a `progress` argument asks: with a bar, a function, or not at all."""

    def __init__(self, progress: bool | Progress) -> None:
        self._progress, self._tests, self._done = progress, 1, 0
        self._start = time.monotonic()
        self._bar: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def expect(self, tests: int) -> None:
        """Take the number of tests, if there are several."""
        self._tests = tests

    def report(self, bound: Result, share: float) -> None:
        """Take the running bound of the test in hand."""
        if callable(self._progress):
            self._progress(bound, share)
        else:
            self._show(share, f"p {pvalue_text(bound.pvalue, bound=True)}")

    def advance(self) -> None:
        """Count a test as finished."""
        self._done += 1
        if not callable(self._progress) and self._done < self._tests:
            self._show(0.0, "")

    def _show(self, share: float, bound: str) -> None:
        if not self._progress or time.monotonic() - self._start < DELAY:
            return
        count = f"Test {self._done + 1:,} of {self._tests:,}" * (self._tests > 1)
        text = ", ".join(filter(None, (count, bound)))
        if self._bar is None:
            # The plain bar: tqdm.auto would load a widget library into the engine.
            from tqdm import tqdm

            end_status()
            form = "{l_bar}{bar}| {elapsed}" + "<{remaining}" * (self._tests > 1)
            self._bar = tqdm(
                desc=text, total=self._tests, bar_format=form, leave=False, file=sys.stderr
            )
        self._bar.set_description(text, refresh=self._tests == 1)
        self._bar.update(self._done + share - self._bar.n)
