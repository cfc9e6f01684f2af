"""What `detect` does with its defaults, on noise as real series have it."""

from functools import partial

import numpy as np
from numpy.random import Generator

import gsi_widgets as gsi
from tests import signals

from ..paper.simulation import Record, Study
from ..speed.measure import print_table
from .noises import AWKWARD, HARD, PLAIN, SHOCKS


def confirmed(found: gsi.Selection) -> list[int]:
    """Return the locations of the confirmed changes."""
    table = found.summary(progress=False)
    return list(table["location"][table["confirmed"]].tolist())


def _false_claim(kind: str, n: int, rng: Generator) -> Record:
    events = gsi.detect((PLAIN | HARD)[kind](rng, n)).events
    # Where the spread does change, to say so is no false claim.
    claims = events["confirmed"] & ~((events["kind"] == "spread") & ("spread" in kind))
    return {"yes": bool(claims.any())}


def _jump(kind: str, n: int, size: float, within: int, rng: Generator) -> Record:
    place = n // 2 if size < 2 else int(rng.integers(n // 4, 3 * n // 4))
    y = (PLAIN | HARD)[kind](rng, n) + size * SHOCKS.get(kind, 1) * (np.arange(n) >= place)
    return {"yes": signals.hits(confirmed(gsi.detect(y)), [place], within)}


def noises(study: Study) -> None:
    """Count false claims in each kind of noise, and how often a jump in it is confirmed."""

    def share(name: str, draw: "partial[Record]", full: int = 100) -> str:
        return f"{study.repeat(name, draw, full=full, quick=2)['yes'].mean():.1%}"

    rows: list[tuple[str, ...]] = []
    for kind in PLAIN | HARD:
        false = (
            share(f"{kind} {n}", partial(_false_claim, kind, n), full)
            for n, full in ((60, 300), (200, 300), (2_000, 100))
        )
        rows.append((kind, *false, share(f"{kind} jump 200", partial(_jump, kind, 200, 8, 2))))
    headings = "False claim, n = 60", "200", "2,000", "Jump of 8 confirmed, n = 200"
    print_table(("Noise", *headings), rows)
    small = share("small jump", partial(_jump, "White", 200, 1.5, 10), 300)
    print_table(("Jump of 1.5 in white noise confirmed, n = 200",), [(small,)])


def _warned_claim(kind: str, change: str, rng: Generator) -> Record:
    found = gsi.detect((PLAIN | HARD | AWKWARD)[kind](rng, 400), change=change)
    claim = bool(found.events["confirmed"].any())
    return {"claim": claim, "unwarned": claim and not found._inquiry.guarantee.cautions}


def awkward(study: Study) -> None:
    """Count false claims in data that are far from Gaussian, and false changes of slope."""
    cases = [(kind, "level") for kind in AWKWARD]
    cases += [(kind, "slope") for kind in ("White", "AR(1), 0.9", "Random walk", next(iter(HARD)))]
    rows: list[tuple[str, ...]] = []
    for case in cases:
        means = study.repeat(
            " ".join(case), partial(_warned_claim, *case), full=100, quick=1
        ).mean()
        rows.append((*case, *(f"{mean:.1%}" for mean in means)))
    print_table(("Noise, n = 400", "Change of", "False claim", "With no warning"), rows)
