"""`detect` for a table: each series alone, and then all of them together."""

import copy
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._answers.table.findings import Digest, TableFindings
from .._answers.text.assumptions import newest_text
from .._data.inputs.columns import name_text
from .._data.inputs.known import is_period, listed_dates, point_of
from .._data.inputs.series import INDEX_IS_TIME, READER_NOTES, as_series, with_packed_dates
from .._data.tables.rows import Member, table_rows
from .._intervention.panel.moments import JointSearch
from .._intervention.panel.timeline import Timeline, timeline_of
from .._intervention.panel.trace import (
    DatedChange,
    Trace,
    automatic_parts,
    independent_parts,
    moves_of,
    trace_of,
)
from .._intervention.series.kinds import BY_DEGREE
from .._messages import Message
from .._status import status
from .._text import closed, label_text, listing
from .._types import Floats
from .detect_one import detect_one
from .detect_options import CHANGES, DetectOptions
from .inquiry import Inquiry
from .many import Failure, Watcher, run_each
from .selection import Detection
from .table_inquiry import TableInquiry
from .table_selection import TableSelection

_FEWEST = 4  # values in a composite
_HARDLY_OVERLAP = "The series hardly overlap in time, so no shared change was tested."
_DIFFERENT_TIMES = (
    "The series were read at different times, which hardly overlap. So a shared change was not "
    "tested, unless two series each show it alone."
)


def _is_one_column(table: Any) -> bool:
    return isinstance(table, pd.Series | pd.DataFrame) and table.size == len(table)


def detect_table(
    table: Any, options: DetectOptions, n_jobs: int | None, progress: Watcher
) -> Detection | TableSelection:
    """Return the answer for a frame or a groupby. A frame may hold just one series."""
    rows = table_rows(table, options.companions)
    members = rows.members()
    if len(members) == 1 and not rows.groups:
        _, y, arguments = members[0]
        y.attrs[READER_NOTES] = rows.notes
        y.name = table.name if isinstance(table, pd.Series) else y.name
        if _is_one_column(table) and y.index.is_monotonic_increasing:
            y, arguments = table, {}  # It is labelled by the whole of its MultiIndex.
        with status("Fitting", shown=progress is True):
            return Detection(detect_one(y, replace(options, **arguments), progress=bool(progress)))
    _check_for_table(options, members[0])
    alpha = 1 - options.level
    work = partial(_analyse_alone, options, alpha / len(members))
    outcomes = run_each(work, [(own,) for own in members], n_jobs, progress)
    by_name = dict(zip((own.name for own in members), outcomes, strict=True))
    done = {name: own for name, own in by_name.items() if not isinstance(own, Failure)}
    failures = {name: own.reason for name, own in by_name.items() if isinstance(own, Failure)}
    if not done:
        name, reason = next(iter(failures.items()))
        raise ValueError(f"No series could be analysed. For {name_text(name)}: {reason}")

    traces = [own.trace for own in done.values()]
    timeline = timeline_of([own.labels for own in traces])
    known, notes = _known_places(options.known, done, timeline)
    search = JointSearch(
        traces, timeline, partial(_analyse_composite, options, timeline.labels, known), alpha
    )
    with status("Looking for shared changes", shown=progress is True):
        moments = search.moments()
    if len(traces) > 1 and not search.panels:
        notes.append(_DIFFERENT_TIMES if search.coverage.overlaps else _HARDLY_OVERLAP)
    series = {name: own.digest for name, own in done.items()}
    findings = TableFindings(
        series, failures, timeline, moments, (*rows.notes, *notes), options.level
    )
    selections = {name: Detection(own.inquiry) for name, own in done.items()}
    return TableSelection(TableInquiry(findings, selections, list(by_name), options))


def _check_for_table(options: DetectOptions, member: Member) -> None:
    """Refuse what no test of a shared change allows for."""
    if options.change == "coefficients":
        raise ValueError(
            Message("⟦change='coefficients'⟧ is for one series, and this has several. Pick one.")
        )
    if any(is_period(own, member.y.index) for own in listed_dates(options.known)):
        raise ValueError(
            "A known period is for one series, and this has several. Pick one, or list the dates "
            "on which it began and ended."
        )


class _Alone(NamedTuple):
    """One series' answer. `known` has the row of each known date, or None if it has none."""

    inquiry: Inquiry
    digest: Digest
    trace: Trace
    known: list[int | None]


def _analyse_alone(options: DetectOptions, alpha: float, member: Member) -> _Alone:
    dates, rows = listed_dates(options.known), []
    if dates:
        # A series that starts late or stops early is analysed without the dates that it misses.
        order = CHANGES.index(options.change)
        axis = with_packed_dates(as_series(member.y, least=order + 2)[1])
        points = (point_of(date, axis, order, "known") for date in dates)
        rows = [None if point is None else axis.location(point) for point in points]
    covered = [date for date, row in zip(dates, rows, strict=True) if row is not None]
    found = detect_one(member.y, replace(options, **member.arguments, known=covered))
    story, analysis = found.story, found.analysis
    is_doubted = bool(found.guarantee.cautions or found.index_caution)
    digest = Digest.of(story, is_doubted=is_doubted, newest=newest_text(analysis.assumptions))
    if analysis.automatic is not None:
        parts = automatic_parts(analysis.automatic.fit)
    else:
        noise, moved = story.terms.noise, [own.point for own in story.moves]
        parts = independent_parts(story.structure, noise, story.adjusted, story.trend, moved)
    trace = trace_of(parts, story.structure.axis, story.moves, story.events, alpha)
    # A copy has none of the caches, which for a thousand series would fill the memory.
    return _Alone(copy.deepcopy(found), digest, trace, rows)


def _known_places(
    known: Any, done: Mapping[Hashable, _Alone], timeline: Timeline
) -> tuple[list[int], list[str]]:
    """Return where the known dates lie on the timeline, and notes on the series that miss one."""
    places, notes = [], []
    for at, date in enumerate(map(label_text, listed_dates(known))):
        rows = {name: own.known[at] for name, own in done.items()}
        own_places = zip(timeline.places, rows.values(), strict=True)
        if not (found := [int(own[row]) for own, row in own_places if row is not None]):
            raise ValueError(f"known has {date}, but no series has values on both sides of it.")
        places.append(min(found))
        if without := [name_text(name) for name, row in rows.items() if row is None]:
            notes.append(
                closed(f"With no values on one side, {date} is not tested in: {listing(without)}")
            )
    return places, notes


def _analyse_composite(
    options: DetectOptions,
    labels: pd.Index,
    known: list[int],
    values: Floats,
    planned: Sequence[DatedChange],
) -> list[DatedChange]:
    seen = np.flatnonzero(~np.isnan(values))
    if len(seen) < _FEWEST or not np.ptp(values[seen]):
        return []
    y = pd.Series(values, labels if labels.is_unique else None)
    y.attrs[INDEX_IS_TIME] = labels.is_monotonic_increasing
    change = options.change
    if planned:
        known = [move.location for move in planned]
        change = CHANGES[BY_DEGREE.index(planned[0].kind)]
    dates = [y.index[place] for place in known if seen[0] < place < seen[-2]]
    # Its series have been through their scales, their companions and their guarantee.
    plain = replace(options, log=False, guarantee=None, sigma=None, covariates=None, exposure=None)
    story = detect_one(y, replace(plain, change=change, known=dates)).story
    return moves_of(story.events, story.structure.axis)
