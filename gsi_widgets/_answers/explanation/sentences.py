"""Tell the effects of known dates and the coefficients of covariates."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..._core.results.explanation import Coefficient, Effect, Explanation, term_text
from ..._core.structures.series import SeriesStructure
from ..._core.structures.units import Spelling, Units
from ..._data.inputs.series import Axis
from ..._text import brief_pvalue_text, label_text, number_text, pvalue_text, rounded_text
from ..events.sentences import percent_text
from ..tested import Tested
from ..text.answer import Answer
from ..text.report import table_html
from .tables import percents_of

_ONLY_IF = "An effect is a cause only if nothing else happened then."
_MOST_TOLD = 4  # coefficients


def with_explanation(answer: Answer, explanation: Explanation, tested: Tested) -> Answer:
    """Add the sentences to an answer."""
    findings, remarks = explanation_texts(explanation, tested)
    return replace(answer, findings=answer.findings + findings, remarks=remarks + answer.remarks)


def explanation_texts(explanation: Explanation, tested: Tested) -> tuple[list[str], list[str]]:
    """Return the findings, and the remarks that follow them."""
    findings = [_effect_text(own, tested) for own in explanation.effects]
    remarks = [_ONLY_IF] if findings else []
    if told := _coefficients_text(explanation.coefficients, tested):
        remarks.append(told)
    return findings, remarks


def tracks_texts(tracks: Sequence[Sequence[Coefficient]], axis: Axis) -> tuple[str, ...]:
    """Describe the fitted coefficient of each term. This claims nothing."""
    texts = []
    for first, *later in tracks:
        parts = [number_text(first.estimate) + ("" if later else " throughout")]
        parts += [
            f"{number_text(own.estimate)} from {label_text(axis.label(own.first))}" for own in later
        ]
        if len(parts) > 2 * _MOST_TOLD:
            parts = [*parts[:_MOST_TOLD], f"{len(parts) - _MOST_TOLD:,} other values"]
        course = ", then ".join(parts)
        texts.append(f"The fitted coefficient of {term_text(first.term)} is {course}.")
    return tuple(texts)


def explanation_html(explanation: Explanation, tested: Tested) -> str:
    """Return the tables of a report."""
    interval = f"{100 * tested.summary.options.level:g}% interval"
    effects, coefficients = [], []
    for effect in explanation.effects:
        spelling = Spelling(Units(), *effect.sizes)
        total = Spelling(Units(), *(effect.weight * own for own in effect.sizes))
        cells = {
            "Period": _span_text(effect, tested),
            "Expected to observed": spelling.levels(effect.expected, effect.observed),
            "Effect": spelling.size() + _percent_text(effect, tested),
            interval: spelling.interval(),
            "Total": f"{total.size()} ({total.interval()})",
        }
        effects.append(cells | {"p-value": pvalue_text(effect.pvalue).lstrip("= ")})
    for own in explanation.coefficients:
        estimate, low, high = _figures(own.estimate, own.low, own.high)
        cells = {"Term": term_text(own.term), "Period": _span_text(own, tested)}
        pvalue = "" if math.isnan(own.pvalue) else pvalue_text(own.pvalue).lstrip("= ")
        coefficients.append(
            cells | {"Estimate": estimate, interval: f"{low} to {high}", "p-value": pvalue}
        )
    lead = "Each interval holds for its own row, and takes the dates of any changes as given."
    tables = table_html(effects, "Effects", "Each is one planned comparison.")
    return tables + table_html(coefficients, "Coefficients", lead)


def _effect_text(effect: Effect, tested: Tested) -> str:
    assert tested.story is not None
    (size, low, high), level = effect.sizes, tested.story.level
    spelling, margin = Spelling(Units(), size, low, high), (high - low) / 2
    observed, expected = (rounded_text(own, margin) for own in (effect.observed, effect.expected))
    text = (
        f"From {_span_text(effect, tested)}, the mean was {observed} where {expected} was "
        f"expected: {spelling.size()}{_percent_text(effect, tested)}."
    )
    test = f"{100 * level:g}% interval: {spelling.interval()}; p {brief_pvalue_text(effect.pvalue)}"
    if effect.pvalue > 1 - level or low <= 0 <= high:
        return f"{text} Noise could explain that ({test})."
    if not tested.story.is_positive:  # A total of temperatures, say, means nothing.
        return f"{text} That is more than noise ({test})."
    near, far = sorted(abs(effect.weight * own) for own in (low, high))
    total, near_text, far_text = _figures(abs(effect.weight * size), near, far)
    verb = "prevented" if size < 0 else "added"
    return f"{text} It {verb} about {total}, between {near_text} and {far_text}."


def _coefficients_text(found: Sequence[Coefficient], tested: Tested) -> str:
    """List the coefficients, unless they change, which the events then tell."""
    count = tested.assumptions.covariates if tested.assumptions else 0
    if not found or any(own.first for own in found):
        return ""
    # The level, which has no test, comes before the covariates, and the slope after them.
    covariates, parts = [own for own in found if not math.isnan(own.pvalue)][:count], []
    for own in covariates[:_MOST_TOLD]:
        estimate, low, high = _figures(own.estimate, own.low, own.high)
        parts.append(f"{term_text(own.term)} {estimate} ({low} to {high})")
    if count > _MOST_TOLD:
        parts.append(f"and {count - _MOST_TOLD:,} more")
    scale = " on logs" if tested.summary.structure.units.logged else ""
    return f"Coefficients{scale}, with their intervals: {', '.join(parts)}."


def _figures(estimate: float, low: float, high: float) -> list[str]:
    return [rounded_text(own, (high - low) / 2) for own in (estimate, low, high)]


def _percent_text(effect: Effect, tested: Tested) -> str:
    return percent_text(percents_of(effect)[0]) if tested.story and tested.story.is_positive else ""


def _span_text(own: Coefficient | Effect, tested: Tested) -> str:
    assert tested.assumptions is not None
    whole = tested.assumptions.structure  # It has the outliers too.
    assert isinstance(whole, SeriesStructure)
    return " to ".join(label_text(whole.axis.label(at)) for at in (own.first, own.last))
