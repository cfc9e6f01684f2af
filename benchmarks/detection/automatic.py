"""What `detect` does with its defaults, on noise as real series have it."""

import json
import time
from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import Generator

import gsi_widgets as gsi
from tests import signals

from ..paper.simulation import Record, Study
from ..speed.measure import print_table
from .noises import AWKWARD, HARD, PLAIN, SHOCKS

_REAL = Path(__file__).resolve().parents[3] / "shared/data/real_series.json"


def confirmed(found: gsi.Selection) -> list[int]:
    """Return the locations of the confirmed changes."""
    table = found.summary(progress=False)
    return list(table["location"][table["confirmed"]].tolist())


def _false_claim(kind: str, n: int, rng: Generator) -> Record:
    return {"yes": bool(confirmed(gsi.detect((PLAIN | HARD)[kind](rng, n))))}


def _jump(kind: str, n: int, size: float, within: int, rng: Generator) -> Record:
    place = n // 2 if size < 2 else int(rng.integers(n // 4, 3 * n // 4))
    y = (PLAIN | HARD)[kind](rng, n) + size * SHOCKS.get(kind, 1) * (np.arange(n) >= place)
    return {"yes": signals.hits(confirmed(gsi.detect(y)), [place], within)}


def noises(study: Study) -> None:
    """Count false claims in each kind of noise, and how often a jump in it is confirmed."""

    def share(name: str, draw: "partial[Record]") -> str:
        return f"{study.repeat(name, draw, full=400, quick=2)['yes'].mean():.1%}"

    rows: list[tuple[str, ...]] = []
    for kind in PLAIN | HARD:
        false = [share(f"{kind} {n}", partial(_false_claim, kind, n)) for n in (60, 200, 2_000)]
        true = [share(f"{kind} jump {n}", partial(_jump, kind, n, 8, 2)) for n in (200, 2_000)]
        rows.append((kind, *false, *true))
    headings = "False claim, n = 60", "200", "2,000", "Jump of 8 confirmed, n = 200", "2,000"
    print_table(("Noise", *headings), rows)
    small = share("small jump", partial(_jump, "White", 200, 1.5, 10))
    print_table(("Jump of 1.5 in white noise confirmed, n = 200",), [(small,)])


def _warned_claim(kind: str, change: str, rng: Generator) -> Record:
    found = gsi.detect((PLAIN | HARD | AWKWARD)[kind](rng, 400), change=change)
    claim = bool(confirmed(found))
    return {"claim": claim, "unwarned": claim and not found._guarantee.cautions}


def awkward(study: Study) -> None:
    """Count false claims in data that are far from Gaussian, and false changes of slope."""
    cases = [(kind, "level") for kind in AWKWARD]
    cases += [(kind, "slope") for kind in ("White", "AR(1), 0.9", "Random walk", next(iter(HARD)))]
    rows: list[tuple[str, ...]] = []
    for case in cases:
        means = study.repeat(
            " ".join(case), partial(_warned_claim, *case), full=200, quick=1
        ).mean()
        rows.append((*case, *(f"{mean:.1%}" for mean in means)))
    print_table(("Noise, n = 400", "Change of", "False claim", "With no warning"), rows)


def f1_score(found: list[int], marked: list[list[int]]) -> float:
    """Score detections against each person's marks, as van den Burg and Williams (2020) do."""

    def matched(marks: set[int]) -> int:
        free, count = {0, *found}, 0
        for mark in sorted(marks):
            if near := [(abs(place - mark), place) for place in free if abs(place - mark) <= 5]:
                free.remove(min(near)[1])
                count += 1
        return count

    lists = [{0, *marks} for marks in marked]
    precision = matched(set().union(*lists)) / len({0, *found})
    recall = float(np.mean([matched(marks) / len(marks) for marks in lists]))
    return 2 * precision * recall / (precision + recall)


def real_series(study: Study) -> None:
    """Score sixteen series of the Turing Change Point Dataset, if they are at hand."""
    if not _REAL.exists():
        print("Skipped: these series have their own licences, and are not in this repository.\n")
        return
    rows, scores = [], []
    for name, series in json.loads(_REAL.read_text()).items():
        start = time.perf_counter()
        repr(found := gsi.detect(np.array(series["values"], dtype=float)))
        seconds, changes = time.perf_counter() - start, confirmed(found)
        scores.append((f1_score(changes, series["marked"]), f1_score([], series["marked"])))
        rows.append((name, str(len(changes)), *(f"{x:.2f}" for x in (*scores[-1], seconds))))
    mean = ("Mean", "", *(f"{x:.3f}" for x in np.mean(scores, axis=0)), "")
    print_table(("Series", "Confirmed", "F1", "F1 of claiming nothing", "Seconds"), [*rows, mean])
