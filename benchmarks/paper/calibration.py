"""Type I error and coverage for every kind of problem, with the noise known."""

import math
from functools import partial

import numpy as np
from scipy import stats

from .kinds import KINDS, first_target
from .report import Rate, Report, Table, rate, rejections
from .simulation import ALPHA, CONDITIONINGS, Record, Study, both


def draw(name: str, null: bool, rng: np.random.Generator) -> Record:
    """Draw data sets until one has a change in its model, and test the first change."""
    kind = KINDS[name]
    mean = np.zeros_like(kind.mean) if null else kind.mean
    target = None
    while target is None:
        y = mean + kind.noise(rng)
        selection = kind.build(y).select(kind.stop, kind.sigma, correlation=kind.correlation)
        target = first_target(selection)
    results = both(selection, target)
    tested = results["path"]
    truth = 0.0
    if not null:
        truth = kind.change(selection, target, mean)
        if not math.isclose(kind.change(selection, target, y), tested.change, abs_tol=1e-7):
            raise ArithmeticError(f"{name}: the estimate at {target} is not the refitted change.")
    margin = stats.norm.isf(ALPHA / 2) * tested.std_error
    record: Record = {
        "naive": tested.naive_pvalue,
        "naive covers": abs(tested.change - truth) <= margin,
    }
    for on, result in results.items():
        low, high = result.change_interval(1 - ALPHA)
        if math.isnan(result.pvalue) or not low < high:
            raise ArithmeticError(f"{name}: p = {result.pvalue}, with interval {low} to {high}.")
        record |= {on: result.pvalue, f"{on} covers": low <= truth <= high}
    return record


def run(study: Study) -> Report:
    """Measure the error rates, and compare them all with their nominal values."""
    errors = Table(
        "With no change: type I error at 5% (%), and uniformity of the p-values", brief=True
    )
    coverage = Table("Coverage of 95% intervals (%)", brief=True)
    rates: list[tuple[Rate, float]] = []
    for name, kind in KINDS.items():
        null = study.repeat(f"{name} null", partial(draw, name, True), full=5000, quick=35)
        real = study.repeat(f"{name} real", partial(draw, name, False), full=2500, quick=15)
        rejected = rejections(null)
        errors.rows.append(
            {
                "Problem": name,
                "n": kind.mean.size,
                "Rule": f"`{kind.stop!r}`",
                **rejected,
                "naive": rate(null["naive"] < ALPHA),
                **{f"KS p, {on}": stats.kstest(null[on], "uniform").pvalue for on in CONDITIONINGS},
            }
        )
        covered = {
            f"{label}, {on}": rate(draws[f"{on} covers"])
            for label, draws in (("No change", null), ("Real change", real))
            for on in CONDITIONINGS
        }
        naive = rate(real["naive covers"])
        coverage.rows.append({"Problem": name, **covered, "Real change, naive": naive})
        rates += [(share, ALPHA) for share in rejected.values()]
        rates += [(share, 1 - ALPHA) for share in covered.values()]
    return Report({"errors": errors, "coverage": coverage}, notes=[_verdict(rates)])


def _verdict(rates: list[tuple[Rate, float]]) -> str:
    distances = np.array([share.errors_from(nominal) for share, nominal in rates])
    count, usual = len(distances), stats.norm.isf(ALPHA / 2)
    limit = stats.norm.isf(ALPHA / 2 / count)
    return (
        f"Comparisons with a nominal rate: {count}. Beyond {usual:.2f} standard errors: "
        f"{np.sum(distances > usual)}, where chance gives {ALPHA * count:.1f} on average. Beyond "
        f"the Bonferroni limit of {limit:.2f}: {np.sum(distances > limit)}. The furthest is "
        f"{distances.max():.2f} standard errors out."
    )
