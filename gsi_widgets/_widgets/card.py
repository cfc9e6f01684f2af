"""The result card and the table of tests, as HTML. All of users' text is escaped here."""

from collections.abc import Iterable
from html import escape

from .._exploration.record import Entry
from .._text import counted, number_text, pvalue_text
from .density import density_svg

_HEADINGS = ("Test", "Change", "Interval", "p-value", "Adjusted", "Rule", "Status")


def viewed_line(count: int, ever_viewed: int) -> str:
    """Say how many models a test conditions on. A planned one leaves out later views."""
    models = "the model" if count == 1 else f"the {counted(count, 'model')}"
    when = "have viewed" if count == ever_viewed else "had viewed by your first test"
    return f"Accounts for {models} you {when}."


def card_html(entry: Entry, ever_viewed: int) -> str:
    """Return the card for a result or a running bound."""
    result, level = entry.result, entry.plan.scene.settings.level
    pvalue, *facts = result._facts(level)
    rows = "".join(
        f"<tr><th>{escape(name[0].upper() + name[1:])}</th><td>{escape(value)}</td></tr>"
        for name, value in facts
        if name != "accounts for"
    )
    status = f"Exploratory, because {entry.reason}." if entry.reason else "Planned test."
    notes = " ".join((status, viewed_line(result.models_viewed, ever_viewed), *result.notes))
    caution = f'<div class="gsi-caution">{escape(result.caution)}</div>' if result.caution else ""
    return (
        '<div class="gsi-card" role="status">'
        f"<div><b>{escape(result._headline())}.</b> {_verdict(entry)}</div>"
        f'<div class="gsi-card-body"><div><div class="gsi-pvalue">{escape(pvalue[1])}</div>'
        f"<table>{rows}</table></div>{density_svg(result)}</div>"
        f'{caution}<div class="gsi-quiet">{escape(notes)}</div></div>'
    )


def table_row_html(entry: Entry) -> str:
    """Return one test's row of the table."""
    result, settings = entry.result, entry.plan.scene.settings
    low, high = result.change_interval(settings.level)

    def short(pvalue: float | None) -> str:
        return "none" if pvalue is None else pvalue_text(pvalue, bound=result.is_bound).lstrip("= ")

    cells = (
        result._change.name.removeprefix("the "),
        result._size_text(),
        f"{number_text(low)} to {number_text(high)} ({100 * settings.level:g}%)",
        short(result.pvalue),
        short(result.adjusted_pvalue),
        repr(settings.stop),
    )
    status = "exploratory" if entry.reason else "planned"
    return (
        f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}"
        f'<td title="{escape(entry.reason)}">{status}</td></tr>'
    )


def table_html(rows: Iterable[str]) -> str:
    """Return the table of tests, given its rows."""
    head = "".join(f"<th>{heading}</th>" for heading in _HEADINGS)
    return f'<div class="gsi-table"><table><tr>{head}</tr>{"".join(rows)}</table></div>'


def _verdict(entry: Entry) -> str:
    """Read the adjusted p-value aloud, at the level chosen."""
    result, alpha = entry.result, 1 - entry.plan.scene.settings.level
    pvalue = result.pvalue if result.adjusted_pvalue is None else result.adjusted_pvalue
    several = " and for the model's other tests" if pvalue != result.pvalue else ""
    terms = f"at the {100 * alpha:.6g}% level, allowing for the search{several}"
    if result._way_tested() not in (None, "down" if result.change < 0 else "up"):
        terms = f"as a change {result._way_tested()}, the direction tested, {terms}"
    if pvalue > alpha:
        return (
            "Not settled yet."
            if result.is_bound
            else f"It could be noise: not significant {terms}."
        )
    if entry.reason:
        return f"Treat it as a lead: only if planned would it be significant {terms}."
    return f"It is significant {terms}."
