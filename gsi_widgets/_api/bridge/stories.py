"""Gather a series' findings from whichever engine tested them."""

import numpy as np

from ..._answers.events.story import Story
from ..._core.noise.model import Noise
from ..._core.results.finding import Finding
from ..._core.results.summary import Summary
from ..._core.structures.base import Structure
from ..._core.structures.series import SeriesStructure
from ..._data.inputs.clock import clock
from ..._guarantees.base import Guarantee
from ..._intervention.series.breaks import FittedOutline
from ..._intervention.series.kinds import BY_DEGREE
from ..._intervention.series.split_tests import split_findings
from ..._intervention.series.spread_tests import sigmas_along, spread_findings
from ..._search.outline import Outline, Outliner
from ..._search.rule import Search
from ..._types import Floats
from .fitted import Fitted
from .values import FittedValues


def story_of(guarantee: Guarantee, summary: Summary, values: FittedValues) -> Story | None:
    """Return the events, if the problem is a series or a linear trend."""
    structure, level = summary.structure, summary.options.level
    if not has_events(structure):
        return None
    assert isinstance(structure, SeriesStructure)
    adjusted, trend = (np.delete(own, values.outliers) for own in (values.adjusted, values.trend))
    findings, sigmas, may_walk = _tabled(summary, structure), None, False
    if isinstance(guarantee, Fitted):
        findings, outline = _of_every_kind(guarantee, findings, adjusted, level)
        may_walk = not guarantee.automatic.fit.observed.only_ar1
        if not all(own.kind.moves_mean for own in findings):
            sigmas = sigmas_along(guarantee.automatic.fit)
    else:
        outline = _outline_among(findings, structure, guarantee.tested_noise, adjusted)
    is_positive = structure.units.logged or bool(guarantee.sample.y.min() >= 0)
    return Story(
        structure,
        findings,
        outline,
        adjusted,
        trend,
        level,
        guarantee.terms,
        is_positive,
        sigmas,
        may_walk,
    )


def has_events(structure: Structure) -> bool:
    """Say whether a problem is a series or a linear trend."""
    return isinstance(structure, SeriesStructure) and structure.order < len(BY_DEGREE)


def _tabled(summary: Summary, structure: SeriesStructure) -> list[Finding]:
    """Return the rows of a summary, which are about the kind that was named."""
    assert summary.places is not None
    places = zip(*(own.tolist() for own in summary.places), strict=True)
    return [
        Finding(
            point=point,
            kind=BY_DEGREE[structure.order],
            before=own.before,
            after=own.after,
            change=own.change,
            low=own.change_low,
            high=own.change_high,
            pvalue=own.adjusted_pvalue,
            confirmed=own.confirmed,
            earliest=earliest,
            latest=latest,
            units=structure.units,
            planned=planned,
            is_bound=own.is_bound,
        )
        for own, (point, earliest, latest, planned) in zip(summary.outcomes, places, strict=True)
    ]


def _of_every_kind(
    guarantee: Fitted, tabled: list[Finding], adjusted: Floats, level: float
) -> tuple[list[Finding], Outline]:
    """Add the fitted model's other changes, and the breaks of its outline."""
    inference, fit, automatic = guarantee.inference, guarantee.own_fit, guarantee.automatic
    if not guarantee.spoilt:
        estimates, kept = inference.estimates(fit), inference.kept
        tabled = [
            own.with_shift(estimates[int(kept[own.point]), automatic.kind].shift_pvalue, level)
            for own in tabled
        ]
    changes = (own for own in fit.description.changes if own[1] != automatic.kind)
    others = inference.findings(fit, changes, level)
    is_by_hand = automatic.others is not None
    lasting = [own._replace(is_by_hand=is_by_hand) for own in others if own.is_outlined]
    passing = [own for own in others if not own.is_outlined]
    rule = guarantee.choices[0].rule
    min_size = rule.min_size if isinstance(rule, Search) else None
    drawn = FittedOutline(inference, fit, tabled + lasting, adjusted, min_size)
    findings = [*drawn.findings(level), *passing]
    findings += [*split_findings(inference, level), *spread_findings(inference, level)]
    return findings, Outline(drawn.breaks, drawn.outliner)


def _outline_among(
    findings: list[Finding], structure: SeriesStructure, noise: Noise, adjusted: Floats
) -> Outline:
    """Choose among the changes. Only the fitted model can test a break that it does not have."""
    slopes = bool(structure.order or (noise.background and noise.background.drifts))
    variance = float(np.mean(np.square(noise.sigma)))
    outliner = Outliner(clock(structure.axis).steps, adjusted, variance, slopes=slopes)
    points = np.array([own.point for own in findings], np.intp)
    return Outline(outliner.breaks_among(points), outliner)
