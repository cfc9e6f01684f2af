"""A hint for a model that may have split one change in two. It is never given the values."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import ipywidgets as widgets

from ..._core.structures.base import Declutter, Structure
from ..._core.structures.rows import RowStructure
from ..._search.rule import Search
from ..._types import Model
from ..exploration.settings import Settings
from ..parts.style import button, row, set_visible

# Two markers are close within this share of their track's mean segment, held to these limits.
_CLOSE_SHARE, _ALWAYS_CLOSE, _FARTHEST = 0.25, 2, 30


class Crowding(NamedTuple):
    """How many markers have a close neighbour of their own sign, and what would merge them."""

    markers: int
    remedy: Declutter


def find_crowding(structure: Structure, model: Model, declutter: Declutter) -> Crowding | None:
    """Look for close markers of one sign that are not merged yet."""
    # On a graph there are no markers, and neighbouring rows of an arbitrary D may be unrelated.
    if not isinstance(structure, RowStructure) or structure.order is None:
        return None
    tracks: dict[int, list[tuple[int, int]]] = {}
    for each, _ in sorted(model):
        track, position = structure.place(each)
        tracks.setdefault(track, []).append((each, position))
    signs, survivors = dict(model), structure.survivors(model, declutter)
    crowded: set[int] = set()
    radius, opposed_gaps = 0, []
    for markers in tracks.values():
        mean_segment = len(structure.labels) / (len(markers) + 1)
        reach = min(max(_CLOSE_SHARE * mean_segment, _ALWAYS_CLOSE), _FARTHEST)
        for (left, start), (right, end) in pairwise(markers):
            if survivors[left] == survivors[right]:
                continue
            if signs[left] != signs[right]:
                opposed_gaps.append(end - start)
            elif end - start <= reach:
                crowded |= {survivors[left], survivors[right]}
                radius = max(radius, int(end - start))
    if not crowded:
        return None
    # The two sides of a short bump must not be merged in passing.
    same_sign = declutter.same_sign or any(gap <= radius for gap in opposed_gaps)
    return Crowding(len(crowded), Declutter(radius, same_sign))


class Hint:
    """A line with a button for each way out. It is hidden while there is nothing to offer."""

    def __init__(self, on_edit: Callable[[Callable[[Settings], Settings]], None]) -> None:
        self._on_edit, self._remedy = on_edit, Declutter()
        self.text = widgets.Label()
        self.merge = button("", "Set the declutter radius, and test each close group as one")
        self.search = button("Use the Search rule", "It seldom splits a change in two")
        self.merge.on_click(lambda _: on_edit(self._merged))
        self.search.on_click(lambda _: on_edit(lambda old: replace(old, stop=Search())))
        self.widget = row(self.text, self.merge, self.search)
        self.widget.add_class("gsi-hint")
        set_visible(self.widget, False)

    def show(self, structure: Structure, model: Model, settings: Settings, *, tested: bool) -> None:
        """Offer what suits a model. After a test, taking it would make new tests exploratory."""
        wanted = settings.abilities.conditions and not tested
        crowding = find_crowding(structure, model, settings.tidy) if wanted else None
        if crowding is not None:
            self._remedy = crowding.remedy
            self.text.value = (
                "Two close markers point the same way, and may be one change. Before you test:"
                if crowding.markers == 2
                else "Close markers that point the same way may be one change. Before you test:"
            )
            self.merge.description = f"Merge them (radius {crowding.remedy.radius})"
            set_visible(self.search, structure.searchable and not isinstance(settings.stop, Search))
        set_visible(self.widget, crowding is not None)

    def _merged(self, old: Settings) -> Settings:
        return replace(old, declutter=self._remedy.radius, same_sign=self._remedy.same_sign)
