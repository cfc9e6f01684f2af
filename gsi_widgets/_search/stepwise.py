"""Add the best change, take each out and put it back in its best place, and drop the weakest."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from .._cancel import checkpoint
from .._types import Floats
from .columns import ColumnSet

_PATIENCE = 2  # models that are no better, tried before turning back: bends often come in pairs
_MOST_MOVES = 12  # for each change; two that are coupled can creep along together for long


class TooMany(Exception):
    """The stretch has more changes than one search should hold. Its argument is those so far."""


class _Model:
    """Some columns, with orthonormal axes for their span.

    `axes` has each axis's product with every column, and `fit` with the data. `scores` and
    `lengths` are those of the columns once the span is taken out of them.
    """

    def __init__(
        self, chosen: list[int], axes: Floats, fit: Floats, scores: Floats, lengths: Floats
    ) -> None:
        self.chosen, self.axes, self.fit = chosen, axes, fit
        self.scores, self.lengths = scores, lengths
        self.explained = float(fit @ fit)

    @cached_property
    def own_parts(self) -> Floats:
        """For each chosen column, the unit vector in the span that no other one has a part in."""
        inverse = np.linalg.inv(self.axes[:, self.chosen])
        return inverse / np.sqrt((inverse * inverse).sum(axis=1, keepdims=True))

    def adding(self, column: int, products: Floats) -> "_Model":
        length = math.sqrt(self.lengths[column])
        axis, size = (products - self.axes[:, column] @ self.axes) / length, self.scores[column]
        return _Model(
            [*self.chosen, column],
            np.concatenate([self.axes, axis[None]]),
            np.append(self.fit, size / length),
            self.scores - size / length * axis,
            self.lengths - axis * axis,
        )

    def freed(self, index: int) -> tuple[float, Floats, Floats]:
        """Return what one column alone explains, and the scores and lengths without it."""
        part = self.own_parts[index]
        axis, size = part @ self.axes, float(part @ self.fit)
        return size * size, self.scores + size * axis, self.lengths + axis * axis

    def dropping(self, index: int) -> "_Model":
        # Reflect the axes so that the last is the one to drop.
        mirror = self.own_parts[index].copy()
        mirror[-1] += math.copysign(1.0, mirror[-1])
        pull = mirror[:-1] / abs(mirror[-1])
        return _Model(
            self.chosen[:index] + self.chosen[index + 1 :],
            self.axes[:-1] - pull[:, None] * (mirror @ self.axes),
            self.fit[:-1] - pull * (mirror @ self.fit),
            *self.freed(index)[1:],
        )


class Stepwise:
    """A search among some columns, which raises `TooMany` above `most` changes."""

    def __init__(self, columns: ColumnSet, price: float, min_size: int, most: float) -> None:
        self._columns, self._price, self._min_size, self._most = columns, price, min_size, most
        self._no_discounts = np.broadcast_to(0.0, len(columns.lengths))

    def search(self, y: Floats, starts: Iterable[Sequence[int]]) -> list[int]:
        """Return the best local optimum reached from any of `starts`. y is in units of sigma."""
        scores = self._columns.scores(y)
        empty = _Model([], np.empty((0, len(scores))), np.empty(0), scores, self._columns.lengths)
        models = []
        for start in starts:
            model = empty
            for column in start:
                if model.lengths[column] > self._columns.floor[column]:
                    model = model.adding(column, self._columns.products(column))
            if start:
                model = self._shrunk(self._moved(model, model.chosen), model)
            models.append(self._optimum(model))
        return sorted(min(models, key=self._criterion).chosen)

    def _criterion(self, model: _Model) -> float:
        # Beside a vast signal, a small gain may be rounding error.
        prices = (self._price + 1e-13 * model.explained) * len(model.chosen)
        return prices - self._total_discount(model.chosen) - model.explained

    def _discounts(self, chosen: list[int]) -> Floats:
        """Return what is taken off the price of each column, beside those that are chosen."""
        return self._no_discounts

    def _total_discount(self, chosen: list[int]) -> float:
        return 0.0

    def _optimum(self, best: _Model) -> _Model:
        before, model, misses = best, best, 0
        while misses < _PATIENCE and (larger := self._grown(model)) is not None:
            checkpoint()
            model, misses = larger, misses + 1
            if self._criterion(model) < self._criterion(best):
                best, misses = model, 0
                if len(best.chosen) > self._most:
                    raise TooMany(best.chosen)
        if len(model.chosen) > 1:
            best = self._shrunk(model, best)
        return best if best is before else self._shrunk(self._moved(best, best.chosen), best)

    def _grown(self, model: _Model) -> _Model | None:
        column, gain = self._best(model.chosen, model.scores, model.lengths)
        if gain <= 0:
            return None
        larger = model.adding(column, self._columns.products(column))
        return self._moved(larger, self._beside(column, model.chosen))

    def _shrunk(self, model: _Model, best: _Model) -> _Model:
        """Drop the weakest while that may help, and return the best met on the way, or `best`."""
        best = min(best, model, key=self._criterion)
        while model.chosen:
            gains = (model.own_parts @ model.fit) ** 2 + self._discounts(model.chosen)[model.chosen]
            weakest = int(gains.argmin())
            smaller = model.dropping(weakest)
            model = self._moved(smaller, self._beside(model.chosen[weakest], smaller.chosen))
            if self._criterion(model) < self._criterion(best) - 1e-9:
                best = model
            elif len(model.chosen) <= len(best.chosen) - _PATIENCE:
                break
        return best

    def _moved(self, model: _Model, unsettled: Iterable[int]) -> _Model:
        """Move some changes to their best places, and then the neighbours of any that moved."""
        waiting = dict.fromkeys(unsettled)
        for _ in range(_MOST_MOVES * len(waiting)):
            if not waiting:
                break
            del waiting[column := next(iter(waiting))]
            index = model.chosen.index(column)
            others = model.chosen[:index] + model.chosen[index + 1 :]
            own, scores, lengths = model.freed(index)
            place, gain = self._best(others, scores, lengths)
            if place == column:
                continue
            if gain > own * (1 + 1e-12) + 1e-6 + self._discounts(others)[column]:
                model = model.dropping(index).adding(place, self._columns.products(place))
                waiting |= dict.fromkeys(self._beside(column, others) + self._beside(place, others))
        return model

    def _best(self, chosen: list[int], scores: Floats, lengths: Floats) -> tuple[int, float]:
        """Return the column that would explain most, and how much."""
        floor, size, count = self._columns.floor, self._min_size, self._columns.per_track
        gains = scores * scores
        gains /= np.maximum(lengths, floor)
        gains += self._discounts(chosen)
        gains[lengths <= floor] = 0.0
        gains[chosen] = 0.0
        if size > 1:
            tracks = gains.reshape(-1, count)
            tracks[:, : size - 1] = tracks[:, max(count + 1 - size, 0) :] = 0.0
            for track, at in (divmod(column, count) for column in chosen):
                tracks[track, max(at + 1 - size, 0) : at + size] = 0.0
        column = int(gains.argmax())
        return column, float(gains[column])

    def _beside(self, column: int, others: list[int]) -> list[int]:
        """Return the nearest of the others on each side."""
        ordered = sorted([*others, column])
        at = ordered.index(column)
        return ordered[max(at - 1, 0) : at] + ordered[at + 1 : at + 2]
