"""Spike and segment tests at a fixed step (section 5.1 and appendix A)."""

from functools import partial

import numpy as np
import pandas as pd

import gsi_widgets as gsi

from .report import Panel, Report, Table, qq_curves, rate, rejections
from .simulation import Record, Study, kept, pvalues, step_mean

CONTRASTS = ("spike", "segment")
PAPER_ONE_JUMP = {0: "2.2", 1: "30", 2: "65"}


def one_jump(height: float, rng: np.random.Generator) -> Record:
    """Take one step, and test it if it lands on the jump or next to it."""
    y = step_mean(60, height) + rng.normal(size=60)
    selection = gsi.fused_lasso(y).select(gsi.Steps(1), sigma=1)
    (location,) = selection.changepoints
    if abs(location - 30) > 1:
        return {}
    return _tests(selection, location, "exact" if location == 30 else "off")


def two_jumps(rng: np.random.Generator) -> Record:
    """Test location 20 after each of two steps, if all that was found is right."""
    problem = gsi.fused_lasso(np.repeat([0.0, 2.0, 0.0], 20) + rng.normal(size=60))
    record: Record = {}
    for steps, wanted in enumerate(([20], [20, 40]), 1):
        selection = problem.select(gsi.Steps(steps), sigma=1)
        if selection.changepoints == wanted:
            record |= _tests(selection, 20, f"step {steps}")
    return record


def run(study: Study) -> Report:
    """Measure how often each location is found, and how often its tests reject."""
    one = {
        height: study.repeat(
            f"one jump {height}", partial(one_jump, height), full=10_000, quick=800
        )
        for height in PAPER_ONE_JUMP
    }
    two = study.repeat("two jumps", two_jumps, full=10_000, quick=800)
    table = Table(
        "Detection, and rejection at 5% given detection (%)",
        [
            *(
                _row(f"Jump of {height}, found at 30", one[height], "exact", paper)
                for height, paper in PAPER_ONE_JUMP.items()
            ),
            _row("Jump of 2, found at 29 or 31", one[2], "off", ""),
            _row("Two jumps, step 1 finds 20", two, "step 1", "32"),
            _row("Two jumps, step 2 has 20 and 40", two, "step 2", "32"),
        ],
    )
    panels = []
    for contrast in CONTRASTS:
        cases = {
            "One jump": [(f"jump {height}", draws, "exact") for height, draws in one.items()],
            "Off by one": [("jump 2", one[2], "off")],
            "Two jumps": [(step, two, step) for step in ("step 1", "step 2")],
        }
        for title, groups in cases.items():
            curves = [
                curve
                for group, draws, case in groups
                for curve in qq_curves(group, draws, f"{case} {contrast} ")
            ]
            panels.append(Panel(f"{title}: {contrast} test", curves))
    return Report({"jumps": table}, panels)


def _tests(selection: gsi.Selection, location: int, case: str) -> Record:
    record: Record = {}
    for contrast in CONTRASTS:
        record |= pvalues(selection, location, f"{case} {contrast} ", contrast=contrast)
    return record


def _row(setting: str, draws: pd.DataFrame, case: str, paper: str) -> Record:
    found = len(kept(draws, f"{case} spike path"))
    row = {"Setting": setting, "Paper": paper, "Detected": rate(np.arange(len(draws)) < found)}
    for contrast in CONTRASTS:
        for name, share in rejections(draws, f"{case} {contrast} ").items():
            row[f"{contrast.title()}, {name}"] = share
    return row
