"""The only way by which values reach a view: the data, or their jittered copy."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from ..._answers.events.overlay import Overlay, overlay
from ..._answers.events.story import Story
from ..._answers.plots.series import gaps_of
from ..._api.advice import better_model
from ..._api.presenting import values_of, whole_structure
from ..._api.tables import LOCATIONS, location_columns, plain_fit
from ..._core.rules.base import Trace
from ..._core.structures.rows import RowStructure
from ..._types import Floats, Ints
from .scene import Scene


@dataclass(frozen=True, eq=False)
class Revelation:
    """Values and their trend, in the user's units.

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
    adjusted, band
        As in `Values`.
    gaps : ndarray
        The first value after each long gap.
    story, overlay
        A series' events and their marks, under the simultaneous guarantee.
    """

    y: Floats
    fit: Floats
    times: Ints
    name: str
    outliers: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    bounds: dict[Hashable, tuple[int, int]] = field(default_factory=dict)
    trace: Trace | None = None
    remarks: tuple[str, ...] = ()
    adjusted: Floats | None = None
    band: tuple[Floats, Floats] | None = None
    gaps: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    story: Story | None = None
    overlay: Overlay = field(default_factory=Overlay)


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
    live, whole = guarantee.name == "simultaneous", whole_structure(analysis)
    story = scene.selection._presented(scene.settings.options).story if live else None
    values = values_of(analysis, guarantee, drawn := overlay(story, {}) if story else Overlay())
    name, trace, remarks = structure.name or "data", None, guarantee.cautions
    if guarantee.name != "split":
        trace = scene.choice.trace(analysis.sample, scene.noise)
        advice = better_model(analysis.sample, scene.noise, scene.choice)
        remarks = (*(remarks if guarantee.name == "simultaneous" else ()), advice)
        newest = analysis.assumptions.newest_text() if analysis.assumptions else ""
        remarks = (newest, scene.selection._index_caution, *remarks)
    return Revelation(
        *(values.y, values.trend, whole.times(), name, values.outliers, bounds, trace),
        remarks=tuple(filter(None, remarks)),
        adjusted=values.adjusted,
        band=values.band,
        gaps=gaps_of(whole.axis) if isinstance(whole, RowStructure) else np.empty(0, np.intp),
        story=story,
        overlay=drawn,
    )
