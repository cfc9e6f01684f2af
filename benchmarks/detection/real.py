"""The main events of real series, against people's marks and against history.

These series have their own licences, and are not in this repository.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import gsi_widgets as gsi

from ..paper.simulation import Study
from ..speed.measure import print_table

_FOLDER = Path(__file__).resolve().parents[3] / "shared/data"


def load(name: str) -> dict[str, Any]:
    """Return a collection of series, or none if it is not at hand."""
    if not (file := _FOLDER / f"{name}.json").exists():
        print(f"Skipped: {file.name} is not at hand.\n")
        return {}
    return dict(json.loads(file.read_text()))


def f1_score(found: list[int], marked: list[list[int]], margin: int) -> float:
    """Score detections against each person's marks, as van den Burg and Williams (2020) do."""

    def matched(marks: set[int]) -> int:
        free, count = {0, *found}, 0
        for mark in sorted(marks):
            if near := [(abs(at - mark), at) for at in free if abs(at - mark) <= margin]:
                free.remove(min(near)[1])
                count += 1
        return count

    lists = [{0, *marks} for marks in marked]
    precision = matched(set().union(*lists)) / len({0, *found})
    recall = float(np.mean([matched(marks) / len(marks) for marks in lists]))
    return 2 * precision * recall / (precision + recall)


def _scores(values: list[float | None], marked: list[list[int]], margin: int) -> list[float]:
    events = gsi.detect(np.array(values, dtype=float)).events
    lists = (events["location"][events[name]].tolist() for name in ("main", "confirmed"))
    return [f1_score(found, marked, margin) for found in (*lists, list[int]())]


def marked_series(study: Study) -> None:
    """Score series of the Turing Change Point Dataset, and traces of network latency."""
    rows = []
    for name, values, marks, margin in (
        ("real_series", "values", "marked", 5),
        ("latency", "y", "marks", 2),
    ):
        every = list(load(name).values())[: 1 if study.quick else None]
        tasks = (delayed(_scores)(own[values], own[marks], margin) for own in every)
        if scores := Parallel(study.jobs)(tasks):
            rows.append((name, *(f"{mean:.3f}" for mean in np.mean(scores, axis=0))))
    print_table(("Series", "F1 of the main events", "Of the confirmed", "Of nothing"), rows)


def famous_events(study: Study) -> None:
    """Look for events that history records."""
    rows = []
    for name, series in list(load("famous_events").items())[: 1 if study.quick else None]:
        y = pd.Series(series["y"], pd.to_datetime(series["dates"]), dtype=float)
        events = gsi.detect(y).events
        main = events["episode"][events["main"]].nunique()
        for event in series["events"]:
            near = events[events["at"].between(event["from"], event["to"])]
            verdicts = ("break", "shift", "unclear")
            verdict = next((own for own in verdicts if own in set(near["verdict"])), "missed")
            rows.append((name, event["what"], verdict, "yes" * event["must_confirm"], str(main)))
    print_table(("Series", "Event", "Verdict", "Beyond any noise", "Main episodes"), rows)
