"""What `detect` says of tables: shared changes, and false claims among many series."""

from functools import partial

import numpy as np
from numpy.random import Generator

import gsi_widgets as gsi
from tests import table_cases

from ..paper.simulation import Record, Study
from ..speed.measure import print_table

_STEPS = {
    "0.5 sigma up, in all 20": [0.5] * 20,
    "0.5 sigma, up in 10 and down in 10": [0.5, -0.5] * 10,
    "3 sigmas in 2 of 20": [3.0] * 2 + [0.0] * 18,
    "3 sigmas in 1 of 20, which is not shared": [3.0] + [0.0] * 19,
}
_DRAWS = {2: 300, 20: 100, 200: 30}  # tables, by their number of series
_NEAR = 10  # points


def _stepped(steps: list[float], rng: Generator) -> Record:
    table, at = table_cases.stepped(steps, rng)
    shared = gsi.detect(table, progress=False).shared.query("confirmed")
    near = shared[(shared["location"] - at).abs() <= _NEAR]
    record: Record = {"found": bool(len(near)), "named": np.nan, "wrong": np.nan}
    if len(near):
        named, changed = set(near["series"].iloc[0]), set(np.flatnonzero(steps))
        record["named"] = len(named & changed) / len(changed)
        record["wrong"] = len(named - changed) / max(len(named), 1)
    return record


def shared_changes(study: Study) -> None:
    """Confirm a step that some of 20 series share, and name those series."""
    rows: list[tuple[str, ...]] = []
    for name, steps in _STEPS.items():
        shares = study.repeat(name, partial(_stepped, steps), full=100, quick=1).mean()
        rows.append((name, *("" if np.isnan(own) else f"{own:.0%}" for own in shares)))
    print_table(("Step", "Confirmed as shared", "Its series named", "Names that are wrong"), rows)


def _claims(kind: str, count: int, rng: Generator) -> Record:
    found = gsi.detect(table_cases.null_table(kind, count, rng), progress=False)
    return {"events": found.events["confirmed"].any(), "shared": found.shared["confirmed"].any()}


def table_noises(study: Study) -> None:
    """Count the tables with no change in which `events` or `shared` confirms one."""
    rows: list[tuple[str, ...]] = []
    for kind in table_cases.NULLS:
        counts = (
            study.repeat(f"{kind} {count}", partial(_claims, kind, count), full=full, quick=1).sum()
            for count, full in _DRAWS.items()
        )
        rows.append((kind, *(f"{own['events']}, {own['shared']}" for own in counts)))
    headings = (f"{count} series, of {full} tables" for count, full in _DRAWS.items())
    print_table(("False claims by `events`, `shared`", *headings), rows)


def _gappy_claim(pattern: str, known: bool, rng: Generator) -> Record:
    table, date = table_cases.gappy_null(pattern, rng, known=known)
    return {"shared": gsi.detect(table, known=date, progress=False).shared["confirmed"].any()}


def _weak_step(pattern: str, rng: Generator) -> Record:
    table, at = table_cases.stepped([0.7] * 16, rng)
    shared = gsi.detect(table.where(table_cases.observed(pattern, 16, rng)), progress=False).shared
    return {"found": (shared["confirmed"] & ((shared["location"] - at).abs() <= _NEAR)).any()}


def table_gaps(study: Study) -> None:
    """Count false claims of `shared`, and weak changes that it finds, where values are missing."""
    rows: list[tuple[str, ...]] = []
    for pattern in table_cases.PATTERNS:
        shares = [
            study.repeat(
                f"{pattern} {known}", partial(_gappy_claim, pattern, known), full=200, quick=1
            )
            for known in (False, True)
        ]
        shares.append(study.repeat(pattern, partial(_weak_step, pattern), full=50, quick=1))
        rows.append((pattern, *(f"{own.mean().item():.1%}" for own in shares)))
    print_table(("Values", "False claim", "With a known date", "Weak step found"), rows)
