"""Put a table's findings into sentences."""

from collections.abc import Hashable

from ..._data.inputs.columns import name_text
from ..._intervention.panel.coincidences import Moment
from ..._text import brief_pvalue_text, closed, counted, listing
from ..events.sentences import SHIFT
from ..text.answer import Answer
from .findings import TableFindings

_MOST_MOMENTS, _MOST_SERIES, _MOST_FAILURES = 5, 8, 3


def table_headline(findings: TableFindings) -> str:
    """Say how many changes are shared, how many series changed, and how many failed."""
    found = _changes_text(findings)
    if not findings.failures:
        return found
    failed, count = len(findings.failures), len(findings.failures) + len(findings.series)
    return f"{failed:,} of {count:,} series could not be analysed. {found}"


def _changes_text(findings: TableFindings) -> str:
    shared = sum(map(findings.is_confirmed, findings.moments))
    changed = sum(bool(findings.confirmed(name).any()) for name in findings.series)
    count = len(findings.series)
    if not shared and not changed:
        if shifted := sum("shift" in findings.verdicts(name) for name in findings.series):
            return f"{shifted:,} of {count:,} series really changed, perhaps gradually"
        return f"No change confirmed in {count:,} series"
    own = f"{changed:,} of {count:,} series changed" if changed else ""
    if not shared:
        return f"{own}, with no shared change"
    moments = counted(shared, "shared change")
    return f"{own}, with {moments}" if own else f"{moments}, too small to confirm in any one series"


def table_answer(findings: TableFindings) -> Answer:
    """Return the shared changes, and then the largest event of each leading series."""
    moments = findings.weightiest_moments
    told = sorted(
        moments[:_MOST_MOMENTS], key=lambda own: (not findings.is_confirmed(own), own.move.location)
    )
    sentences = [_moment(findings, own) for own in told]
    if len(moments) > len(told):
        sentences.append(f"And {counted(len(moments) - len(told), 'other moment')}, in the table.")
    eventful = [name for name in findings.ranked if len(findings.series[name].events)]
    sentences += [_series(findings, name) for name in eventful[:_MOST_SERIES]]
    if rest := eventful[_MOST_SERIES:]:
        sentences.append(closed(f"And events in {len(rest):,} more: {_names(rest)}"))
    lists = {
        "The newest values lie far out, and may start a change, in": [
            name for name, own in findings.series.items() if own.newest
        ],
        "Read the warning in the answer for": [
            name for name, own in findings.series.items() if own.is_doubted
        ],
    }
    cautions = [closed(f"{lead}: {_names(names)}") for lead, names in lists.items() if names]
    method = (
        "Each series has its own noise, seasons and scale, and its own answer says what they are. "
        "The p-values here allow for the search and for the number of series, so a change that is "
        "confirmed alone may not be here. What was assumed is estimated, so this is approximate."
    )
    return Answer(
        title="",
        headline=f"{table_headline(findings)} ({100 * findings.level:g}% confidence).",
        cautions=[*_failures(findings), *cautions],
        findings=sentences,
        remarks=list(findings.notes),
        notes=[method],
    )


def _moment(findings: TableFindings, moment: Moment) -> str:
    verdict = "Confirmed" if findings.is_confirmed(moment) else "Not confirmed"
    pvalue = brief_pvalue_text(moment.move.pvalue)
    return f"{closed(findings.moment_text(moment))} {verdict} (p {pvalue})."


def _series(findings: TableFindings, name: Hashable) -> str:
    own, lead = findings.series[name], findings.leading_event(name)
    assert lead is not None
    text = f"{name_text(name)}, at {own.events[lead].label}: {own.events[lead].phrase}."
    if findings.confirmed(name)[lead]:
        text += f" Confirmed (p {brief_pvalue_text(findings.adjusted(name)[lead])})."
    elif findings.verdicts(name)[lead] == "shift":
        text += f" {SHIFT}."
    else:
        text += " Not confirmed."
    others = len(own.events) - 1
    return text + f" It has {counted(others, 'other event')}." * bool(others)


def _failures(findings: TableFindings) -> list[str]:
    failures = list(findings.failures.items())
    told = [
        f"{name_text(name)} could not be analysed: {reason}"
        for name, reason in failures[:_MOST_FAILURES]
    ]
    rest = [name for name, _ in failures[_MOST_FAILURES:]]
    return told + [closed(f"Nor could {len(rest):,} more: {_names(rest)}")] * bool(rest)


def _names(names: list[Hashable]) -> str:
    return listing(map(name_text, names))
