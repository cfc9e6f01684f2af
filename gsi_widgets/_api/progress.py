"""The progress bar of a long test."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from .._guarantees.base import Progress
from .._guarantees.result import Result
from .._text import pvalue_text

_DELAY = 2.0  # seconds; quicker work shows no bar


@contextmanager
def progress_bar(progress: bool | Progress) -> Iterator[Progress]:
    """Yield the callback that a `progress` argument asks for."""
    if callable(progress):
        yield progress
        return
    start = time.monotonic()
    bar = None

    def show(bound: Result, share: float) -> None:
        nonlocal bar
        if not progress or time.monotonic() - start < _DELAY:
            return
        if bar is None:
            # The plain bar: tqdm.auto would load a widget library into the engine.
            from tqdm import tqdm

            bar = tqdm(
                total=1.0, bar_format="{l_bar}{bar}| {elapsed}", leave=False, file=sys.stderr
            )
        bar.n = share
        bar.set_description(f"p {pvalue_text(bound.pvalue, bound=True)}")

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
