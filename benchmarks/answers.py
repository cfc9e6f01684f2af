"""Record the tables and the text for a few hundred seeded inputs, and show what has changed.

A move or a merge of code should change nothing here.
"""

import argparse
import difflib
import json
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from matplotlib.figure import Figure

import gsi_widgets as gsi
from tests import event_cases, gauntlet, map_cases, signals, table_cases

_FOLDER = Path(__file__).resolve().parents[1] / "build/answers"
_MOST_SHOWN, _MOST_LINES = 5, 12  # changed records, and lines of each
_DRAWN_EVERY = 4  # seeds, since figures and reports are slow
_OPTIONS: list[dict[str, Any]] = [
    {"noise": "independent"},
    {"change": "slope"},
    {"change": "slope", "noise": "independent"},
    {"guarantee": "split"},
    {"guarantee": "conditional", "noise": "independent", "season": None},
    {"log": True},
    {"penalty": 0.5, "min_size": 5},
    {"level": 0.8},
    {"sigma": 5.0},
]


def _with_companions(seed: int) -> Any:
    y, rng = gauntlet.draw(seed).y, np.random.default_rng(seed)
    y = y.mask(rng.random(len(y)) < 0.1 * (seed % 2))
    options: list[dict[str, Any]] = [
        {"known": y.index[len(y) // 2]},
        {"known": y.index[len(y) // 3], "noise": "independent"},
        {"covariates": rng.normal(size=(len(y), 2))},
    ]
    return gsi.detect(y, **options[seed % len(options)])


def _by_hand(seed: int) -> Any:
    y = gauntlet.draw(seed).y
    return gsi.detect(y).reselect(gsi.Given([len(y) // 3, len(y) // 2]))


def _story(seed: int) -> Any:
    makers = [make for make, _ in event_cases.CASES.values()]
    return gsi.detect(makers[seed % len(makers)](np.random.default_rng(seed)))


def _selected(seed: int) -> Any:
    y = signals.signal("teeth10", np.random.default_rng(seed))[0][:60]
    problem = gsi.trend_filter(y, order=seed % 2)
    rules: list[Any] = [gsi.BIC(), gsi.Steps(2), gsi.Search()]
    guarantees = "conditional", "simultaneous", "split", "conditional", "simultaneous"
    return problem.select(rules[seed % len(rules)], guarantee=guarantees[seed % len(guarantees)])


def _selected_on_graph(seed: int) -> Any:
    mean, graph = signals.objects("map", 40, 3, rng := np.random.default_rng(seed))
    return gsi.graph_fused_lasso(mean + rng.normal(size=len(mean)), graph).select()


def _map(seed: int) -> Any:
    if seed % 3:
        y, graph, _ = map_cases.draw(seed, map_cases.NOISES[seed % len(map_cases.NOISES)], True)
        return gsi.detect(y, graph=graph)
    cases, people, graph, _ = map_cases.counts(np.random.default_rng(seed), True)
    return gsi.detect(cases, graph=graph, exposure=people)


def _table(seed: int) -> Any:
    options: list[dict[str, Any]] = [{}, {"known": "2024-04-10"}, {"noise": "independent"}]
    return gsi.detect(table_cases.shop(seed), progress=False, **options[seed % len(options)])


_INPUTS: dict[str, tuple[int, Callable[[int], Any]]] = {
    "mixed": (100, lambda seed: gsi.detect(gauntlet.draw(seed).y)),
    "options": (72, lambda seed: gsi.detect(gauntlet.draw(seed).y, **_OPTIONS[seed % 9])),
    "companions": (30, _with_companions),
    "by hand": (12, _by_hand),
    "story": (13, _story),
    "selected": (30, _selected),
    "graph": (6, _selected_on_graph),
    "map": (12, _map),
    "table": (9, _table),
}


def _figure(found: Any) -> str:
    """Describe a figure by its words, and by where its lines and markers lie."""
    axes = found.plot(Figure().add_subplot())
    words = [own.get_text() for own in axes.figure.findobj(lambda own: hasattr(own, "get_text"))]
    lines = [f"{own.get_marker()} {np.nansum(own.get_xydata()):.6g}" for own in axes.lines]
    return "\n".join([*filter(None, words), *sorted(lines)])


_PARTS: dict[str, Callable[[Any], Any]] = {
    "text": repr,
    "notes": lambda found: "\n".join(found.notes),
    "summary": lambda found: found.summary(),
    **{
        name: lambda found, name=name: getattr(found, name)
        for name in ("events", "shared", "segments", "outliers")
    },
    "fitted": lambda found: f"{np.nansum(np.square(found.fitted)):.7g}",
}
_DRAWN: dict[str, Callable[[Any], Any]] = {
    "figure": _figure,
    "report": lambda found: re.sub(r"(?s)<svg.*?</svg>", "", found.to_html()).replace("<", "\n<"),
}


def _recorded(name: str, seed: int) -> dict[str, str]:
    try:
        found = _INPUTS[name][1](seed)
    except ValueError as refusal:
        return {f"{name} {seed}": str(refusal)}
    records = {}
    for part, read in (_PARTS if seed % _DRAWN_EVERY else _PARTS | _DRAWN).items():
        try:
            value = read(found)
        except AttributeError as refusal:  # Not every answer has every part.
            value = str(refusal).partition(" object ")[2] or str(refusal)
        if isinstance(value, pd.DataFrame | pd.Series):
            value = f"{value.dtypes}\n{value.to_csv(float_format='%.6g')}"
        records[f"{name} {seed}, {part}"] = value
    return records


def main() -> None:
    """Compare with an earlier record, and fail if anything differs."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.answers")
    parser.add_argument("--save", default="last", help="the name to store this run under (last)")
    parser.add_argument("--against", default="last", help="the run to compare it with (last)")
    parser.add_argument("--jobs", type=int, default=2, help="processes to use (2)")
    options = parser.parse_args()
    tasks = [(name, seed) for name, (count, _) in _INPUTS.items() for seed in range(count)]
    found = Parallel(options.jobs)(delayed(_recorded)(*task) for task in tasks)
    now = {key: text for records in found for key, text in records.items()}
    file = _FOLDER / f"{options.against}.json"
    earlier = json.loads(file.read_text(encoding="utf-8")) if file.exists() else now
    _FOLDER.mkdir(parents=True, exist_ok=True)
    (_FOLDER / f"{options.save}.json").write_text(json.dumps(now), encoding="utf-8")
    changed = [key for key in now | earlier if now.get(key) != earlier.get(key)]
    for key in changed[:_MOST_SHOWN]:
        before, after = (own.get(key, "").splitlines() for own in (earlier, now))
        lines = list(difflib.unified_diff(before, after, n=0, lineterm=""))[2:]
        print(key, *lines[:_MOST_LINES], sep="\n")
    print(f"{len(changed):,} of {len(now):,} records changed, for {len(tasks)} inputs.")
    sys.exit(bool(changed))


if __name__ == "__main__":
    main()
