"""`detect` for one series, graph or image."""

from typing import Any

from .._search.rule import Search
from .analysis import check_guarantee, default_guarantee
from .detect_input import DetectInput
from .detect_options import ASSUMED, DetectOptions
from .inquiry import Inquiry


def detect_one(y: Any, options: DetectOptions, *, progress: bool = True) -> Inquiry:
    """Fit the data, and choose their model."""
    data = DetectInput(
        y, options.change, options.graph, options.weight, options.known, options.exposure
    )
    guarantee = options.guarantee or default_guarantee(data._structure)
    assumed = {name: getattr(options, name) for name in ASSUMED}
    analysis = data._analysis(check_guarantee(guarantee, data._structure), options.seed, **assumed)
    choice = analysis.choose(Search(options.penalty, options.min_size))
    return Inquiry(analysis, choice, level=options.level, progress=progress)
