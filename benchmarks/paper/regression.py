"""Coefficients that change over time, on simulated stock returns (section 5.5)."""

from functools import partial

import numpy as np
import pandas as pd

import gsi_widgets as gsi

from .report import Report, Table, mean, rate
from .simulation import ALPHA, CONDITIONINGS, Floats, Record, Study, generator

DAYS, SIGMA, RADIUS = 251, 0.002, 10
CHANGES = ((0, 83), (0, 166), (1, 125))
RIDGES = {"Default ridge": None, "Ridge 1e-4": 1e-4, "Ridge 1e-3": 1e-3}


def simulate(rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Return a response, and three stocks' returns with a spread of 1.5% and correlation 0.5."""
    returns = 0.015 * (rng.normal(size=(DAYS, 3)) + rng.normal(size=(DAYS, 1))) / np.sqrt(2)
    coefficients = np.tile([-1.0, -1.0, 1.0], (DAYS, 1))
    for column, day in CHANGES:
        coefficients[day:, column] *= -1
    return (returns * coefficients).sum(axis=1) + SIGMA * rng.normal(size=DAYS), returns


def analyse(ridge: float | None, rng: np.random.Generator) -> tuple[int, pd.DataFrame]:
    """Return the size of one data set's model, and its decluttered tests."""
    problem = gsi.varying_coefficients(*simulate(rng), ridge=ridge)
    selection = problem.select(gsi.BIC(rises=2), sigma=SIGMA)
    summaries = {
        name: selection.summary(declutter=RADIUS, condition_on=name, progress=False)
        for name in CONDITIONINGS
    }
    tests = summaries["path"][["column", "location", "change"]].assign(
        **{name: summary["pvalue"] for name, summary in summaries.items()}
    )
    tests["real"] = np.array(
        [
            any(column == own and abs(location - day) <= RADIUS for own, day in CHANGES)
            for column, location in zip(tests["column"], tests["location"], strict=True)
        ],
        dtype=bool,
    )
    return len(selection.changepoints), tests


def draw(ridge: float | None, rng: np.random.Generator) -> Record:
    """Count one data set's changepoints and rejections."""
    size, tests = analyse(ridge, rng)
    record = {"Changepoints": size, "After decluttering": len(tests)}
    for label, chosen in {"Near a true change": tests["real"], "Elsewhere": ~tests["real"]}.items():
        record[label] = int(chosen.sum())
        for name in CONDITIONINGS:
            record[f"{label}, significant, {name}"] = int((tests[name][chosen] < ALPHA).sum())
    return record


def run(study: Study) -> Report:
    """Show the first data set, as the paper shows one, and average over many."""
    size, tests = analyse(None, generator("regression"))
    first = Table(f"The first data set: {size} changepoints, decluttered to {len(tests)}")
    for test in tests.to_dict("records"):
        first.rows.append(
            {
                "Stock": test["column"] + 1,
                "Location": test["location"],
                "Change": test["change"],
                **{f"p, {name}": test[name] for name in CONDITIONINGS},
            }
        )
    # One name for every ridge, so that they see the same data.
    runs = {
        label: study.repeat("regression", partial(draw, ridge), full=200, quick=4)
        for label, ridge in RIDGES.items()
    }
    paper = (9, 5, 3, 3, "", 2, 0, "")
    counts = Table("Mean counts in a data set")
    for count, theirs in zip(runs["Default ridge"], paper, strict=True):
        means = {label: mean(draws[count]) for label, draws in runs.items()}
        counts.rows.append({"Count": count, "Paper (one data set)": theirs, **means})
    large = {label: rate(draws["Changepoints"] >= 9) for label, draws in runs.items()}
    counts.rows.append({"Count": "9 or more changepoints (%)", "Paper (one data set)": "", **large})
    return Report({"first": first, "counts": counts})
