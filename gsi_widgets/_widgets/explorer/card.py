"""The result card, as HTML. All of users' text is escaped here."""

import math
from collections.abc import Callable, Sequence
from html import escape

from scipy.special import ndtri

from ..._answers.events.overlay import Mark
from ..._answers.events.sentences import (
    date_of,
    doubt_text,
    misplaced,
    size_text,
    spelling_of,
    where_text,
)
from ..._answers.events.story import Story
from ..._core.results.result import Result
from ..._core.structures.series import SeriesStructure
from ..._messages import Option, worded
from ..._text import counted, pvalue_text
from ..exploration.record import Entry
from ..parts.still import live_only
from .density import density_svg

_VAGUE = 6.0  # times the width of an interval that ignores the selection

_WHY_VAGUE = (
    "The size cannot be pinned down. The data only just led to this model, and the test must set "
    "that evidence aside, so little is left to measure with."
)
_WHY_UNFINISHED = "The size cannot be pinned down until the test has run to its end."


def viewed_line(count: int, ever_viewed: int) -> str:
    """Say how many models a test conditions on. A planned one leaves out later views."""
    models = "the model" if count == 1 else f"the {counted(count, 'model')}"
    when = "have viewed" if count == ever_viewed else "had viewed by your first test"
    return f"Accounts for {models} you {when}."


def is_vague(entry: Entry) -> bool:
    """Say whether conditioning has left an interval that tells next to nothing."""
    if not entry.reading.abilities.conditions:
        return False
    sizes = entry.reading.sizes
    width, plain = (
        sizes.ci_high - sizes.ci_low,
        2 * ndtri((1 + entry.reading.level) / 2) * sizes.std_error,
    )
    return not (math.isfinite(width) and width <= _VAGUE * plain)


def card_html(
    entry: Entry,
    ever_viewed: int,
    bounds: tuple[int, int] | None,
    spell: Callable[[Option], str],
    name: str = "",
    percent: str = "",
    as_shift: str = "",
) -> str:
    """Return the card for a result or a running bound.

    `bounds` say where its change may lie, and `name` is what the analyst calls it. `as_shift`
    is its verdict, if it is a shift.
    """
    result, scene = entry.result, entry.plan.scene
    reading, abilities = entry.reading, scene.settings.abilities
    blind = abilities.conditions
    pvalue, *facts = (fact for fact in reading.facts() if fact[0] != "accounts for")
    elsewhere = ""
    if bounds is not None and isinstance(scene.structure, SeriesStructure):
        elsewhere = misplaced(scene.structure, reading.change.columns["location"], *bounds)
        facts.insert(-2, ("may lie at", where_text(scene.structure, *bounds)))
    vague = is_vague(entry)
    facts = [fact for fact in facts if not (blind and fact[0] == "naive")]
    folded = [
        fact
        for fact in facts
        if (vague and "interval" in fact[0]) or fact[0] in ("naive", "method")
    ]
    planned = ["Planned test."] * (not entry.reason)
    planned += [viewed_line(result.models_viewed, ever_viewed)] * blind
    terms = _quiet(planned) * (not abilities.allows_looking)
    # The page's heading has the notes on the data, and the verdict says why a test is exploratory.
    notes = [
        worded(note, spell)
        for note in result.notes
        if note not in scene.structure.notes and not (entry.reason and entry.reason in note)
    ]
    shown = facts_html(
        [fact for fact in facts if fact not in folded],
        "" if blind else pvalue[1],
        is_shift=bool(as_shift),
    )
    parts = [
        lead_html(f"{reading.headline()}{percent}", as_shift or _verdict(entry), name),
        f'<div class="gsi-card-body"><div>{_pair(result, pvalue[1]) * blind}{shown}</div>',
        f"{density_svg(result) if blind else ''}</div>",
        f"<div>{_WHY_UNFINISHED if result.is_bound else _WHY_VAGUE}</div>" * vague,
        f'<div class="gsi-caution">{escape(elsewhere)}</div>' * bool(elsewhere),
        _caution(entry, spell),
        terms,
        f'<details><summary class="gsi-quiet">Details</summary>{facts_html(folded)}',
        f"{_quiet(notes)}</details>",
    ]
    return f'<div class="gsi-card" role="status">{"".join(parts)}</div>'


def event_html(story: Story, mark: Mark, name: str) -> str:
    """Return the card for an event that is no row of the summary."""
    own, confidence = mark.finding, f"{100 * story.level:.6g}%"
    verdict = (
        f"Confirmed with {confidence} confidence." if own.confirmed else doubt_text(story, own)
    )
    facts = [
        (f"{confidence} interval", spelling_of(own).interval()),
        ("may lie at", where_text(story.structure, mark.earliest, mark.latest)),
    ]
    lead = lead_html(f"At {date_of(story, own.point)}: {size_text(story, own)}", verdict, name)
    rows = facts_html(facts, f"p {pvalue_text(own.pvalue)}", is_shift=own.verdict == "shift")
    return (
        f'<div class="gsi-card" role="status">{lead}<div class="gsi-card-body">{rows}</div></div>'
    )


