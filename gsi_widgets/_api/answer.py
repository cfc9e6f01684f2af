"""Put a selection's findings into sentences."""

from typing import Any

import pandas as pd

from .._guarantees.base import Guarantee
from .._guarantees.options import TestOptions
from .._messages import Message
from .._plots.answer import Answer
from .._structures.base import Change
from .._structures.series import SeriesStructure
from .._text import closed, counted, label_text, listing, pvalue_text
from .footing import Footing
from .tables import LOCATIONS

_MOST_SENTENCES = 30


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


def answer(
    footing: Footing,
    guarantee: Guarantee,
    table: pd.DataFrame,
    options: TestOptions,
    remarks: list[str],
    cost: str,
) -> Answer:
    """Return the answer for a summary. `remarks` go near the top, with any cautions.

    `cost` says what the automatic noise has cost.
    """
    structure, setup = guarantee.sample.structure, footing.setup
    changes, level = tested(guarantee, options), options.level
    confirmed = table.index[table["confirmed"]].tolist()
    # Of very many, the surest are told.
    told = sorted(sorted(confirmed, key=table["pvalue"].get)[:_MOST_SENTENCES])
    findings = [_finding(guarantee, changes[at].name, table.loc[at], options) for at in told]
    if len(confirmed) > len(told):
        findings.append(f"And {len(confirmed) - len(told):,} more, in the summary.")
    doubtful = [changes[at] for at in table.index[~table["confirmed"]][:9]]
    names = [
        "clusters {} and {}".format(*change.target)
        if structure.has_clusters
        else change.columns.get("first_after", change.target)
        for change in doubtful
    ]
    notes = list(guarantee.notes)
    if setup is not None:
        own = guarantee.tested_noise
        notes = [cost, setup.assumed(own), setup.outliers_text(), *structure.notes]
        notes += guarantee.provisos
        notes += own.remarks if own.source == "none" or guarantee.name != "simultaneous" else ()
    exact = setup is None or (setup.independent and guarantee.noise.diagonal)
    rough = "" if exact else " What was assumed is estimated, so this is approximate."
    count = (setup.structure if setup else structure).n
    noun = "difference" if structure.has_clusters else "change"
    found = headline(len(confirmed), len(table), noun)
    if structure.has_clusters and len(table):
        found += f", between {structure.describe(guarantee.model, options.tidy)}"
    return Answer(
        title=structure.name,
        headline=f"{found} ({counted(count, 'value')}, {100 * level:g}% confidence).",
        cautions=[*guarantee.cautions, *filter(None, remarks)],
        findings=findings,
        doubts=closed(f"Not confirmed, and so perhaps noise: {listing(names)}") if names else "",
        notes=[*filter(None, notes), f"Guarantee: {guarantee.name}. {guarantee.promise}{rough}"],
    )


def more_if_independent(more: int, allowances: list[str]) -> str:
    """Say what the automatic noise has cost, and what it took those changes for."""
    if more <= 0:
        return ""
    *others, last = allowances or ["chance wandering"]
    causes = f"{', '.join(others)} or {last}" if others else last
    return Message(
        f"Independent noise would confirm {more:,} more change{'s' * (more > 1)}, put down here "
        f"to {causes}. If you know better, use ⟦noise='independent'⟧."
    )


def where_text(structure: SeriesStructure, low: int, high: int) -> str:
    """Spell the range in which a change may lie."""
    first, last = (label_text(structure.labels[int(end)]) for end in (low, high))
    return first if low == high else f"{first} to {last}"


def misplaced(structure: SeriesStructure, location: int, low: int, high: int) -> str:
    """Say so if a change, as when placed by hand, is outside the range in which it may lie."""
    if low <= location <= high:
        return ""
    return (
        f"It is misplaced: the best place between its neighbours is "
        f"{where_text(structure, low, high)}."
    )


def _finding(guarantee: Guarantee, name: str, row: Any, options: TestOptions) -> str:
    structure = guarantee.sample.structure
    units, name = structure.units, name.removeprefix("the change ").removeprefix("of ")
    text = f"{name[0].upper()}{name[1:]}: {units.size_text(row['change'])}"
    if pd.notna(row["before"]):
        text += f", from {units.levels_text(row['before'], row['after'])}"
    interval = units.range_text(row["change_low"], row["change_high"])
    pvalue = pvalue_text(row["adjusted_pvalue"], bound=row["is_bound"])
    side = "one-sided " * (
        guarantee.name != "simultaneous" and not options.alternative and bool(row["sign"])
    )
    text += f" ({100 * options.level:g}% interval {interval}; {side}p {pvalue})."
    if isinstance(structure, SeriesStructure):
        low, high = row[list(LOCATIONS)]
        if elsewhere := misplaced(structure, row["location"], low, high):
            text += f" {elsewhere}"
        elif low < high:
            text += f" It may lie anywhere from {where_text(structure, low, high)}."
    return text
