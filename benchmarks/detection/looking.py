"""The guarantees that let an analyst look: simultaneous and split."""

from functools import partial

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy import stats

import gsi_widgets as gsi
from tests import signals, snooping

from ..paper.simulation import ALPHA, Record, Study
from ..speed.measure import print_table
from .automatic import confirmed


def _found(name: str, noise: str, rng: Generator) -> Record:
    if name == "bends":
        y, truth, within, change = signals.bends(rng), signals.BENDS, 10, "slope"
    else:
        (y, truth, within), change = signals.signal(name, rng), "level"
    found = gsi.detect(y, change=change, noise=noise)
    table = found.summary().query("confirmed")
    nearest = [min(truth, key=lambda true: abs(true - place)) for place in table["location"]]
    covered = (table["location_low"] <= nearest) & (nearest <= table["location_high"])
    hits = signals.hits(table["location"], truth, within)
    told = hits >= 0.7 * len(truth) or "noise='independent'" in repr(found)
    return {"hits": hits, "covered": covered.sum(), "confirmed": len(table), "told": told}


def signal_power(study: Study) -> None:
    """Count the true changes that `detect` confirms, and how often it bounds their places."""
    names, rows = [*signals.SIGNALS, "bends"], list[tuple[str, ...]]()
    for noise in ("independent", "auto"):
        means = pd.DataFrame(
            study.repeat(name, partial(_found, name, noise), full=100, quick=1).mean()
            for name in names
        )
        hits = [*means["hits"][:-1], means["hits"][:-1].sum(), means["hits"].iloc[-1]]
        rows.append((f"Confirmed, {noise}", *(f"{x:.2f}" for x in hits)))
        shares = {"Location covered": means["covered"] / means["confirmed"]}
        shares |= {"Confirmed, or pointed to": means["told"]} if noise == "auto" else {}
        for label, share in shares.items():
            cells = ["" if np.isnan(x) else f"{x:.1%}" for x in share]
            rows.append((f"{label}, {noise}", *cells[:-1], "", cells[-1]))
    print_table(("", *names[:-1], "All five", "bends"), rows)


def _snoop(kind: str, n: int, rng: Generator) -> Record:
    y, sigma, x = rng.normal(size=n), np.ones(n), np.arange(float(n))
    if kind == "Levels, uneven sigmas":
        y *= (sigma := np.exp(rng.normal(size=n)))
    if kind == "Bends, uneven spacing":
        x = rng.exponential(size=n).cumsum()
    if bends := kind.startswith("Bends"):
        z, *triple = snooping.striking_bend(y, x)
    else:
        z, *triple = snooping.striking_step(y, sigma**-2)
    rule = gsi.Given([place for place in triple if place < n - bends])
    selection = gsi.trend_filter(y, int(bends), x=x).select(rule, sigma, guarantee="simultaneous")
    result = selection.test(triple[1])
    np.testing.assert_allclose(abs(result.estimate) / result.std_error, z, rtol=1e-6)
    return {"fooled": result.pvalue <= ALPHA, "z": z}


def snooping_error(study: Study) -> None:
    """Let a script read pure noise, and test the most striking triple."""
    rows: list[tuple[str, ...]] = []
    for kind, full in (
        ("Levels", 4_000),
        ("Bends", 2_000),
        ("Levels, uneven sigmas", 2_000),
        ("Bends, uneven spacing", 2_000),
    ):
        sizes = (10, 30, 100) if "," in kind else (10, 30, 100, 300)
        draws = [
            study.repeat(f"{kind} {n}", partial(_snoop, kind, n), full=full, quick=3) for n in sizes
        ]
        cells = [f"{each['fooled'].mean():.1%}" for each in draws]
        rows.append((kind, f"{full:,}", *cells, *[""] * (4 - len(cells))))
    print_table(("Fooled, sigma given", "Draws", "n = 10", "30", "100", "300"), rows)


def _false_claim(n: int, noise: str, rng: Generator) -> Record:
    return {"yes": bool(confirmed(gsi.detect(rng.normal(size=n), noise=noise)))}


def white_noise(study: Study) -> None:
    """Count false claims in white noise, with sigma estimated."""
    sizes, rows = {10: 2_000, 30: 2_000, 100: 1_000, 1_000: 400, 10_000: 200, 100_000: 100}, []
    for noise in ("independent", "auto"):
        shares = (
            study.repeat(f"white {n}", partial(_false_claim, n, noise), full=full, quick=2)[
                "yes"
            ].mean()
            for n, full in sizes.items()
        )
        rows.append((f"False claim, {noise}", *(f"{share:.1%}" for share in shares)))
    print_table(
        ("Points", *(f"{n:,}" for n in sizes)),
        [("Draws", *(f"{n:,}" for n in sizes.values())), *rows],
    )


def _drawn_cluster(rng: Generator) -> Record:
    """Draw a cluster around the brightest patch of the jittered copy of pure noise."""
    problem = gsi.grid_fused_lasso(rng.normal(size=(8, 8)))
    seen = (
        problem.select(gsi.Given([]), 1, guarantee="split")._inquiry.guarantee.seen[0].reshape(8, 8)
    )
    sums = np.lib.stride_tricks.sliding_window_view(seen, (2, 2)).sum(axis=(2, 3))
    row, column = divmod(int(sums.argmax()), 7)
    patch = {(row + i, column + j) for i in (0, 1) for j in (0, 1)}
    return {"p": problem.select(gsi.Given([patch]), 1, guarantee="split").test((0, 1)).pvalue}


def splitting(study: Study) -> None:
    """Test clusters that a script drew."""
    pvalues = study.repeat("drawn", _drawn_cluster, full=5_000, quick=20)["p"]
    cells = (
        f"{len(pvalues):,}",
        f"{(pvalues <= ALPHA).mean():.1%}",
        f"{stats.kstest(pvalues, 'uniform').pvalue:.2f}",
    )
    print_table(("Drawn clusters", "Type I error", "Uniformity (KS p-value)"), [cells])


def _eager_claim(noise: str, penalty: float, n: int, rng: Generator) -> Record:
    found = gsi.detect(rng.normal(size=n), noise=noise, penalty=penalty)
    return {"yes": bool(found.events["confirmed"].any())}


def low_penalties(study: Study) -> None:
    """Count false claims in white noise, when a low penalty fits many changes to it."""
    rows: list[tuple[str, ...]] = []
    for noise in ("auto", "independent"):
        for n in (100, 1_000):
            draws = (
                study.repeat(f"eager {n}", partial(_eager_claim, noise, own, n), full=200, quick=1)
                for own in (0.1, 0.25, 1.0)
            )
            rows.append((noise, f"{n:,}", *(f"{each['yes'].mean():.1%}" for each in draws)))
    print_table(("Noise", "n", "Penalty 0.1", "0.25", "1"), rows)
