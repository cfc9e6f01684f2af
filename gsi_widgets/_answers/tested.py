"""The records from which an answer, a figure and a report are made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from .._core.results.assumptions import Assumptions
from .._core.results.region import Region
from .._core.results.summary import Summary
from .._core.results.terms import Terms
from .._data.inputs.known import points_of
from .._text import label_text, listing
from .._types import Floats
from .events.sentences import Names, date_of
from .events.story import Story


@dataclass(frozen=True, eq=False)
class Tested:
    """A model's tests, which were made on `y`. Only a series has a story, and a map regions."""

    summary: Summary
    story: Story | None
    terms: Terms
    assumptions: Assumptions | None
    y: Floats
    regions: Sequence[Region] = ()

    @property
    def tells_clusters(self) -> bool:
        """False if a map's regions say more than its clusters, which a search left in doubt."""
        is_searched = not (self.terms.is_by_hand or self.terms.is_exploratory)
        return not (self.regions and is_searched) or any(own.confirmed for own in self.regions)

    def names(self, by_label: Mapping[Any, str]) -> Names:
        """Return some names by point. A label finds the event at it, or one that may lie there."""
        if not by_label:
            return {}
        if (story := self.story) is None:
            raise ValueError("names are for the changes of a series.")
        names = {}
        for label, name in by_label.items():
            (point,) = points_of([label], story.structure.axis, 0, "names")
            near = [
                own
                for own in story.events
                if own.point == point or own.first.earliest <= point <= own.first.latest
            ]
            if not near:
                dates = listing(date_of(story, own.point) for own in story.events) or "none"
                raise ValueError(f"names has {label_text(label)}, but the events are at: {dates}.")
            names[min(near, key=lambda own: abs(own.point - point)).point] = str(name)
        return names
