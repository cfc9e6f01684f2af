"""Find where on a line the path's choices hold, under either conditioning."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..._core.rules.base import Sample
from ..._core.rules.holding import Holding
from ..._core.rules.line import Line
from .dual_walk import DualWalk
from .line import LoadedLine
from .polyhedron import path_limits
from .primal.cluster import Unsure
from .primal.walk import PrimalWalk
from .rules import PathChoice
from .setup import path_of
from .walk import Walk


def find_limits(
    sample: Sample, choices: Sequence[PathChoice], line: Line, condition_on: str
) -> Iterator[Holding]:
    """Yield ever better limits. Each is valid, so the caller may stop at any."""
    if condition_on == "model" and all(choice.by_cuts for choice in choices):
        with suppress(Unsure):
            yield from _holdings(PrimalWalk(sample, choices, line))
            return
    path = path_of(sample)
    path.reach(max(choice.stop.seen for choice in choices))
    loaded = LoadedLine(path, line)
    if condition_on == "path":
        low, high = path_limits(path, choices, loaded)
        yield Holding.between(min(low, 0.0), max(high, 0.0))
    else:
        yield from _holdings(DualWalk(path, choices, loaded))


def _holdings(walk: Walk) -> Iterator[Holding]:
    for _ in walk.pieces():
        yield walk.holding()