def lead_html(change: str, verdict: str, name: str) -> str:
    """Return a card's first lines. The `verdict` is HTML."""
    named = f"{name}. " * bool(name)
    return f'<div class="gsi-lead"><b>{escape(named + change)}.</b></div><div>{verdict}</div>'


def _pair(result: Result, pvalue: str) -> str:
    """Set the TG p-value beside the naive one, since their difference is the point."""
    return (
        f'<div class="gsi-pair"><div><div class="gsi-pvalue">{escape(pvalue)}</div>'
        "TG test: valid, since it allows for the search that picked this.</div>"
        f'<div><div class="gsi-naive">p {escape(pvalue_text(result.naive_pvalue))}</div>'
        '<span class="gsi-quiet">Naive test: not valid, since it ignores that search.</span>'
        "</div></div>"
    )


def _quiet(notes: list[str]) -> str:
    return f'<div class="gsi-quiet">{escape(" ".join(notes))}</div>'


def episode_html(text: str) -> str:
    """Return a line for under a card, on the episode that its change is part of."""
    return f'<div class="gsi-episode">It is part of one episode. {escape(text)}</div>' * bool(text)


def tally_line(entries: Sequence[Entry]) -> str:
    """Say how many of a model's tests are confirmed."""
    count = f"{sum(entry.significant for entry in entries):,} of {len(entries):,}"
    if any(entry.reason for entry in entries):
        return f"{count} would be confirmed, had the tests been planned"
    return f"{count} confirmed"


def tally_html(entries: Sequence[Entry], spell: Callable[[Option], str]) -> str:
    """Return the card that follows the tests of a whole model."""
    level = 100 * entries[0].plan.scene.settings.level
    cautions = "".join(
        _caution(own, spell) for own in {each.result.caution: each for each in entries}.values()
    )
    return (
        f'<div class="gsi-card" role="status"><div class="gsi-pvalue">{tally_line(entries)}</div>'
        f"With {level:.6g}% confidence, allowing for the search and for the number of tests. "
        f"{live_only('Click a row or a marker for its result.')}{cautions}</div>"
    )


def without_reason(caution: str, reason: str) -> str:
    """Take from a caution the reason why tests are exploratory, which the page gives itself."""
    return caution.replace(f"These tests are exploratory, because {reason}.", "").strip()


def _caution(entry: Entry, spell: Callable[[Option], str]) -> str:
    result = entry.result
    # In the open explorer, any caution is already at the top of the page.
    if not result.caution or entry.reading.abilities.allows_looking:
        return ""
    text = without_reason(worded(result.caution, spell), entry.reason)
    return f'<div class="gsi-caution">{escape(text)}</div>' * bool(text)


def facts_html(
    facts: Sequence[tuple[str, str]], pvalue: str = "", *, is_shift: bool = False
) -> str:
    """Return a card's table of figures, under any p-value."""
    # A shift's verdict quotes a p-value of its own, from which this one must be told apart.
    test = "Test for suddenness" if is_shift else "Test"
    cells = [(test, f'<span class="gsi-pvalue">{escape(pvalue)}</span>')] * bool(pvalue)
    cells += [(name.capitalize(), escape(value)) for name, value in facts]
    rows = (f"<tr><th>{escape(name)}</th><td>{value}</td></tr>" for name, value in cells)
    return f"<table>{''.join(rows)}</table>"


def _verdict(entry: Entry) -> str:
    """Read the adjusted p-value aloud, at the level chosen."""
    result, level = entry.result, entry.plan.scene.settings.level
    several = (
        " and for the model's other tests"
        if result.adjusted_pvalue not in (None, result.pvalue)
        else ""
    )
    confidence = f"with {100 * level:.6g}% confidence"
    terms = f"{confidence}, allowing for the search{several}"
    if (way := entry.reading.way_tested) not in (None, "down" if result.change < 0 else "up"):
        terms = f"as a change {way}, the direction tested, {terms}"
    why = escape(f"Exploratory, because {entry.reason}. ") * bool(entry.reason)
    if not entry.significant:
        if entry.reading.abilities.allows_looking:
            return "Not confirmed: it could be noise."
        return why + (
            "Not settled yet." if result.is_bound else f"Not confirmed {terms}. It could be noise."
        )
    if entry.reason:
        return f"{why}Treat it as a lead. If planned, it would be confirmed {terms}."
    if entry.reading.abilities.allows_looking:
        return f"Confirmed {confidence}."
    return f"Confirmed {terms}."
