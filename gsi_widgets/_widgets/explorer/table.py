"""The table of tests, as HTML. All of users' text is escaped here."""

from collections.abc import Collection, Mapping, Sequence
from html import escape
from typing import NamedTuple

from ..._answers.events.sentences import date_of, spelling_of
from ..._answers.events.story import Story
from ..._core.results.finding import Finding
from ..._text import pvalue_text
from ..exploration.record import Entry
from .card import is_vague
from .differences import differences

_MOST_ROWS = 300
STATUS = {"break": "✓ confirmed", "shift": "≈ real, maybe gradual", "unclear": "not confirmed"}

# HTML cannot call the kernel, so a row moves the list of changes, which can.
_SELECT = (
    "const list = this.closest('.gsi').querySelector('.gsi-pick select'); list.selectedIndex = {}; "
    "list.dispatchEvent(new Event('change', {{bubbles: true}})); "
    "list.focus({{preventScroll: true}})"
)
_ADJUSTED = (
    "The adjusted p-value allows for the model's other tests as well, and decides the status."
)


class TestRow(NamedTuple):
    """`reason` says why its test is exploratory, or is empty."""

    cells: dict[str, str]
    confirmed: bool
    reason: str = ""


class TestTable:
    """Remembers each test's cells, since an interval takes a while to find."""

    def __init__(self) -> None:
        self._cells: dict[Entry, dict[str, str]] = {}

    def html(
        self,
        entries: Sequence[Entry],
        places: Mapping[Entry, int],
        others: Mapping[int, TestRow],
        shifted: Collection[Entry],
        *,
        live: bool,
    ) -> str:
        """Return the table. `places` has the position of each row in the list of changes.

        `others` are the rows of the events of other kinds, by their positions in that list.
        The `shifted` tests are of changes that are real, but not confirmed.
        """
        shown = entries[:_MOST_ROWS] if live else entries[-_MOST_ROWS:]
        self._cells = {entry: self._cells.get(entry) or _cells(entry) for entry in shown}
        settings = {
            plan: {"Settings": text} if text else {}
            for plan, text in differences(entry.plan for entry in shown).items()
        }
        status = {own: {"Status": STATUS["shift"]} for own in shifted}
        rows = [
            (
                places.get(own),
                TestRow(
                    cells | settings[own.plan] | status.get(own, {}), own.confirmed, own.reason
                ),
            )
            for own, cells in self._cells.items()
        ]
        if others:
            rows = sorted([*rows, *list(others.items())[:_MOST_ROWS]], key=lambda own: own[0] or 0)
        if not rows:
            return ""
        names = dict.fromkeys(name for _, row in rows for name in row.cells)
        body = "".join(
            f'<tr class="{"gsi-confirmed" * row.confirmed}"'
            + ("" if place is None else f' onclick="{_SELECT.format(place)}"')
            + f' title="{escape(row.reason)}">'
            + "".join(f"<td>{escape(row.cells.get(name, ''))}</td>" for name in names)
            + "</tr>"
            for place, row in rows
        )
        notes = [_ADJUSTED] * ("Adjusted" in names)
        notes += [f"The download has all {len(entries):,} tests."] * (len(shown) < len(entries))
        return (
            f'<div class="gsi-table{" gsi-newest" * (not live)}"><table>'
            f"<tr>{''.join(f'<th>{name}</th>' for name in names)}</tr>{body}</table></div>"
            f'<div class="gsi-quiet">{" ".join(notes)}</div>'
        )


def event_row(story: Story, finding: Finding) -> TestRow:
    """Return the row of an event that the summary does not have."""
    spelling = spelling_of(finding)
    cells = {
        "Status": STATUS[finding.verdict],
        "Test": f"{finding.kind.name} at {date_of(story, finding.point)}",
        "Change": spelling.size(),
        "Interval": f"{spelling.interval()} ({100 * story.level:g}%)",
        "p-value": pvalue_text(finding.pvalue).lstrip("= "),
    }
    return TestRow(cells, finding.confirmed)


def _cells(entry: Entry) -> dict[str, str]:
    result, settings = entry.result, entry.plan.scene.settings

    def short(pvalue: float | None) -> str:
        return "none" if pvalue is None else pvalue_text(pvalue, bound=result.is_bound).lstrip("= ")

    status = (
        "✓ confirmed" if entry.confirmed else "not settled" if result.is_bound else "not confirmed"
    )
    interval = f"{entry.reading.spelling.interval()} ({100 * settings.level:g}%)"
    cells = {
        "Status": "exploratory" if entry.reason else status,
        "Test": entry.reading.change.name.removeprefix("the "),
        "Change": entry.reading.size_text(),
        "Interval": "not pinned down" if is_vague(entry) else interval,
        "p-value": short(result.pvalue),
    }
    if not settings.abilities.allows_looking:
        cells |= {"Adjusted": short(result.adjusted_pvalue), "Rule": settings.stop._label}
    return cells
