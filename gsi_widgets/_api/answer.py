"""Put a selection's findings into sentences."""

from typing import Any

import numpy as np
import pandas as pd

from .._answers.events.sentences import EXPLORATORY, Names, episodes_of, tell
from .._answers.events.story import Story
from .._answers.text.answer import Answer
from .._core.results.options import TestOptions
from .._core.structures.base import Change
from .._core.structures.units import Spelling
from .._guarantees.base import Guarantee
from .._text import brief_pvalue_text, closed, counted, listing, rounded_text
from .analysis import Analysis

_MOST_SENTENCES, _MOST_UNCONFIRMED = 30, 3
_LARGE_SHARE = 0.02  # of the variation


def tested(guarantee: Guarantee, options: TestOptions) -> list[Change]:
    """Return the change of each row of a summary."""
    changes = guarantee.sample.structure.changes(guarantee.model, options.tidy)
    return [change for change in changes if change.kept]


def headline(confirmed: int, tested: int, noun: str = "change") -> str:
    """Say how many are confirmed."""
    if not tested:
        return "No change found"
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
    if not confirmed and (large := sum(any(each.main for each in own) for own in episodes)):
        return f"No change confirmed, and {counted(large, 'main episode')} that could be noise"
    found = headline(confirmed, len(events) or len(story.doubtful))
    if not events and (slope := story.steady_slope):
        return f"{found}, beyond a steady {'rise' if slope > 0 else 'fall'}"
    grouped = confirmed and len(episodes) < len(events)
    return f"{found}, in {counted(len(episodes), 'episode')}" if grouped else found


def answer(
    analysis: Analysis,
    guarantee: Guarantee,
    findings: Story | pd.DataFrame,
    options: TestOptions,
    names: Names,
    remarks: list[str],
    cost: str,
) -> Answer:
    """Return the answer for a series' story, or for a graph's summary.

    `remarks` go near the top, with any cautions. `cost` says what the automatic noise has cost.
    """
    structure, assumed = guarantee.sample.structure, analysis.assumptions
    if isinstance(findings, Story):
        found, sentences, doubtful = _of_series(findings, options, names)
    else:
        found, sentences, doubtful = _of_graph(guarantee, findings, options)
    notes, lead, wild = list(guarantee.notes), "", ""
    if assumed is not None:
        own, lead = guarantee.tested_noise, assumed.newest_text()
        # An outlier may be the very place that the reader is looking for.
        wild = assumed.outliers_text() if assumed.mapped else ""
        notes = [assumed.text(guarantee), "" if wild else assumed.outliers_text(), *structure.notes]
        notes += guarantee.provisos
        notes += own.remarks if own.source == "none" or guarantee.name != "simultaneous" else ()
    exact = assumed is None or (
        not (assumed.automatic or assumed.mapped) and guarantee.noise.diagonal
    )
    rough = "" if exact else " What was assumed is estimated, so this is approximate."
    count = (assumed.structure if assumed else structure).n
    if lead:
        found = f"{lead} {found.replace('No change found', 'No earlier change found')}"
    doubt = (
        "Exploratory, and so not confirmed"
        if guarantee.spoilt
        else "Not confirmed, and so perhaps noise"
    )
    doubts = closed(f"{doubt}: {listing(doubtful)}")
    by_hand = "This model was edited by hand." * (not guarantee.choices[0].rule._repeatable)
    return Answer(
        title=structure.name,
        headline=f"{found} ({counted(count, 'value')}, {100 * options.level:g}% confidence).",
        cautions=[*guarantee.cautions, *filter(None, remarks)],
        findings=sentences,
        remarks=[*filter(None, (wild, doubts * bool(doubtful), by_hand, cost))],
        notes=[*filter(None, notes), f"Guarantee: {guarantee.name}. {guarantee.promise}{rough}"],
    )


