"""Put a selection's findings into sentences."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._core.results.outcome import Outcome
from ..._core.structures.base import Change
from ..._core.structures.graph import GraphStructure
from ..._core.structures.units import Spelling
from ..._text import brief_pvalue_text, closed, counted, listing, rounded_text
from ..events.sentences import EXPLORATORY, Names, episodes_of, tell
from ..events.story import Story
from ..regions.sentences import GRADIENT, region_sentences, regions_headline
from ..tested import Tested
from .answer import Answer
from .assumptions import assumed_text, newest_text, outliers_text

_MOST_SENTENCES, _MOST_UNCONFIRMED = 30, 3
_LARGE_SHARE = 0.02  # of the variation


def headline(confirmed: int, tested: int, noun: str = "change", *, shifts: int = 0) -> str:
    """Say how many are confirmed, and how many more are `shifts`."""
    if not tested:
        return "No change found"
    if shifts and not confirmed:
        return f"{counted(shifts, f'real {noun}')}, which may have been gradual"
    if shifts:
        more = (
            f"{shifts:,} more that {'is' if shifts == 1 else 'are'} real but may have been gradual"
        )
        return f"{counted(confirmed, noun)} confirmed, and {more}"
    if confirmed == tested:
        return f"{counted(tested, noun)} confirmed"
    return (
        f"{confirmed:,} of {counted(tested, noun)} confirmed"
        if confirmed
        else f"No {noun} confirmed"
    )


def story_headline(story: Story) -> str:
    """Say how many of a series' events are confirmed, and in how many episodes."""
    events, episodes = story.events, episodes_of(story)
    confirmed = sum(event.confirmed for event in events)
    if shifts := sum(event.is_real for event in events) - confirmed:
        return headline(confirmed, len(events), shifts=shifts)
    if not confirmed and (large := sum(any(each.main for each in own) for own in episodes)):
        return f"No change confirmed, and {counted(large, 'main episode')} that could be noise"
    found = headline(confirmed, len(events) or len(story.doubtful))
    if not events and (slope := story.steady_slope):
        return f"{found}, beyond a steady {'rise' if slope > 0 else 'fall'}"
    grouped = confirmed and len(episodes) < len(events)
    return f"{found}, in {counted(len(episodes), 'episode')}" if grouped else found


def main_headline(tested: Tested, between: str = "") -> str:
    """Say in a few words what was found, for a title. `between` follows a count of borders."""
    if tested.story is not None:
        return story_headline(tested.story)
    outcomes = tested.summary.outcomes
    confirmed = sum(own.confirmed for own in outcomes)
    if not tested.tells_clusters:
        return regions_headline(tested.regions)
    borders = headline(confirmed, len(outcomes), "difference") + (between if outcomes else "")
    return regions_headline(tested.regions, borders)


def answer_of(tested: Tested, names: Names, cautions: Sequence[str], cost: str) -> Answer:
    """Return the answer. `cost` says what the automatic noise has cost."""
    summary, story, terms, assumed = tested.summary, tested.story, tested.terms, tested.assumptions
    structure, options = summary.structure, summary.options
    if story is None:
        found, sentences, doubtful = _of_summary(tested)
    else:
        one_sided = not terms.abilities.allows_looking and not options.alternative
        found, sentences = story_headline(story), tell(story, names, one_sided=one_sided)
        doubtful = [story.structure.axis.label(own.point) for own in story.doubtful]
    notes, remarks, method = list(terms.notes), list[str](), list[str]()
    guarantee = f"Guarantee: {terms.name}. {terms.promise}"
    if assumed is None:
        notes.append(guarantee)
    else:
        notes = [assumed_text(assumed, terms), *structure.notes, *terms.provisos]
        # On a map, an outlier may be the very place that the reader is looking for.
        (remarks if structure.has_clusters else method).append(outliers_text(assumed))
        if assumed.is_estimated or not terms.noise.diagonal:
            guarantee += " What was assumed is estimated, so this is approximate."
        (notes if structure.has_clusters else method).append(guarantee)
    if not all(own.confirmed for own in tested.regions):
        remarks.insert(0, GRADIENT)
    if lead := newest_text(assumed):
        found = f"{lead} {found.replace('No change found', 'No earlier change found')}"
    if doubtful and terms.is_exploratory:
        remarks.append(closed(f"Exploratory, and so not confirmed: {listing(doubtful)}"))
    elif doubtful:
        remarks.append(closed(f"Not confirmed, and so perhaps noise: {listing(doubtful)}"))
    if terms.is_by_hand:
        remarks.append("This model was edited by hand.")
    count = counted((assumed.structure if assumed else structure).n, "value")
    return Answer(
        title=structure.name,
        headline=f"{found} ({count}, {100 * options.level:g}% confidence).",
        cautions=[*terms.cautions, *filter(None, cautions)],
        findings=sentences,
        remarks=[*filter(None, (*remarks, cost))],
        notes=[*filter(None, notes)],
        method=[*filter(None, method)],
    )


