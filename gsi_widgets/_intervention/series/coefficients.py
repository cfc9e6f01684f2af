"""The coefficients of a fit, in the units of the data."""

from collections.abc import Hashable, Iterator
from itertools import pairwise

import numpy as np

from ..._core.algebra.errors import NotEstimable
from ..._core.results.explanation import Coefficient, term_text
from ..._text import series_text
from ..._types import Floats
from .comparisons import Comparisons
from .curves import Curves
from .kinds.coefficients import LEVEL
from .model import Observed
from .regression import Fit

SLOPE = "slope"
_SPANNED = 1e-4  # the share of a column's length that is left, once others explain it


def coefficients_of(
    fit: Fit, comparisons: Comparisons, rate: float, level: float
) -> list[Coefficient]:
    """Return that of each term in each segment, and that of any drift, which `rate` scales."""
    observed, found = fit.observed, []
    check_not_collinear(observed)
    # On a scale that was chosen for the user, this is the average marginal effect.
    gain = float(Curves(fit).gains.mean())

    own_level = unused_name(LEVEL, observed)

    def add(term: Hashable, weights: Floats, span: tuple[int, int]) -> None:
        own = comparisons.planned(gain * weights)
        below, above = own.margins(level)
        size, pvalue = own.estimate, own.pvalue_of(own.estimate)
        if term == own_level:
            size, pvalue = size + observed.centre, np.nan
        found.append(Coefficient(term, size, size - below, size + above, pvalue, *span))

    for index, (start, stop) in enumerate(pairwise([0, *observed.splits, observed.n])):
        for term, weights in terms_in(observed, comparisons, index):
            if not all(map(comparisons.has, np.flatnonzero(weights).tolist())):
                raise NotEstimable(
                    f"The coefficient of {term_text(term)} cannot be estimated in every segment, "
                    "because it is constant in one, or collinear with the other terms there."
                )
            if term != own_level or not observed.kinds:
                add(term, weights, (start, stop - 1))
    if fit.description.drifts and comparisons.has(comparisons.drift):
        weights = rate * (np.arange(len(comparisons.coefficients)) == comparisons.drift)
        add(unused_name(SLOPE, observed), weights, (0, observed.n - 1))
    return found


def terms_in(
    observed: Observed, comparisons: Comparisons, segment: int
) -> Iterator[tuple[Hashable, Floats]]:
    """Yield the level and each covariate, with the weights that give its coefficient."""
    terms = {unused_name(LEVEL, observed): 1.0, **observed.terms}
    for place, (term, deviation) in enumerate(terms.items()):
        weights = np.zeros(len(comparisons.coefficients))
        splits = [observed.split_rows(index)[place] for index in range(segment)]
        weights[comparisons.first_covariate + np.array([place - 1, *splits])] = 1 / deviation
        yield term, weights


def unused_name(name: str, observed: Observed) -> Hashable:
    """Return the name of one of the model's own terms, in brackets if a covariate has it."""
    while name in observed.terms:
        name = f"({name})"
    return name


def check_not_collinear(observed: Observed) -> None:
    """Refuse covariates of which one is a sum of the others, and name them."""
    rows, names = observed.covariates[: len(observed.terms)], list(observed.terms)
    for index in range(1, len(rows)):
        weights = np.linalg.lstsq(rows[:index].T, rows[index], rcond=None)[0]
        if np.std(rows[index] - weights @ rows[:index]) < _SPANNED:
            used = [term_text(names[at]) for at in np.flatnonzero(np.abs(weights) > _SPANNED)]
            raise NotEstimable(
                f"The covariates are collinear: {term_text(names[index])} follows from "
                f"{series_text(used)}, so their coefficients cannot be told apart. Leave one out."
            )
