"""All that a stretch could hold, each with its price, and the search for the best choice."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._search.projection import Projection
from ..._types import Floats
from .. import criterion
from .candidates import Candidates, stretch_of
from .kinds import BEND, BY_DEGREE
from .kinds.base import MeanKind
from .model import Change, Description, columns_of
from .priced import Priced
from .regression import Fit

NEWEST = 2  # points at either end, which cannot be told from outliers


class PriceList(NamedTuple):
    """What may be added. `changes` has the price of one more of each kind, by name.

    `saving` is taken off it at a known date, where a change need not pay for its place.
    """

    changes: dict[str, float]
    spike: float = math.inf
    saving: float = 0.0
    min_size: int = 1

    @classmethod
    def of(cls, fit: Fit) -> "PriceList":
        """Return the criterion's own, beside what a fit holds."""
        n, own = fit.observed.n, fit.description
        changes = {
            kind.name: criterion.price_of_another(n, len(own.points(kind))) + kind.surcharge
            for kind in fit.observed.kinds
        }
        spike = criterion.price_of_another_spike(n, own.spike_count)
        return cls(changes, spike, criterion.saving_at_one_place(n, len(own.changes)))


class SearchSpace:
    """The candidates in a stretch, under the noise and the spikes of some description.

    The changes `inside` it are those so far, and the `earlier` kinds reach into it.

    Attributes
    ----------
    free, known : list of Change
        Those inside that a search may move or drop, and the others.
    prices : ndarray
        That of each candidate, which is infinite if it is barred.
    drift : int
        The column that is the drift.
    """

    def __init__(
        self,
        fit: Fit,
        own: Description,
        price_list: PriceList,
        points: slice,
        inside: Sequence[Change],
        earlier: Sequence[MeanKind],
    ) -> None:
        self._fit, self._own, self._price_list = fit, own, price_list
        self._points, self._earlier, self._n = points, earlier, points.stop - points.start
        self.known = sorted(set(inside).intersection(fit.observed.known))
        self.free = [each for each in inside if each not in self.known]
        sought = (kind for kind in fit.observed.kinds if kind.name in price_list.changes)
        shapes = {shape for kind in sought if not kind.lasts for shape in kind.shapes(self._n)}
        shapes |= {kind for _, kind in self.free if not kind.lasts}
        self._kinds = [*BY_DEGREE, *sorted(shapes)]
        self._first_spike = len(self._kinds) * self._n
        self.drift = self._kinds.index(BEND) * self._n
        self.prices = self._prices()

    def columns(self, changes: Iterable[Change], spikes: Iterable[int] = ()) -> list[int]:
        """Return those of some changes and spikes."""
        start, n = self._points.start, self._n
        of_changes = [self._kinds.index(kind) * n + at - start for at, kind in changes]
        return of_changes + [self._first_spike + at - start for at in spikes]

    def changes(self, columns: Iterable[int]) -> list[Change]:
        """Return the changes among some columns."""
        places = (divmod(own, self._n) for own in columns if self.drift != own < self._first_spike)
        return [(self._points.start + at, self._kinds[track]) for track, at in places]

    def spikes(self, columns: Iterable[int]) -> list[int]:
        """Return the points of the spikes among some columns."""
        offset = self._points.start - self._first_spike
        return [offset + own for own in columns if own >= self._first_spike]

    def barring(self, column: int, chosen: list[int]) -> Floats:
        """Return the prices with one column barred, beside some `chosen` changes.

        A change's kind is barred as far as the next on each side, or it would only move a little.
        """
        prices, (track, point) = self.prices.copy(), divmod(column, self._n)
        prices[column] = np.inf
        if self.changes([column]):
            points = [own % self._n for own in chosen]
            first = max((at for at in points if at < point), default=0) + 1
            stop = min((at for at in points if at > point), default=self._n)
            alike = [kind.name == self._kinds[track].name for kind in self._kinds]
            prices.reshape(-1, self._n)[np.flatnonzero(alike), first:stop] = np.inf
        return prices

    def substitute(self, column: int, others: list[int]) -> list[int]:
        """Return the sudden change of another kind, if any, that is best at a column's point."""
        point, (candidates, y) = column % self._n, self._regression
        names = [kind.name for _, kind in self.changes([column])]
        kinds = (own for own in self._kinds if own.is_sudden and own.name not in names)
        offered = self.columns((self._points.start + point, kind) for kind in kinds)
        offered = [own for own in offered if np.isfinite(self.prices[own]) and own not in others]
        if not offered:
            return []
        fit = Projection.of(candidates, others, candidates.scores(y))
        gains = fit.scores[offered] ** 2 / np.maximum(fit.lengths, candidates.floor)[offered]
        return [offered[int(gains.argmax())]]

    def stepwise(self, prices: Floats, count: int, most: int) -> Priced:
        """Return a search at some prices, in a series with a `count` of changes."""
        shared = criterion.saving_at_one_place(self._fit.observed.n, count)
        return Priced(self._regression[0], prices, shared, self._price_list.min_size, most)

    @property
    def y(self) -> Floats:
        """The data, in sigmas."""
        return self._regression[1]

    @cached_property
    def _regression(self) -> tuple[Candidates, Floats]:
        y, x, fixed = stretch_of(self._fit, self._points, self._earlier)
        fixed = np.vstack([fixed, *columns_of(self.known, x, self._points.start)])
        noise = self._own.noise(self._fit.observed, self._points)
        return Candidates(self._kinds, x, fixed, noise), y

    def _prices(self) -> Floats:
        whole, points, n = self._fit.observed.n, self._points, self._n
        prices = np.full((len(self._kinds) + 1, n), self._price_list.spike)
        for track, kind in zip(prices, self._kinds, strict=False):
            barred = self._own.spikes[points].copy()
            barred[: max(self._price_list.min_size, NEWEST + 1 if points.start == 0 else 1)] = True
            barred[n - kind.degree - NEWEST * (points.stop == whole) :] = True
            track[:] = np.where(barred, np.inf, self._price_list.changes.get(kind.name, np.inf))
            if kind.lasts:
                track[[at - points.start for at, _ in self.known]] -= self._price_list.saving
        if n == whole:
            prices.flat[self.drift] = criterion.price_of_drift(n) + 1
        return prices.ravel()
