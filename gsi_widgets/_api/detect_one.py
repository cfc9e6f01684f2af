"""`detect` for one series, graph or image."""

from collections.abc import Mapping
from typing import Any

from .._data.inputs.checks import confidence_level, one_of
from .._search.rule import Search
from .analysis import GUARANTEES, check_guarantee, default_guarantee
from .detect_input import CHANGES, DetectInput, check_assumptions
from .selection import Selection

_OF_INPUT = ("change", "graph", "weight", "known", "exposure")
_OF_NOISE = ("noise", "season", "log", "sigma", "covariates")
DEFAULTS = {
    **dict.fromkeys(("graph", "weight", "known", "exposure", "sigma", "covariates", "guarantee")),
    **{"change": "level", "noise": "auto", "season": "auto", "log": "auto"},
    **{"penalty": 1.0, "min_size": 1, "level": 0.95, "seed": 0},
}


def detect_one(y: Any, *, progress: bool = True, **options: Any) -> Selection:
    """Return the answer. The options are those of `detect`."""
    options = DEFAULTS | options
    rule = Search(options["penalty"], options["min_size"])
    level = confidence_level(options["level"])
    data = DetectInput(y, **{name: options[name] for name in _OF_INPUT})
    guarantee = options["guarantee"] or default_guarantee(data._structure)
    analysis = data._analysis(
        check_guarantee(guarantee, data._structure),
        options["seed"],
        **{name: options[name] for name in _OF_NOISE},
    )
    return Selection(analysis, analysis.choose(rule), level=level, progress=progress)


def check_options(options: Mapping[str, Any]) -> None:
    """Raise a mistake in the call now, so that it is not repeated for a thousand series."""
    one_of(options["change"], "change", CHANGES)
    one_of(options["guarantee"] or "simultaneous", "guarantee", GUARANTEES)
    check_assumptions(options["noise"], options["season"], options["log"])
    Search(options["penalty"], options["min_size"])
    confidence_level(options["level"])
