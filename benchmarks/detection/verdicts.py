"""How often a change is at least a shift, and how well the interval of a confirmed one covers."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

import gsi_widgets as gsi
from tests import event_cases, signals

from ..paper.simulation import Record, Study
from ..score.suites import reruns
from ..speed.measure import print_table
from .noises import PLAIN

_NULLS: dict[str, Callable[[Generator, int], Any]] = {
    "Skewed": lambda rng, n: rng.exponential(size=n),
    **{
        name: PLAIN[name]
        for name in (
            "White",
            "t, 3 degrees of freedom",
            "Counts, mean 3",
            "AR(1), 0.6",
            "AR(1), 0.9",
        )
    },
}
_DRAWS = {50: 300, 200: 300, 1_000: 100}  # by the length of the series


def _real(y: Any) -> pd.DataFrame:
    return gsi.detect(y).events.query("verdict != 'unclear'")


def _claims(noise: str, n: int, rng: Generator) -> Record:
    return {"claim": len(_real(_NULLS[noise](rng, n))) > 0}


def false_shifts(study: Study) -> None:
    """Count the series with no change in which a shift or a break is claimed."""
    rows = []
    for noise in _NULLS:
        draws = (
            study.repeat(f"shift {noise} {n}", partial(_claims, noise, n), full=full, quick=1)
            for n, full in _DRAWS.items()
        )
        rows.append((noise, *(f"{own['claim'].mean():.1%}" for own in draws)))
    print_table(("Noise", *(f"{n:,} points" for n in _DRAWS)), rows)


def _jump(size: float, rng: Generator) -> tuple[Any, list[int], int]:
    at = int(rng.integers(60, 140))
    return rng.normal(size=200) + size * (np.arange(200) >= at), [at], 20


_SIGNALS: dict[str, Callable[[Generator], tuple[Any, Any, int]]] = {
    "A jump of 1 sigma": partial(_jump, 1.0),
    "A jump of 1.5 sigmas": partial(_jump, 1.5),
    "Three gentle bends": lambda rng: (signals.bends(rng), signals.BENDS, 10),
    "A warming curve": lambda rng: (event_cases.warming(rng), [90], 40),
    **{
        f"13 close jumps, {pattern}": partial(signals.close_jumps, pattern)
        for pattern in ("alternating", "random", "rising")
    },
}


def _hits(name: str, rng: Generator) -> Record:
    y, truth, within = _SIGNALS[name](rng)
    real = _real(y)
    found = {"real": real, "sudden": real[real["confirmed"]]}
    return {key: signals.hits(own["location"], truth, within) for key, own in found.items()}


def true_shifts(study: Study) -> None:
    """Count the true changes that are at least shifts, and those that are breaks."""
    rows = []
    for name in _SIGNALS:
        means = study.repeat(f"shift {name}", partial(_hits, name), full=100, quick=1).mean()
        rows.append((name, f"{means['real']:.2f}", f"{means['sudden']:.2f}"))
    print_table(("Series", "At least shifts", "Breaks"), rows)


def _overturned(rng: Generator) -> Record:
    return dict(reruns(int(rng.integers(10**6, 10**9)), count=6))


def stability(study: Study) -> None:
    """Count the times that one more point overturns a sure change."""
    draws = study.repeat("stability", _overturned, full=200, quick=1)
    print_table(("Series", "Overturned"), [(str(len(draws)), f"{draws['collapse'].mean():.2%}")])