def _of_series(
    story: Story, options: TestOptions, names: Names
) -> tuple[str, list[str], list[Any]]:
    """Return the headline, the sentences, and the labels of the changes that have no row."""
    doubtful = [story.structure.axis.label(own.point) for own in story.doubtful]
    one_sided = story.guarantee.name != "simultaneous" and not options.alternative
    return story_headline(story), tell(story, names, one_sided=one_sided), doubtful


def _of_graph(
    guarantee: Guarantee, table: pd.DataFrame, options: TestOptions
) -> tuple[str, list[str], list[Any]]:
    """Return the headline, the sentences, and the names of the unconfirmed differences."""
    structure, changes = guarantee.sample.structure, tested(guarantee, options)
    confirmed = table.index[table["confirmed"]].tolist()
    # Of very many, the surest are told.
    told = sorted(sorted(confirmed, key=table["pvalue"].get)[:_MOST_SENTENCES])
    findings = [_difference(guarantee, changes[at].name, table.loc[at], options) for at in told]
    if len(confirmed) > len(told):
        findings.append(f"And {len(confirmed) - len(told):,} more, in the summary.")
    rest = table.index[~table["confirmed"]]
    if not structure.has_clusters:
        return headline(len(confirmed), len(table)), findings, [changes[at].target for at in rest]
    smaller = table.loc[rest, ["size_a", "size_b"]].min(axis=1).astype(int)
    widest = sorted(smaller.nlargest(_MOST_UNCONFIRMED).index)
    large = {at: text for at in widest if (text := _unconfirmed(guarantee, changes[at], options))}
    findings += large.values()
    doubtful = [changes[at] for at in rest.difference(list(large))[:9]]
    found = headline(len(confirmed), len(table), "difference")
    if len(table):
        found += f", between {structure.describe(guarantee.model, options.tidy)}"
    return found, findings, ["clusters {} and {}".format(*own.target) for own in doubtful]


def _unconfirmed(guarantee: Guarantee, change: Change, options: TestOptions) -> str:
    """Describe two regions by their plain means, if they account for a good share of the values."""
    structure, y = guarantee.sample.structure, guarantee.sample.y
    sides = structure.question(guarantee.model, change.target, "segment", options.tidy).sides
    assert sides is not None
    weights = np.ones(len(y)) if guarantee.noise.weights is None else guarantee.noise.weights
    means = np.array([np.average(y[own], weights=weights[own]) for own in sides])
    explained = np.ptp(means) ** 2 / sum(1 / weights[own].sum() for own in sides)
    if explained < _LARGE_SHARE * (weights @ (y - np.average(y, weights=weights)) ** 2):
        return ""
    means = structure.units.mean(means)
    first, second = (rounded_text(own, np.ptp(means)) for own in means)
    cause = "Values that vary this smoothly" if guarantee.noise.field else "Noise"
    verdict = (
        EXPLORATORY
        if guarantee.spoilt
        else f"Not confirmed. {cause} could do that with no real border."
    )
    return f"{_subject(change.name)}: the mean goes from {first} to {second}. {verdict}"


def _subject(name: str) -> str:
    name = name.removeprefix("the change ").removeprefix("of ")
    return name[0].upper() + name[1:]


def _difference(guarantee: Guarantee, name: str, row: Any, options: TestOptions) -> str:
    units = guarantee.sample.structure.units
    spelling = Spelling(units, row["change"], row["change_low"], row["change_high"])
    text = f"{_subject(name)}: {spelling.size()}"
    text += " at the border" * (guarantee.noise.field is not None)
    if pd.notna(row["before"]):
        text += f", from {spelling.levels(row['before'], row['after'])}"
    pvalue = brief_pvalue_text(row["adjusted_pvalue"], bound=row["is_bound"])
    side = "one-sided " * (not options.alternative and bool(row["sign"]))
    interval = f"{100 * options.level:g}% interval: {spelling.interval()}"
    return f"{text}. Confirmed ({interval}; {side}p {pvalue})."