def _of_summary(tested: Tested) -> tuple[str, list[str], list[Any]]:
    """Return the headline, the sentences, and the names of the unconfirmed differences."""
    summary = tested.summary
    structure, changes, outcomes = summary.structure, summary.changes, summary.outcomes
    confirmed = [at for at, own in enumerate(outcomes) if own.confirmed]
    rest = [at for at, own in enumerate(outcomes) if not own.confirmed]
    # Of very many, the surest are told.
    told = sorted(sorted(confirmed, key=lambda at: outcomes[at].pvalue)[:_MOST_SENTENCES])
    findings = [_difference(tested, changes[at].name, outcomes[at]) for at in told]
    if len(confirmed) > len(told):
        findings.append(f"And {len(confirmed) - len(told):,} more, in the summary.")
    if not isinstance(structure, GraphStructure):
        found = headline(len(confirmed), len(outcomes))
        # In a regression, a target is a column and a place.
        names = (own.name if isinstance(own.target, tuple) else own.target for own in changes)
        return found, findings, [own for at, own in enumerate(names) if not outcomes[at].confirmed]
    between = f", between {structure.describe(summary.model, summary.options.tidy)}"
    findings += region_sentences(structure, tested.regions, summary.options.level)
    if not tested.tells_clusters:
        return main_headline(tested), findings, []
    sizes = {at: min(changes[at].columns[f"size_{side}"] for side in "ab") for at in rest}
    widest = sorted(sorted(rest, key=lambda at: -sizes[at])[:_MOST_UNCONFIRMED])
    large = {at: text for at in widest if (text := _unconfirmed(tested, changes[at]))}
    findings += large.values()
    pairs: list[Any] = [changes[at].target for at in rest if at not in large][:9]
    doubtful = ["clusters {} and {}".format(*own) for own in pairs]
    return main_headline(tested, between), findings, doubtful


def _unconfirmed(tested: Tested, change: Change) -> str:
    """Describe two regions by their plain means, if they account for a good share of the values."""
    summary, y, noise = tested.summary, tested.y, tested.terms.noise
    structure = summary.structure
    sides = structure.question(summary.model, change.target, "segment", summary.options.tidy).sides
    assert sides is not None
    weights = np.ones(len(y)) if noise.weights is None else noise.weights
    means = np.array([np.average(y[own], weights=weights[own]) for own in sides])
    explained = np.ptp(means) ** 2 / sum(1 / weights[own].sum() for own in sides)
    if explained < _LARGE_SHARE * (weights @ (y - np.average(y, weights=weights)) ** 2):
        return ""
    means = structure.units.mean(means) * structure.units.among
    first, second = (rounded_text(own, np.ptp(means)) for own in means)
    cause = "Values that vary this smoothly" if noise.field else "Noise"
    verdict = f"Not confirmed. {cause} could do that with no real border."
    if tested.terms.is_exploratory:
        verdict = EXPLORATORY
    goes = f"the mean goes from {first} to {second}{structure.units.among_text}"
    return f"{_subject(change.name)}: {goes}. {verdict}"


def _subject(name: str) -> str:
    name = name.removeprefix("the change ").removeprefix("of ")
    if name.startswith("in "):
        return f"The coefficient of {name.removeprefix('in ')}"
    return name[0].upper() + name[1:]


def _difference(tested: Tested, name: str, own: Outcome) -> str:
    options = tested.summary.options
    spelling = Spelling(tested.summary.structure.units, own.change, own.change_low, own.change_high)
    text = f"{_subject(name)}: {spelling.size()}"
    if tested.terms.noise.field is not None:
        text += " at the border"
    if not math.isnan(own.before):
        text += f", from {spelling.levels(own.before, own.after)}"
    pvalue = brief_pvalue_text(own.adjusted_pvalue, bound=own.is_bound)
    side = "one-sided " if own.sign and not options.alternative else ""
    interval = f"{100 * options.level:g}% interval: {spelling.interval()}"
    return f"{text}. Confirmed ({interval}; {side}p {pvalue})."
