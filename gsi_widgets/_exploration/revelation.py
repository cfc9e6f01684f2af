"""The only way by which values reach a view: the data, or their jittered copy."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from .._api.advice import better_model
from .._api.presenting import picture_parts
from .._api.tables import LOCATIONS, location_columns, plain_fit
from .._detectors.base import Trace
from .._types import Floats, Ints
from .scene import Scene


@dataclass(frozen=True, eq=False)
class Revelation:
    """Values and their fit, in the user's units.

    Attributes
    ----------
    times : ndarray
        The location of each value.
    outliers : ndarray
        Which of them were set aside.
    bounds : dict
        For each change of a series, the first and last location at which it may lie.
    trace : Trace or None
        The rule's criterion, if it has one.
    remarks : tuple of str
        What the data say of the model.
    """

    y: Floats
    fit: Floats
    times: Ints
    name: str
    outliers: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    bounds: dict[Hashable, tuple[int, int]] = field(default_factory=dict)
    trace: Trace | None = None
    remarks: tuple[str, ...] = ()


def revelation(scene: Scene, *, raw: bool) -> Revelation | None:
    """Gather what to show: the `raw` data, or else all that the guarantee lets be seen."""
    analysis, guarantee, structure = scene.analysis, scene.selection._guarantee, scene.structure
    if not raw and guarantee.name == "conditional":
        return None
    columns = location_columns(guarantee, scene.settings.tidy, scene.settings.level)
    ends = zip(*(columns[name].tolist() for name in LOCATIONS), strict=True) if columns else ()
    bounds = {change.target: own for change, own in zip(scene.changes, ends, strict=False)}
    if not raw and guarantee.name == "split":
        y, value = guarantee.seen[0], structure.units.value
        fit = plain_fit(guarantee, y)
        return Revelation(value(y), value(fit), structure.times(), "jittered copy", bounds=bounds)
    whole, y, fit, outliers = picture_parts(analysis, guarantee)
    name, trace, remarks = structure.name or "data", None, guarantee.cautions
    if guarantee.name != "split":
        trace = scene.choice.trace(analysis.sample, scene.noise)
        advice = better_model(analysis.sample, scene.noise, scene.choice)
        remarks = (*(remarks if guarantee.name == "simultaneous" else ()), advice)
        remarks = (scene.selection._index_caution, *remarks)
    return Revelation(
        y, fit, whole.times(), name, outliers, bounds, trace, tuple(filter(None, remarks))
    )
