"""Run a click's test, or all of a model's, and show each result or bound as it comes."""

import time
from collections.abc import Sequence
from typing import Any

from ..._core.algebra.errors import NotEstimable
from ..._core.results.result import Result
from ..exploration.record import Record
from ..parts.jobs import Job, Jobs
from ..views.view import Other
from .page import Page

_REFRESH = 0.25  # seconds between updates of the page during "Test all"


def run_tests(
    job: Job,
    jobs: Jobs,
    record: Record,
    page: Page,
    targets: Sequence[Any] | None,
    time_limit: float | None = None,
) -> list[Result]:
    """Test the targets, or with None all that the model offers."""
    with job.current():
        plan = record.plan()
        # A change of another kind is tested with the events, and `Selection.test` cannot name it.
        offered = [own for own in page.picker.targets if not isinstance(own, Other)]
        queue = offered if targets is None else targets
    results: list[Result] = []
    running: Result | None = None

    def flush() -> None:
        # A bound that was seen stays on record, even if its test is abandoned.
        if latest := running or (results[-1] if results else None):
            page.show_entry(record.add(plan, latest))
        page.show_table()

    def progress(bound: Result, share: float) -> None:
        nonlocal running
        with job.current():
            running = bound
            page.show_entry(record.glimpse(plan, bound))
            jobs.report(job, (len(results) + share) / len(queue))

    job.on_stop = flush
    shown = time.monotonic()
    for target in queue:
        try:
            result = record.run(plan, target, progress, time_limit)
        except NotEstimable as error:
            if targets is not None:
                raise
            jobs.show_error(error)
            continue
        with job.current():
            running = None
            results.append(result)
            record.add(plan, result)
            if time.monotonic() - shown > _REFRESH and len(results) < len(queue):
                flush()
                jobs.report(job, len(results) / len(queue))
                shown = time.monotonic()
    with job.current():
        flush()
        if targets is None:
            page.show_tally()
    return results
