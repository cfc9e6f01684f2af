"""Turn an edit by hand into a rule."""

import numpy as np

from .._detectors.given import Given
from .._structures.graph import GraphStructure
from .._structures.series import SeriesStructure
from .._types import Ints
from .scene import Scene


def nearest_place(scene: Scene, location: int) -> int:
    """Return the location at or just after one, at which a change can be."""
    structure = scene.structure
    assert isinstance(structure, SeriesStructure)
    times = structure.times()
    return int(times[np.clip(times.searchsorted(location), 1, structure.n - 1 - structure.order)])


def with_change_moved(scene: Scene, old: int | None, new: int | None) -> Given:
    """Return the model on show without `old` and with `new`. Either may be None."""
    places = {*scene.selection.changepoints} - {old}
    return Given(sorted(places if new is None else places | {new}))


def with_cluster(scene: Scene, nodes: Ints) -> Given:
    """Return the model on show, with some nodes made a cluster of their own."""
    structure = scene.structure
    assert isinstance(structure, GraphStructure)
    labels = structure.clustering(scene.selection._model, 0).labels.copy()
    labels[nodes] = labels.max() + 1
    sizes, index = np.bincount(labels), structure.observations.index
    sizes[sizes.argmax()] = 0  # The largest goes without saying.
    return Given([set(index[labels == label].tolist()) for label in np.flatnonzero(sizes)])
