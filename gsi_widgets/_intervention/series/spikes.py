"""Outliers, which the regression holds as spikes: single points with coefficients of their own."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import scipy

from ..._types import Bools
from .. import criterion
from .kinds import JUMP
from .kinds.base import MeanKind
from .model import Change
from .regression import Fit
from .search_space import NEWEST


def with_spikes(fit: Fit, *, trims: bool) -> Fit:
    """Release the spikes that do not pay. If it `trims`, first take all the plain ones at once."""
    own, sigma = fit.description, fit.sigma
    price = criterion.price_of_another_spike(fit.observed.n, int(own.spikes.sum()))
    spikes = own.spikes
    if trims:
        # A running median follows a jump or a slope that is not yet in the model.
        apart = fit.residuals - scipy.ndimage.median_filter(fit.residuals, 5, mode="mirror")
        sizes = 1.0 if fit.noise.sizes is None else fit.noise.sizes
        spikes = spikes | (apart**2 > price * (sigma * sizes) ** 2)
    if spikes.any():
        spikes = spikes & (fit.noise.deletion_residuals(fit.residuals) ** 2 > price * sigma**2)
    return (
        fit
        if np.array_equal(spikes, own.spikes)
        else Fit(fit.observed, replace(own, spikes=spikes))
    )


def doubtful_spikes(fit: Fit, kinds: Iterable[MeanKind]) -> Bools:
    """Mark the spikes that may be part of a change of some kinds, and not lone values.

    They are beside a change or another spike, or else the points after them trail off as they
    would in a change that passes.
    """
    own, x = fit.description, fit.observed.x
    if not own.spike_count:
        return own.spikes
    busy = own.spikes.astype(np.intp)
    busy[[at for at, _ in own.changes]] += 1
    is_doubtful = np.convolve(busy, np.ones(3, np.intp), "same") > 1
    solved = fit.noise.solve(fit.residuals / fit.sigma)
    for shape in (each for kind in kinds if not kind.lasts for each in kind.shapes(len(x))):
        # Half the surcharge will do, since the fit has taken up some of the trail.
        least = shape.surcharge / 2 * shape.lengths(x, fit.noise)
        is_doubtful |= shape.products(x)(solved) ** 2 > least
    return own.spikes & is_doubtful


def without_blips(fit: Fit) -> Fit:
    """Take as spikes the one or two points between jumps that cancel, however cheap jumps are."""
    own = fit.description
    points, changes, spikes = own.points(JUMP), set(own.changes), own.spikes.copy()
    sizes = fit.steps[points] - fit.steps[points - 1]
    cancel = np.abs(sizes[1:] + sizes[:-1]) < np.abs(sizes[1:] - sizes[:-1]) / 5
    for index in np.flatnonzero(cancel & (np.diff(points) <= NEWEST)):
        start, stop = points[index : index + 2].tolist()
        if (pair := {(start, JUMP), (stop, JUMP)}) <= changes.difference(fit.observed.known):
            changes -= pair
            spikes[start:stop] = True
    if len(changes) == len(own.changes):
        return fit
    return Fit(fit.observed, replace(own, spikes=spikes).with_changes(changes))


def tidied(fit: Fit) -> Fit:
    """Leave no change on a spike, and no spike that is the first or last point of a step."""
    own, y = fit.description, fit.observed.y - fit.background
    spikes, changes = own.spikes.copy(), set[Change](own.changes)
    spikes[[at for at, _ in fit.observed.known]] = False
    levels = fit.steps + fit.passing
    for at, kind in (each for each in own.changes if each[1].is_sudden and each[1].shapes(len(y))):
        way = np.sign(levels[at] - levels[at - 1])
        last = at - 1
        while last > NEWEST and spikes[last]:
            last -= 1
        first = at
        while first < len(y) - 1 and spikes[first]:
            first += 1
        between = np.arange(last + 1, first)
        if len(between) and first < len(y) - NEWEST and (way * (y[between] - y[last]) > 0).all():
            spikes[between] = False
            changes |= {(point, kind) for point in range(last + 1, first + 1)}
    kept = np.flatnonzero(~spikes)
    places = kept.searchsorted([at for at, _ in changes]).tolist()
    moved = {
        (int(kept[place]), kind)
        for place, (_, kind) in zip(places, changes, strict=True)
        if 0 < place < len(kept) - kind.degree
    }
    tidy = replace(own, spikes=spikes).with_changes(moved)
    return fit if tidy.has_terms_of(own) else Fit(fit.observed, tidy)
