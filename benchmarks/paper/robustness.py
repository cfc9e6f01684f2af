"""Type I error when the noise is estimated, heavy-tailed or correlated."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

import gsi_widgets as gsi

from .kinds import ar1_noise
from .report import Report, Table, mean, rate, rejections
from .simulation import ALPHA, CONDITIONINGS, Floats, Record, Study, both

RULES = (gsi.Steps(2), gsi.BIC())
SIGMAS = {"given": 1.0, "estimated": None}
CORRELATIONS: dict[str, tuple[float | None, float | str | None]] = {
    "given": (1.0, 0.6),
    "estimated": (None, "ar1"),
    "ignored, sigma given": (1.0, None),
    "ignored, sigma estimated": (None, None),
}


@dataclass(frozen=True)
class Case:
    """Noise of unit variance, and what the analysis is told about it."""

    noise: Callable[[np.random.Generator], Floats]
    stop: gsi.Steps | gsi.BIC
    sigma: float | None
    correlation: float | str | None = None
    contrast: str = "segment"


def t_noise(n: int, freedom: int, rng: np.random.Generator) -> Floats:
    """Return Student's t noise with unit variance."""
    return rng.standard_t(freedom, size=n) * math.sqrt((freedom - 2) / freedom)


def draw(case: Case, rng: np.random.Generator) -> Record:
    """Draw pure noise until the model has a changepoint, and test the first."""
    tries = 0
    while True:
        tries += 1
        problem = gsi.fused_lasso(case.noise(rng))
        selection = problem.select(case.stop, case.sigma, correlation=case.correlation)
        if selection.changepoints:
            break
    record: Record = {"tries": tries, "sigma": selection.sigma}
    for on, result in both(selection, selection.changepoints[0], contrast=case.contrast).items():
        low, high = result.confidence_interval(1 - ALPHA)
        if math.isnan(result.pvalue) or not low < high:
            raise ArithmeticError(f"{case}: p = {result.pvalue}, with interval {low} to {high}.")
        record |= {on: result.pvalue, f"{on} covers": low <= 0 <= high}
    return record


def run(study: Study) -> Report:
    """Measure the error rates in each departure from known Gaussian noise."""
    sigma = Table("Gaussian noise with sigma estimated by the MAD (%)", brief=True)
    for stop in RULES:
        for n in (30, 100, 1000):
            case = Case(partial(ar1_noise, n, 0.0), stop, None)
            sigma.rows.append(_row(study, {"n": n}, case, 5000))

    tails = Table("t-distributed noise at n = 100 (%)", brief=True)
    for stop, contrast in (*((stop, "segment") for stop in RULES), (RULES[0], "spike")):
        for freedom in (3, 5):
            for told, value in SIGMAS.items():
                labels = {"Contrast": contrast, "Degrees of freedom": freedom, "Sigma": told}
                case = Case(partial(t_noise, 100, freedom), stop, value, contrast=contrast)
                tails.rows.append(_row(study, labels, case, 5000))

    linked = Table("AR(1) noise with a coefficient of 0.6 (%)", brief=True)
    for stop in RULES:
        for n in (100, 1000):
            for told, options in CORRELATIONS.items():
                case = Case(partial(ar1_noise, n, 0.6), stop, *options)
                linked.rows.append(_row(study, {"n": n, "Correlation": told}, case, 2500))
    return Report({"sigma": sigma, "tails": tails, "correlation": linked})


def _row(study: Study, labels: Record, case: Case, count: int) -> Record:
    labels = {"Rule": f"`{case.stop!r}`", **labels}
    name = " ".join(map(str, labels.values()))
    draws = study.repeat(name, partial(draw, case), full=count, quick=count // 200)
    return {
        **labels,
        "Data sets tested": rate(np.arange(draws["tries"].sum()) < len(draws)),
        "Mean sigma used": round(mean(draws["sigma"]).value, 2),
        **{f"Type I, {on}": share for on, share in rejections(draws).items()},
        **{f"Coverage, {on}": rate(draws[f"{on} covers"]) for on in CONDITIONINGS},
    }
