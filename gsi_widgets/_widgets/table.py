"""The table of tests, as HTML. All of users' text is escaped here."""

from collections.abc import Mapping, Sequence
from html import escape

from .._exploration.record import Entry
from .._text import pvalue_text
from .card import is_vague

_MOST_ROWS = 300

# HTML cannot call the kernel, so a row moves the list of changes, which can.
_SELECT = (
    "const list = this.closest('.gsi').querySelector('.gsi-pick select'); list.selectedIndex = {}; "
    "list.dispatchEvent(new Event('change', {{bubbles: true}})); "
    "list.focus({{preventScroll: true}})"
)
_ADJUSTED = (
    "The adjusted p-value allows for the model's other tests as well, and decides the status."
)


class Table:
    """Remembers each test's cells, since an interval takes a while to find."""

    def __init__(self) -> None:
        self._cells: dict[Entry, dict[str, str]] = {}

    def html(self, entries: Sequence[Entry], places: Mapping[Entry, int], *, live: bool) -> str:
        """Return the table. `places` has the position of each row in the list of changes."""
        if not entries:
            return ""
        shown = entries[:_MOST_ROWS] if live else entries[-_MOST_ROWS:]
        self._cells = {entry: self._cells.get(entry) or _cells(entry) for entry in shown}
        names = dict.fromkeys(name for cells in self._cells.values() for name in cells)
        rows = "".join(
            f'<tr class="{"gsi-confirmed" * entry.confirmed}"'
            + (f' onclick="{_SELECT.format(places[entry])}"' if entry in places else "")
            + f' title="{escape(entry.reason)}">'
            + "".join(f"<td>{escape(cells.get(name, ''))}</td>" for name in names)
            + "</tr>"
            for entry, cells in self._cells.items()
        )
        notes = [_ADJUSTED] * ("Adjusted" in names)
        notes += [f"The download has all {len(entries):,} tests."] * (len(shown) < len(entries))
        return (
            f'<div class="gsi-table{" gsi-newest" * (not live)}"><table>'
            f"<tr>{''.join(f'<th>{name}</th>' for name in names)}</tr>{rows}</table></div>"
            f'<div class="gsi-quiet">{" ".join(notes)}</div>'
        )


def _cells(entry: Entry) -> dict[str, str]:
    result, settings = entry.result, entry.plan.scene.settings

    def short(pvalue: float | None) -> str:
        return "none" if pvalue is None else pvalue_text(pvalue, bound=result.is_bound).lstrip("= ")

    status = (
        "✓ confirmed" if entry.confirmed else "not settled" if result.is_bound else "not confirmed"
    )
    interval = (
        f"{result._units.range_text(*result.change_interval(settings.level))} "
        f"({100 * settings.level:g}%)"
    )
    cells = {
        "Status": "exploratory" if entry.reason else status,
        "Test": result._change.name.removeprefix("the "),
        "Change": result._size_text(),
        "Interval": "not pinned down" if is_vague(result, settings.level) else interval,
        "p-value": short(result.pvalue),
    }
    if result.guarantee != "simultaneous":
        cells |= {"Adjusted": short(result.adjusted_pvalue), "Rule": settings.stop._label}
    return cells
