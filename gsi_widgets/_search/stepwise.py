"""Add the best change, take each out and put it back in its best place, and drop the weakest."""

from collections.abc import Iterable, Sequence

import numpy as np

from .._cancel import checkpoint
from .._core.algebra.batches import batches
from .._types import Floats
from .columns import ColumnSet
from .projection import Projection

_PATIENCE = 2  # models that are no better, tried before turning back: bends often come in pairs
_MOST_MOVES = 12  # for each change; two that are coupled can creep along together for long


class TooMany(Exception):
    """The stretch has more changes than one search should hold. Its argument is those so far."""


class Stepwise:
    """A search among some columns, which raises `TooMany` above `most` changes."""

    def __init__(self, columns: ColumnSet, price: float, min_size: int, most: float) -> None:
        self._columns, self._price, self._min_size, self._most = columns, price, min_size, most
        self._no_discounts = np.broadcast_to(0.0, len(columns.lengths))
        self._shrunk_from: set[frozenset[int]] = set()  # No path downwards is walked twice.

    def search(self, y: Floats, starts: Iterable[Sequence[int]]) -> list[int]:
        """Return the best local optimum reached from any of `starts`. y is in units of sigma."""
        scores, models = self._columns.scores(y), []
        for start in starts:
            self._shrunk_from.clear()
            model = Projection.of(self._columns, list(start), scores)
            if start:
                model = self._shrunk(self._moved(model, model.chosen), model)
            models.append(self._optimum(model))
        return sorted(min(models, key=self._criterion).chosen)

    def _criterion(self, model: Projection) -> float:
        if model.criterion is None:
            # Beside a vast signal, a small gain may be rounding error.
            explained = float(model.fit @ model.fit)
            prices = (self._price + 1e-13 * explained) * len(model.chosen)
            model.criterion = prices - self._total_discount(model.chosen) - explained
        return model.criterion

    def _discounts(self, chosen: list[int]) -> Floats:
        """Return what is taken off the price of each column, beside those that are chosen."""
        return self._no_discounts

    def _total_discount(self, chosen: list[int]) -> float:
        return 0.0

    def _optimum(self, best: Projection) -> Projection:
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

    def _grown(self, model: Projection) -> Projection | None:
        column, gain = self._best(model.chosen, model.scores, model.lengths)
        if gain <= 0:
            return None
        larger = model.adding(column)
        return self._moved(larger, self._beside(column, model.chosen))

    def _shrunk(self, model: Projection, best: Projection) -> Projection:
        """Drop the weakest while that may help, and return the best met on the way, or `best`."""
        best = min(best, model, key=self._criterion)
        while model.chosen and frozenset(model.chosen) not in self._shrunk_from:
            self._shrunk_from.add(frozenset(model.chosen))
            weakest = int((model.alone() + self._discounts(model.chosen)[model.chosen]).argmin())
            smaller = model.dropping(model.freed(weakest))
            model = self._moved(smaller, self._beside(model.chosen[weakest], smaller.chosen))
            if self._criterion(model) < self._criterion(best) - 1e-9:
                best = model
            elif len(model.chosen) <= len(best.chosen) - _PATIENCE:
                break
        return best

    def _moved(self, model: Projection, unsettled: list[int]) -> Projection:
        """Move some changes to their best places, and then the neighbours of any that moved."""
        waiting = dict.fromkeys(self._restless(model, unsettled))
        for _ in range(_MOST_MOVES * len(unsettled)):
            if not waiting:
                break
            del waiting[column := next(iter(waiting))]
            index = model.chosen.index(column)
            others = model.chosen[:index] + model.chosen[index + 1 :]
            freed = model.freed(index)
            place, gain = self._best(others, freed.scores, freed.lengths)
            if place == column:
                continue
            if gain > freed.explained * (1 + 1e-12) + 1e-6 + self._discounts(others)[column]:
                model = model.dropping(freed).adding(place)
                waiting |= dict.fromkeys(self._beside(column, others) + self._beside(place, others))
        return model

    def _restless(self, model: Projection, columns: list[int]) -> list[int]:
        """Return those of some chosen columns that may have a better place. Most have none."""
        if len(columns) < 2:
            return columns
        parts = model.whitener.T[[model.chosen.index(column) for column in columns]]
        parts /= np.sqrt(np.einsum("ij,ij->i", parts, parts))[:, None]
        sizes, every_axis = parts @ model.fit, model.along(parts)
        lengths = np.maximum(model.lengths, self._columns.floor)
        plain, discounts = self._discounts([]), self._discounts(model.chosen)
        count, own = self._columns.per_track, np.array(columns)
        level_with = own[:, None] % count + np.arange(0, len(lengths), count)
        most = np.empty(len(own))
        for batch in batches(len(own), len(lengths)):
            axes, level = every_axis[batch], level_with[batch]
            gains, rows = axes * sizes[batch, None], np.arange(len(axes))
            gains += model.scores
            gains *= gains
            axes *= axes
            axes += lengths
            gains /= axes
            # Once a column has left its point, it neither helps nor bars the others there.
            in_its_place = gains[rows[:, None], level] + plain[level]
            gains += discounts
            gains[rows[:, None], level] = in_its_place
            gains[rows, own[batch]] = -np.inf
            most[batch] = gains.max(axis=1)
        return list(own[most > sizes * sizes + plain[own]].tolist())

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
