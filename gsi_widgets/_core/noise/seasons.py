"""Seasons, as sums of waves."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..._caching import Cached
from ..._data.inputs.clock import Clock
from ..._messages import Message
from ..._types import Floats

# Each cycle's length in days, and the most waves that its shape is given.
_CALENDAR = {"daily": (1.0, 12), "weekly": (7.0, 14), "yearly": (365.25, 8)}
_MOST_WAVES = 12
_FEW_TURNS = 4.0
_MOST_NUMBERS = 30_000_000  # in all the columns; a very long series gets smoother shapes


@dataclass(frozen=True, eq=False)
class Season(Cached):
    """A cycle, with each point's place in it, in cycles.

    Attributes
    ----------
    waves, most_waves : int
        The number of harmonics in its shape, and the most that it could have.
    price : float
        What it must gain to be kept, in log n. One that was asked for has none.
    """

    name: str
    cycles: Floats
    waves: int
    most_waves: int
    price: float

    @cached_property
    def period(self) -> float:
        """The usual number of points in a turn."""
        return _period(self.cycles)

    @cached_property
    def columns(self) -> Floats:
        """A cosine and a sine for each wave."""
        angles = 2 * np.pi * np.arange(1, self.waves + 1)[:, None] * (self.cycles % 1.0)
        return np.stack([np.cos(angles), np.sin(angles)], axis=1).reshape(-1, len(self.cycles))

    def with_waves(self, waves: int) -> "Season":
        """Return the season with a smoother or a finer shape."""
        if waves == self.waves:
            return self
        other = replace(self, waves=waves)
        if waves <= self.waves and "columns" in vars(self):
            vars(other)["columns"] = self.columns[: 2 * waves]
        return other

    def in_full(self) -> "Season":
        """Return the season with its finest shape."""
        return self.with_waves(self.most_waves)


def seasons(given: Any, clock: Clock) -> list[Season]:
    """Return the seasons that a `season` argument asks for, or that the dates suggest."""
    if given is None or given is False:
        return []
    if isinstance(given, str) and given == "auto":
        found = [] if clock.days is None else [_dated(name, clock, 1.0) for name in _CALENDAR]
        # It takes two turns to tell a cycle from a change, and three points a turn to see it.
        n = len(clock.steps)
        found = [own for own in found if own.waves and 1.95 <= np.ptp(own.cycles) <= n / 3]
        # With few turns, its waves are a cheap way to trace unrelated changes.
        found = [replace(own, price=1 + (_FEW_TURNS / np.ptp(own.cycles)) ** 2) for own in found]
    else:
        several = isinstance(given, Iterable) and not isinstance(given, str)
        found = [_named(period, clock) for period in (given if several else [given])]
    room = max(2, _MOST_NUMBERS // (2 * len(clock.steps) * max(len(found), 1)))
    return [own.with_waves(min(own.waves, room)) for own in found]


def counted_season(period: float, counts: Floats, price: float, most: int = _MOST_WAVES) -> Season:
    """Return a cycle of so many points."""
    most = min(most, max(2, _MOST_NUMBERS // (2 * len(counts))))
    return _season(f"a cycle of {period:.5g} points", counts / period, most, price)


def check_season(given: Any) -> None:
    """Refuse a `season` argument that no series accepts."""
    if not (given is None or given is False or (isinstance(given, str) and given == "auto")):
        for period in given if isinstance(given, list | tuple) else [given]:
            _length(period)


def _length(period: Any) -> float | pd.Timedelta:
    if isinstance(period, Real) and 2 <= float(period) < math.inf:
        return float(period)
    if isinstance(period, str) and period in _CALENDAR:
        return pd.Timedelta(days=_CALENDAR[period][0])
    if isinstance(period, timedelta | np.timedelta64) or str(period)[-1:].isalpha():
        with suppress(ValueError, TypeError):
            if (length := pd.Timedelta(period)) > pd.Timedelta(0):
                return length
    raise ValueError(
        Message(
            f"⟦season=⟧ takes a period of 2 or more points, 'daily', 'weekly', 'yearly', "
            f"a time such as '12h', several of those, or 'auto'; got {period!r}."
        )
    )


def _named(period: Any, clock: Clock) -> Season:
    length = _length(period)
    if isinstance(length, float):
        season = counted_season(length, clock.counts, 0.0)
    elif clock.days is None:
        raise ValueError(
            Message(
                f"A season of {period!r} needs dates, and y has none. Give ⟦season=⟧ "
                "the number of points in a cycle."
            )
        )
    elif isinstance(period, str) and period in _CALENDAR:
        season = _dated(period, clock, 0.0)
    else:
        cycles = clock.days / (length / pd.Timedelta(days=1))
        season = _season(f"a cycle of {period}", cycles, _MOST_WAVES, 0.0)
    if not season.waves or np.ptp(season.cycles) < 1.5:
        raise ValueError(
            f"These data cannot show {season.name}. That takes at least a cycle and a half, with "
            "two points in each."
        )
    return season


def _dated(name: str, clock: Clock, price: float) -> Season:
    assert clock.days is not None
    length, most = _CALENDAR[name]
    return _season(f"a {name} cycle", clock.days / length, most, price)


def _season(name: str, cycles: Floats, most: int, price: float) -> Season:
    waves = min(most, int(_period(cycles) / 2 + 1e-6))
    return Season(name, cycles, waves, waves, price)


def _period(cycles: Floats) -> float:
    return 1 / float(np.median(np.diff(cycles)))
