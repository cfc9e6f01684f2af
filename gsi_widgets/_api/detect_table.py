"""`detect` for a table: each series alone, and then all of them together."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from .._fitting.kinds import BEND
from .._inputs.frames import Member, members_of, name_text
from .._inputs.series import INDEX_IS_TIME, READER_NOTES
from .._shared.moments import JointSearch
from .._shared.timeline import timeline_of
from .._shared.trace import Move, Trace, moves_of, trace_of
from .._status import status
from .._types import Floats
from .detect_one import check_options, detect_one
from .many import Failure, Watcher, run_each
from .selection import Selection
from .table_findings import Analysed, TableFindings, analysed
from .table_selection import TableSelection

_FEWEST = 4  # values in a composite
# What a composite does not inherit, since its series have been through it.
_OF_COMPOSITE = {
    "log": False,
    "sigma": None,
    "covariates": None,
    "exposure": None,
    "guarantee": None,
}


def detect_table(
    table: Any, options: Mapping[str, Any], n_jobs: int | None, progress: Watcher
) -> Selection | TableSelection:
    """Return the answer for a frame or a groupby. A frame may hold just one series."""
    members = members_of(table, options["covariates"], options["exposure"])
    if len(members.series) == 1 and not members.grouped:
        _, y, arguments = members.series[0]
        y.attrs[READER_NOTES] = members.notes
        with status("Fitting", shown=progress is True):
            return detect_one(y, progress=bool(progress), **{**options, **arguments})
    check_options(options)
    alpha = 1 - options["level"]
    work = partial(_analyse_alone, options, alpha / len(members.series))
    outcomes = run_each(work, [(own,) for own in members.series], n_jobs, progress)
    by_name = dict(zip((own.name for own in members.series), outcomes, strict=True))
    done = {name: own for name, own in by_name.items() if not isinstance(own, Failure)}
    failures = {name: own for name, own in by_name.items() if isinstance(own, Failure)}
    if not done:
        name, failure = next(iter(failures.items()))
        raise ValueError(f"No series could be analysed. For {name_text(name)}: {failure.reason}")

    traces = [trace for _, trace in done.values()]
    timeline = timeline_of([own.labels for own in traces])
    analyse = partial(_analyse_composite, options, timeline.labels)
    with status("Looking for shared changes", shown=progress is True):
        moments = JointSearch(traces, timeline, analyse, alpha).moments()
    series = {name: own for name, (own, _) in done.items()}
    findings = TableFindings(series, failures, timeline, moments, members.notes, options["level"])
    return TableSelection(findings, list(by_name), options)


def _analyse_alone(
    options: Mapping[str, Any], alpha: float, member: Member
) -> tuple[Analysed, Trace]:
    found = detect_one(member.y, **{**options, **member.arguments})
    return analysed(found), trace_of(found._story, found._analysis.automatic, alpha)


def _analyse_composite(
    options: Mapping[str, Any], labels: pd.Index, values: Floats, planned: Sequence[Move]
) -> list[Move]:
    seen = np.flatnonzero(~np.isnan(values))
    if len(seen) < _FEWEST or not np.ptp(values[seen]):
        return []
    y = pd.Series(values, labels if labels.is_unique else None)
    y.attrs[INDEX_IS_TIME] = labels.is_monotonic_increasing
    own = {**options, **_OF_COMPOSITE}
    if planned:
        own["known"] = [
            y.index[move.location] for move in planned if seen[0] < move.location < seen[-2]
        ]
        own["change"] = "slope" if planned[0].kind == BEND.name else "level"
    return moves_of(detect_one(y, **own)._story)
