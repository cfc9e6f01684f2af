"""Changes confirmed and false claims, for each way in, beside ruptures."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import ruptures
from numpy.random import Generator

import gsi_widgets as gsi
from tests import signals

from ..paper.simulation import Record, Study
from ..speed.measure import print_table
from .automatic import confirmed
from .noises import PLAIN

_NOISES = ("White", "AR(1), 0.6", "Random walk", "Steady drift", "2% gross outliers")


def _pelt(y: Any) -> list[int]:
    sigma = 1.4826 * np.median(np.abs(np.diff(y))) / math.sqrt(2)
    detector = ruptures.KernelCPD("linear", min_size=1)
    return list(detector.fit_predict(y / sigma, pen=2 * math.log(len(y)))[:-1])


_METHODS: dict[str, Callable[[Any], list[int]]] = {
    "`detect`": lambda y: confirmed(gsi.detect(y)),
    '`detect`, `noise="independent"`': lambda y: confirmed(gsi.detect(y, noise="independent")),
    "`Search`, conditional": lambda y: confirmed(gsi.fused_lasso(y).select(gsi.Search())),
    "`BIC`, conditional: the paper's": lambda y: confirmed(gsi.fused_lasso(y).select()),
    "ruptures' PELT, which tests nothing": _pelt,
}


def _hits(method: str, name: str, rng: Generator) -> Record:
    y, truth, within = signals.signal(name, rng)
    return {"count": signals.hits(_METHODS[method](y), truth, within)}


def _claims(method: str, kind: str, rng: Generator) -> Record:
    return {"count": bool(_METHODS[method](PLAIN[kind](rng, 200)))}


def scoreboard(study: Study) -> None:
    """Run every method on the same draws."""

    def mean(draw: Callable[..., Record], method: str, name: str) -> float:
        return float(
            study.repeat(name, partial(draw, method, name), full=100, quick=1)["count"].mean()
        )

    rows: list[tuple[str, ...]] = []
    for method in _METHODS:
        hits = [mean(_hits, method, name) for name in signals.SIGNALS]
        claims = (f"{mean(_claims, method, kind):.0%}" for kind in _NOISES)
        rows.append((method, f"{sum(hits[:3]):.1f}", f"{sum(hits[3:]):.1f}", *claims))
    powers = ("Confirmed, of 30 jumps", "Confirmed, of 27 close jumps")
    print_table(("Method", *powers, f"False claims: {_NOISES[0].lower()}", *_NOISES[1:]), rows)
