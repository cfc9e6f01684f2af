"""The lines that say what was found, and why its tests are valid."""

from collections.abc import Callable, Sequence
from html import escape

from ..._answers.events.overlay import Mark
from ..._answers.regions.sentences import regions_headline
from ..._answers.text.assumptions import assumed_text
from ..._answers.text.findings import headline
from ..._core.results.region import Region
from ..._messages import Option, worded
from ..exploration.record import Entry, Record
from ..parts.still import live_only
from .card import tally_line, viewed_line

_WHY_VALID = {
    "conditional": (
        "The data stay hidden, so that your choice cannot bias a test. "
        + live_only("Test first, and press “Reveal data” last.")
    ),
    "simultaneous": (
        "The tests allow for every change that you could have picked. "
        + live_only("So look and edit freely.")
    ),
    "split": (
        "You see a jittered copy, and the tests use the part that it holds back. "
        + live_only("So finish editing before the first test.")
    ),
}
_TOO_LATE_TO_EDIT = (
    "You have seen a result or the data, so after any edit the tests will be exploratory."
)


def finding_html(
    record: Record,
    hint: str,
    tested: Sequence[Entry],
    marks: Sequence[Mark],
    cautions: Sequence[str],
    regions: Sequence[Region],
) -> str:
    """Return what was found, and what to do next.

    `tested` are the finished tests of the model on show that are to be counted, and `marks`
    and `regions` are its events.
    """
    scene = record.scene
    assert scene is not None and scene.choice.model is not None
    found = scene.structure.describe(scene.choice.model, scene.settings.tidy)
    if scene.settings.abilities.allows_looking:
        verdicts = [(entry.result.target, entry.confirmed) for entry in tested]
        verdicts += [
            (own.location, own.finding.confirmed) for own in marks if not own.finding.is_tabled
        ]
        breaks = {at for at, sure in verdicts if sure}
        shifts = {own.location for own in marks if own.finding.is_shift} - breaks
        found = headline(len(breaks), len(dict(verdicts)), shifts=len(shifts))
    elif regions:
        found = regions_headline(regions)
    elif record.revealed and scene.analysis.scan is not None:
        found = f"No region differs from the rest of the map. {found}"
    elif len(tested) == len(scene.changes) > 1:
        found = f"{tally_line(tested)}. {found}"
    warned = _cautions_html(cautions)
    return f'<div class="gsi-status"><b>{escape(found)}.</b> {live_only(hint)}{warned}</div>'


def terms_html(
    record: Record, on_card: Entry | None, cautions: Sequence[str], spell: Callable[[Option], str]
) -> str:
    """Return the terms of a new test, without those that the card gives for the test on it."""
    scene, plan = record.scene, record.plan()
    assert scene is not None
    abilities, assumptions = scene.settings.abilities, scene.analysis.assumptions
    if plan.reason:
        said = on_card is not None and on_card.reason == plan.reason
        terms = [escape(f"New tests are exploratory, because {plan.reason}.")] * (not said)
    elif abilities.holds_back and record.is_committed:
        terms = [*["This model's tests are planned."] * (on_card is None), _TOO_LATE_TO_EDIT]
    else:
        terms = [_WHY_VALID[scene.settings.guarantee]]
    if plan.reason and record.revealed and scene.analysis.scan is not None:
        terms.append("The verdicts on the regions stay valid.")
    if abilities.conditions and on_card is None:
        terms.append(viewed_line(len(plan.viewed), len(record.viewed)))
    noise, assumed, cost = scene.inquiry.guarantee.tested_noise, "", ""
    if assumptions is not None:
        cost = worded(scene.inquiry.cost_of_auto, spell)
        text = escape(assumed_text(assumptions, scene.inquiry.guarantee.terms))
        assumed = f'<details class="gsi-quiet"><summary>What was assumed</summary>{text}</details>'
    elif noise.source != "given" and abilities.conditions:
        # The value stays hidden: a test with sigma unknown could not allow for its being seen.
        terms.append("Sigma is unknown." if noise.unknown else "Sigma is estimated.")
    elif noise.source != "given":
        terms.append(f"Sigma is estimated as {noise.scale:.4g}.")
    return (
        f'<div class="gsi-terms">{_cautions_html(cautions)}'
        f'<div class="gsi-quiet">{" ".join(terms)}</div>'
        f'<div class="gsi-quiet">{escape(cost)}</div>{assumed}</div>'
    )


def explanation_html(sentences: Sequence[str]) -> str:
    """Return what is said of any effects and coefficients."""
    lines = "".join(f"<div>{escape(each)}</div>" for each in sentences)
    return lines and f'<div class="gsi-episode">{lines}</div>'


def _cautions_html(cautions: Sequence[str]) -> str:
    return "".join(f'<div class="gsi-caution">{escape(each)}</div>' for each in cautions)
