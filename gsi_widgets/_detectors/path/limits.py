"""Find where on a line the path's choices hold, under either conditioning."""

from collections.abc import Iterator, Sequence

from ..base import Sample
from ..holding import Holding
from ..line import Line
from .line import LoadedLine
from .polyhedron import path_limits
from .rules import PathChoice
from .setup import path_of
from .walk import ModelWalk


def find_limits(
    sample: Sample, choices: Sequence[PathChoice], line: Line, condition_on: str
) -> Iterator[Holding]:
    """Yield ever better limits. Each is valid, so the caller may stop at any."""
    path = path_of(sample)
    path.reach(max(choice.stop.seen for choice in choices))
    loaded = LoadedLine(path, line)
    if condition_on == "path":
        low, high = path_limits(path, choices, loaded)
        yield Holding.between(min(low, 0.0), max(high, 0.0))
        return
    walk = ModelWalk(path, choices, loaded)
    for _ in walk.pieces():
        yield walk.holding()
