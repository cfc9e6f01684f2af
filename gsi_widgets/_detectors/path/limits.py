"""Find where on a line the path's choices hold, under either conditioning."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..base import Sample
from ..line import Line, Reach
from .line import LoadedLine
from .polyhedron import path_limits
from .rules import PathChoice
from .setup import path_of
from .walk import ModelWalk


class Limits(NamedTuple):
    """What is known of an interval around the data, and the share of the work that is done."""

    below: Reach
    above: Reach
    settled: bool = True
    share: float = 1.0


def find_limits(
    sample: Sample, choices: Sequence[PathChoice], line: Line, condition_on: str
) -> Iterator[Limits]:
    """Yield ever better limits. Each is valid, so the caller may stop at any."""
    path = path_of(sample)
    path.reach(max(choice.stop.seen for choice in choices))
    loaded = LoadedLine(path, line)
    if condition_on == "path":
        low, high = path_limits(path, choices, loaded)
        yield Limits(line.reach(-low), line.reach(high))
        return
    walk = ModelWalk(path, choices, loaded)
    for _ in walk.pieces():
        yield Limits(*walk.reaches(), walk.settled, walk.progress)
