"""Edits by hand, kept apart from the search so that they outlast a change of it."""

from dataclasses import dataclass, replace

import numpy as np

from ..._api.inquiry import Inquiry
from ..._api.selection import Selection, inquiry_of
from ..._core.rules.base import Rule
from ..._core.structures.graph import GraphStructure
from ..._core.structures.series import SeriesStructure
from ..._intervention.series.kinds import BY_DEGREE
from ..._search.given import Given
from ..._search.rule import Search
from ..._types import Ints
from .scene import Scene

_SAME = 2  # rows, within which another search has found the same change


@dataclass(frozen=True)
class Edits:
    """What the analyst did to the model that a search found.

    Attributes
    ----------
    added, removed : frozenset
        Locations of changes of the kind that the summary is about.
    clusters : tuple
        The positions of the nodes of each cluster that was drawn, in order.
    """

    added: frozenset[int] = frozenset()
    removed: frozenset[int] = frozenset()
    clusters: tuple[tuple[int, ...], ...] = ()

    def moving(self, old: int | None, new: int | None) -> "Edits":
        """Return these, without the change `old` and with `new`. Either may be None."""
        gone, come = {old} - {None}, {new} - {None}
        removed = (self.removed | (gone - self.added)) - come
        return replace(self, added=_whole((self.added - gone) | come), removed=_whole(removed))

    def drawing(self, nodes: Ints) -> "Edits":
        """Return these with one more cluster."""
        return replace(self, clusters=(*self.clusters, tuple(nodes.tolist())))

    def applied(self, scene: Scene, search: Search) -> Rule:
        """Return the rule for a search's model with these edits, and any of another kind."""
        stop = scene.settings.stop
        others = {name: own for name, own in _keywords(stop).items() if name != _name(scene)}
        if self == Edits() and not others:
            return search
        found = _searched(scene, search)
        if isinstance(scene.structure, GraphStructure):
            return _with_clusters(scene.structure, found, self.clusters)
        edited = self.added | self.removed
        kept = (at for at in found.changepoints if all(abs(at - own) > _SAME for own in edited))
        return Given(sorted({*kept, *self.added}), **others)


def edits_in(scene: Scene, search: Search) -> Edits:
    """Work out the edits behind a model that was given whole, as through the `stop` trait."""
    if not isinstance(scene.settings.stop, Given):
        return Edits()
    if isinstance(structure := scene.structure, GraphStructure):
        members = structure.clustering(scene.inquiry.model, 0).members.values()
        return Edits(clusters=tuple(tuple(own.tolist()) for own in sorted(members, key=len)[:-1]))
    found = frozenset(_searched(scene, search).changepoints)
    given = frozenset(scene.selection.changepoints)
    return Edits(given - found, found - given)


def nearest_place(scene: Scene, location: int, order: int) -> int:
    """Return the location at or just after one, at which a jump (order 0) or a bend can be."""
    structure = scene.structure
    assert isinstance(structure, SeriesStructure)
    times = structure.times()
    return int(times[np.clip(times.searchsorted(location), 1, structure.n - 1 - order)])


def with_change_moved(scene: Scene, old: int | None, new: int | None) -> Given:
    """Return the model on show without `old` and with `new`. Either may be None."""
    others = {
        name: own for name, own in _keywords(scene.settings.stop).items() if name != _name(scene)
    }
    return Given(_moved(scene.selection.changepoints, old, new), **others)


def with_other_moved(scene: Scene, old: int | None, new: int | None) -> Given:
    """Do the same for the kind of change that the summary is not about."""
    structure, automatic = scene.structure, scene.analysis.fit_for(scene.choice.rule)
    assert automatic is not None and isinstance(structure, SeriesStructure)
    kind, places = BY_DEGREE[1 - structure.order], structure.axis.located(automatic.other_points())
    return Given(
        scene.selection.changepoints, **{f"{kind.name}s": _moved(places.tolist(), old, new)}
    )


def with_cluster(scene: Scene, nodes: Ints) -> Given:
    """Return the model on show, with some nodes made a cluster of their own."""
    assert isinstance(scene.structure, GraphStructure)
    return _with_clusters(scene.structure, scene.selection, (tuple(nodes.tolist()),))


def _searched(scene: Scene, search: Search) -> Selection:
    return Selection(Inquiry(scene.analysis, scene.analysis.choose(search)))


def _with_clusters(
    structure: GraphStructure, found: Selection, drawn: tuple[tuple[int, ...], ...]
) -> Given:
    labels = structure.clustering(inquiry_of(found).model, 0).labels.copy()
    for nodes in drawn:
        labels[list(nodes)] = labels.max() + 1
    sizes, index = np.bincount(labels), structure.names
    sizes[sizes.argmax()] = 0  # The largest goes without saying.
    return Given([set(index[labels == label].tolist()) for label in np.flatnonzero(sizes)])


def _moved(places: list[int], old: int | None, new: int | None) -> list[int]:
    return sorted(_whole({*places} - {old} | {new}))


def _whole(places: set[int | None] | frozenset[int | None]) -> frozenset[int]:
    return frozenset(place for place in places if place is not None)


def _keywords(stop: Rule) -> dict[str, tuple[int, ...]]:
    extras = stop._extras() if isinstance(stop, Given) else {}
    return {name: own for name, own in extras.items() if name != "labels"}


def _name(scene: Scene) -> str:
    """Return the keyword of `Given` for the kind that the summary is about."""
    return "bends" if getattr(scene.structure, "order", 0) else "jumps"
