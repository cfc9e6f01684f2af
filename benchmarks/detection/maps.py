"""What `detect` does on maps and images, with the noise that real ones have."""

from functools import partial

import numpy as np
from numpy.random import Generator

import gsi_widgets as gsi
from tests import map_cases, signals

from ..paper.simulation import Record, Study
from ..speed.measure import print_table

_FIRST_SEED = 100_000  # The method was developed on the first few hundred.
_COUNTS: dict[str, dict[str, float]] = {
    "Poisson, 30 cases in a typical area": {},
    "The same, with rates that scatter by 20%": {"spread": 0.2},
    "Poisson, 1 case in a typical area": {"typical": 1},
}


def _in_noise(noise: str, rng: Generator) -> Record:
    seed, record = int(rng.integers(_FIRST_SEED, 2**31)), {}
    for raised in (False, True):
        y, graph, inside = map_cases.draw(seed, noise, raised)
        record[str(raised)] = map_cases.verdict(found := gsi.detect(y, graph=graph), inside)
        if not raised:
            record["pointed"] = "noise='independent'" in repr(found)
    return record


def map_noises(study: Study) -> None:
    """Count false claims in each kind of noise, and how often a disc in it is confirmed."""
    rows: list[tuple[str, ...]] = []
    for noise in map_cases.NOISES:
        shares = study.repeat(noise, partial(_in_noise, noise), full=200, quick=1).mean()
        cells = (f"{shares[name]:.1%}" for name in ("False", "True", "pointed"))
        rows.append((noise.capitalize(), *cells))
    print_table(("Noise", "False claim", "Disc confirmed", "Pointed to independent noise"), rows)


def _faint(setting: tuple[str, int, float], noise: str, rng: Generator) -> Record:
    mean, graph = signals.objects(*setting, rng)
    found = gsi.detect(mean + rng.normal(size=mean.shape), graph=graph or "grid", noise=noise)
    labels, table = signals.labels_of(found.clusters, mean.shape), found.summary()
    pair = sorted(np.bincount(labels[own]).argmax() for own in (mean > 0, mean == 0))
    rows = table[(table["cluster_a"] == pair[0]) & (table["cluster_b"] == pair[1])]
    sure = bool(rows["confirmed"].any())
    told = sure or "noise='independent'" in repr(found)
    return {"Shown": pair[0] != pair[1], "Confirmed": sure, "Confirmed, or pointed to": told}


def faint_objects(study: Study) -> None:
    """Find the raised object of each graph, in white noise."""
    names = ["{} of {}, {} sigma".format(*setting).capitalize() for setting in signals.GRAPHS]
    rows: list[tuple[str, ...]] = []
    for noise, full in (("auto", 200), ("independent", 400)):
        shares = [
            study.repeat(name, partial(_faint, setting, noise), full=full, quick=1).mean()
            for name, setting in zip(names, signals.GRAPHS, strict=True)
        ]
        for score in shares[0].index if noise == "auto" else ["Confirmed"]:
            rows.append((f"{score}, {noise}", *(f"{own[score]:.1%}" for own in shares)))
    print_table(("", *names), rows)


def _of_counts(kind: str, raised: bool, rng: Generator) -> Record:
    cases, people, graph, inside = map_cases.counts(rng, raised, **_COUNTS[kind])
    on_map = map_cases.verdict(gsi.detect(cases, graph=graph, exposure=people), inside)
    order = np.argsort(inside, kind="stable")  # As a series, its last fifth is the doubled part.
    events = gsi.detect(cases[order], exposure=people[order]).events.query("confirmed")
    hit = signals.hits(events["location"], [int((~inside).sum())], 10) if raised else len(events)
    return {"map": on_map, "series": bool(hit)}


def rates(study: Study) -> None:
    """Analyse counts in populations that vary a hundredfold."""
    rows: list[tuple[str, ...]] = []
    for kind in _COUNTS:
        null, doubled = (
            study.repeat(kind, partial(_of_counts, kind, raised), full=200, quick=1).mean()
            for raised in (False, True)
        )
        cells = (f"{own[way]:.1%}" for way in ("map", "series") for own in (null, doubled))
        rows.append((kind, *cells))
    headings = "Map: false claim", "Doubled rate confirmed", "Series: false claim", "Confirmed"
    print_table(("Counts", *headings), rows)
