"""The only way by which values reach a view: the data, or their jittered copy."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..._answers.events.overlay import Overlay, overlay
from ..._answers.events.story import Story
from ..._answers.explanation.sentences import explanation_texts, tracks_texts
from ..._answers.plots.cluster_figure import scale_name
from ..._answers.plots.picture import Values
from ..._answers.plots.series import gaps_of
from ..._answers.tested import Tested
from ..._answers.text.assumptions import newest_text
from ..._api.bridge.regions import regions_found
from ..._api.inquiry import Inquiry
from ..._core.results.explanation import Coefficient, Expected, Explanation
from ..._core.results.region import Region
from ..._core.rules.base import CriterionCurve
from ..._core.structures.base import Structure
from ..._core.structures.graph import GraphStructure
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
    trace : CriterionCurve or None
        The rule's criterion, if it has one.
    remarks : tuple of str
        What the data say of the model.
    adjusted, band, expected, tracks
        As in `Values`.
    gaps : ndarray
        The first value after each long gap.
    story, overlay
        A series' events and their marks, under the simultaneous guarantee.
    sentences : tuple of str
        What the answer says of effects and coefficients.
    has_every_kind : bool
        Whether jumps and bends can both be edited.
    regions : sequence of Region
        Those of a map that was given to `detect`.
    """

    y: Floats
    fit: Floats
    times: Ints
    name: str
    outliers: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    bounds: dict[Hashable, tuple[int, int]] = field(default_factory=dict)
    trace: CriterionCurve | None = None
    remarks: tuple[str, ...] = ()
    adjusted: Floats | None = None
    band: tuple[Floats, Floats] | None = None
    expected: Expected | None = None
    tracks: Sequence[Sequence[Coefficient]] = ()
    sentences: tuple[str, ...] = ()
    gaps: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    story: Story | None = None
    overlay: Overlay = field(default_factory=Overlay)
    has_every_kind: bool = False
    regions: Sequence[Region] = ()


def revelation(scene: Scene, *, raw: bool, planned: Inquiry | None = None) -> Revelation | None:
    """Gather what to show: the `raw` data, or else all that the guarantee lets be seen.

    `planned` has the scene's tests, if they were settled before any data were seen.
    """
    inquiry, structure, abilities = scene.inquiry, scene.structure, scene.settings.abilities
    if not raw and abilities.conditions:
        return None
    analysis, guarantee, bounds = scene.analysis, inquiry.guarantee, {}
    tested = inquiry.tested(scene.settings.options) if abilities.allows_looking else None
    places = tested.summary.places if tested else guarantee.places(scene.settings.options)
    if places is not None:
        ends = zip(*structure.times()[[places.earliest, places.latest]].tolist(), strict=True)
        bounds = {change.target: own for change, own in zip(scene.changes, ends, strict=True)}
    if not raw and abilities.holds_back:
        y, value = guarantee.seen[0], structure.units.value
        fit = guarantee.centred_fit(y)
        name = "jittered copy"
        if isinstance(structure, GraphStructure) and structure.units.among > 1:
            name = f"{structure.value_name}, in a jittered copy"
        return Revelation(value(y), value(fit), structure.times(), name, bounds=bounds)
    story, whole = tested.story if tested else None, inquiry.values().structure
    drawn = overlay(story, {}) if story else Overlay()
    values = inquiry.values().drawn(drawn.sigmas, inquiry.explanation)
    name, trace, remarks = structure.name or "data", None, guarantee.cautions
    if isinstance(whole, GraphStructure):
        name = scale_name(whole, values) or name
    if not abilities.holds_back:
        trace, newest = (
            scene.choice.trace(analysis.sample, scene.noise),
            newest_text(analysis.assumptions),
        )
        cautions = guarantee.cautions if abilities.allows_looking else ()
        remarks = (newest, inquiry.index_caution, *cautions, inquiry.advice)
    return Revelation(
        *(values.y, values.trend, whole.times(), name, values.outliers, bounds, trace),
        remarks=tuple(filter(None, remarks)),
        adjusted=values.adjusted,
        band=values.band,
        expected=values.expected,
        tracks=values.tracks,
        sentences=_sentences(inquiry.explanation, values, whole, tested),
        gaps=gaps_of(whole.axis) if isinstance(whole, RowStructure) else np.empty(0, np.intp),
        story=story,
        overlay=drawn,
        has_every_kind=analysis.fits_every_kind,
        regions=_regions(scene, planned),
    )


def _regions(scene: Scene, planned: Inquiry | None) -> Sequence[Region]:
    """Return a map's. The scan's are valid whatever was seen, and a break only if `planned`."""
    if (scan := scene.analysis.scan) is None:
        return ()
    if planned is not None:
        return planned.tested(scene.settings.options).regions
    return regions_found(scan, None, scene.choice.rule, scene.settings.level)


def _sentences(
    explanation: Explanation, values: Values, structure: Structure, tested: Tested | None
) -> tuple[str, ...]:
    if tested is not None:
        findings, remarks = explanation_texts(explanation, tested)
        return (*findings, *remarks)
    if not isinstance(structure, RowStructure):
        return ()
    return tracks_texts(values.tracks, structure.axis)
