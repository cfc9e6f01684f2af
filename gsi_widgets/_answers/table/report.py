"""The report of a table."""

from collections.abc import Callable, Hashable
from html import escape

from ..._cancel import checkpoint
from ..._data.inputs.columns import name_text
from ..._messages import Option
from ..._text import label_text, pvalue_text
from ..plots.picture import Picture
from ..text.answer import Answer
from ..text.report import figure_svg, page_html, table_html
from .answer import table_answer
from .findings import TableFindings
from .overview import Overview
from .overview_html import CSS, overview_html

_MOST_ROWS, _MOST_IN_FULL, _MOST_EVENTS = 50, 12, 500


def table_report(
    findings: TableFindings,
    overview: Overview,
    alone: Callable[[Hashable], tuple[Answer, Picture]],
    code: str,
    spell: Callable[[Option], str],
    title: str | None,
) -> str:
    """Return the page. `alone` gives a series' own answer and picture."""
    answer, count = table_answer(findings), len(findings.series)
    in_full, events = findings.ranked[:_MOST_IN_FULL], _event_rows(findings)
    body = [
        f"<style>{CSS}</style>{overview_html(overview, slice(_MOST_ROWS))}",
        f"<p>Of {count:,} series, these are the {_MOST_ROWS} in which most happened.</p>"
        * (count > _MOST_ROWS),
        answer.body_html(spell),
        table_html(
            _moment_rows(findings), "Shared changes", "In each, at least two series changed."
        ),
        table_html(
            events[:_MOST_EVENTS],
            "All events" if len(events) <= _MOST_EVENTS else f"The first {_MOST_EVENTS} events",
            "Each p-value allows for the search and for the number of series.",
        ),
        f"<h2>{'Each series' if count == len(in_full) else 'The leading series'} alone</h2>",
        "<p>These verdicts do not allow for the number of series.</p>" * (count > 1),
        *(_section(name, *alone(name), spell) for name in in_full),
    ]
    title = title or f"Changes in {count:,} series"
    return page_html(title, answer, "\n".join(body), code, spell)


def _section(
    name: Hashable, answer: Answer, picture: Picture, spell: Callable[[Option], str]
) -> str:
    checkpoint()
    figure = figure_svg(picture)
    return (
        f"<h3>{escape(name_text(name))}</h3>{escape(answer.headline)}{figure}"
        f"{answer.body_html(spell)}<details><summary>What was assumed of this series</summary>"
        f"{answer.notes_html(spell)}</details>"
    )


def _moment_rows(findings: TableFindings) -> list[dict[str, str]]:
    labels = findings.timeline.labels
    return [
        {
            "What": f"{own.kind.capitalize()} at {label_text(labels[own.move.location])}",
            "Series": ", ".join(map(name_text, findings.names_in(own))),
            "Confirmed": "yes" if findings.is_confirmed(own) else "no",
            "p-value": pvalue_text(own.move.pvalue).lstrip("= "),
        }
        for own in findings.moments
    ]


def _event_rows(findings: TableFindings) -> list[dict[str, str]]:
    rows = []
    for name in findings.ranked:
        columns = findings.series[name].events, findings.verdicts(name), findings.adjusted(name)
        rows += [
            {
                "Series": name_text(name),
                "At": event.label,
                "Change": event.phrase,
                "Confirmed": {"break": "yes", "shift": "real, maybe gradual"}.get(verdict, "no"),
                "p-value": pvalue_text(pvalue).lstrip("= "),
            }
            for event, verdict, pvalue in zip(*columns, strict=True)
        ]
    return rows
