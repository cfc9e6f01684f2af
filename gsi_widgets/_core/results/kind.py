"""How a kind of change is told and drawn."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple


class Symbol(NamedTuple):
    """A marker: as a filled and a hollow character, and by its names in the plotting libraries."""

    filled: str
    hollow: str
    matplotlib: str
    bqplot: str


class SizeWords(NamedTuple):
    """A change's figures, spelled for a kind to make a phrase of.

    Attributes
    ----------
    rises : bool
    size, levels, percent : str
        Such as ``"up 5"``, ``"20 to 25"`` and ``" (25%)"``. The last may be empty.
    duration : callable
        Spells a number of steps as a time, such as ``"3 weeks"``.
    """

    rises: bool
    size: str
    levels: str
    percent: str
    duration: Callable[[float], str]


@dataclass(frozen=True)
class ChangeKind:
    """The fields of a subclass describe one change's shape. Public ones are columns of `events`.

    Attributes
    ----------
    name, noun, verb : str
        What it is called in a table and in a key, and what several series did together.
    symbols : tuple of Symbol
        Its marker, or one for a rise and one for a fall.
    moves_mean : bool
        False if it changes only the noise.
    is_sudden : bool
        Whether the level steps at its first point.
    lasts : bool
        False if the series goes back to the course that it was on.
    stands_alone : bool
        True if it is no move of the trend. It is then always main, and an episode of its own.
    """

    name: ClassVar[str]
    noun: ClassVar[str]
    verb: ClassVar[str]
    symbols: ClassVar[tuple[Symbol, ...]]
    moves_mean: ClassVar[bool] = True
    is_sudden: ClassVar[bool] = True
    lasts: ClassVar[bool] = True
    stands_alone: ClassVar[bool] = False

    def __lt__(self, other: "ChangeKind") -> bool:
        return (self.name, *vars(self).values()) < (other.name, *vars(other).values())

    def symbol(self, change: float) -> Symbol:
        """Return the marker for a change of some size."""
        return self.symbols[0 if change > 0 else -1]

    def percent(self, before: float, after: float, *, from_zero: bool) -> float:
        """Return a change in percent, or NaN. `from_zero` says that the data are never negative."""
        return percent_between(before, after) if from_zero else math.nan

    def phrase(self, words: SizeWords) -> str:
        """Say what changed, for a sentence."""
        return f"{words.size}{words.percent}, from {words.levels}"

    def caption(self, words: SizeWords) -> str:
        """Say it in a short line or two, for a figure."""
        return f"{words.size}{words.percent}"


def percent_between(before: float, after: float) -> float:
    """Return the change between two levels in percent, or NaN if either is below zero."""
    return 100 * (after / before - 1) if before > 0 and after >= 0 else math.nan
