"""The result of one test."""

import html
import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from ..._data.inputs.checks import confidence_level
from ..._text import counted, number_text, pvalue_text
from ..structures.base import Change
from ..structures.units import Spelling, Units
from .pivot import Pivot

# The columns of `Result._row`, after those that name the change.
MEASURES = (
    *("sign", "estimate", "std_error", "pvalue", "adjusted_pvalue", "naive_pvalue"),
    *("ci_low", "ci_high", "change", "change_low", "change_high", "is_bound", "notes"),
)
# Tables that have columns of their own put these after them.
FINDINGS = ("confirmed", "before", "after")


class Interval(NamedTuple):
    """A range of values, from `low` to `high`."""

    low: float
    high: float


@dataclass(frozen=True, repr=False)
class Result:
    """The outcome of a post-selection test of ``v'theta = 0``.

    Attributes
    ----------
    estimate : float
        v'y. The contrast v points the way of the model's sign, so this is usually positive.
    std_error : float
        Its standard error before selection.
    pvalue : float
        Valid under `guarantee`. One too small for a float is given as 2.2e-308.
    adjusted_pvalue : float or None
        Bonferroni over the model's tests, or for a split Holm; None for a contrast that is not
        one of them. A simultaneous p-value needs no adjustment, and is repeated.
    naive_pvalue : float
        The z-test's p-value, which ignores the selection and is not valid. With
        ``sigma="unknown"`` it is the t-test's.
    truncation : Interval
        The unbroken range of the estimate that gives the same selection. Under ``"model"``,
        an end too far away to change any answer may be only as far as the search went. For
        `Search` and `Detector` the test also counts any other ranges that give it.
    alternative, condition_on, contrast : str
        The options used. `contrast` is ``"custom"`` for `Selection.test_contrast`.
    sigma : float
        The noise level, or its root mean square if it varies. With ``sigma="unknown"`` this
        and `std_error` come from the model's residuals.
    plug_in : bool
        Whether sigma or the correlation was estimated, and then treated as known.
    models_viewed : int
        The number of stop rules whose outcomes are conditioned on.
    is_bound : bool
        True if the search was cut short, as by a time limit:
        `pvalue` is then an upper bound, and intervals are too wide.
    tied : bool
        True if tied data put the estimate on a limit, which makes the test conservative.
    notes : tuple of str
        What a reader of the result should know.
    caution : str or None
        A warning that the residuals contradict the assumed noise, with the remedy.
    before, after : float
        The level on each side, or on a trend the slope. NaN where a test has no sides.
    guarantee : {"conditional", "simultaneous", "split"}
        What makes the test valid; see `Problem.select`.
    seed : int or None
        That of the jitter, for a split test.
    """

    estimate: float
    std_error: float
    pvalue: float
    adjusted_pvalue: float | None
    naive_pvalue: float
    truncation: Interval
    alternative: str
    condition_on: str
    contrast: str
    sigma: float
    plug_in: bool
    models_viewed: int
    is_bound: bool
    tied: bool
    notes: tuple[str, ...]
    caution: str | None
    before: float = field(compare=False)
    after: float = field(compare=False)
    guarantee: str
    seed: int | None
    _change: Change = field(hash=False)
    _units: Units
    _limits: Pivot
    _level: float = field(compare=False)  # of the interval that is printed

    @property
    def target(self) -> Hashable:
        """What was tested, as `Selection.test` takes it; None for a custom contrast."""
        return self._change.target

    @property
    def sign(self) -> int:
        """The model's direction, 1 for up and -1 for down; 0 if it gives none."""
        return self._change.sign

    @property
    def change(self) -> float:
        """The signed change: after minus before, or the second cluster minus the first.

        After ``detect(log=True)`` it is in percent, while `estimate` stays a difference of logs.
        """
        return float(self._units.change(-self.estimate if self.sign < 0 else self.estimate))

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """Return the equal-tailed post-selection interval that goes with `estimate`.

        Parameters
        ----------
        level : float, default 0.95

        Returns
        -------
        Interval
            A named tuple ``(low, high)``.
        """
        under, over = self._limits.margins(confidence_level(level))
        return Interval(
            self.estimate - under * self.std_error, self.estimate + over * self.std_error
        )

    def change_interval(self, level: float = 0.95) -> Interval:
        """Return `confidence_interval`, flipped if need be to go with `change`."""
        return self._signed(self.confidence_interval(level))

    def __repr__(self) -> str:
        facts = [f"  {name:<14}{value}" for name, value in self._facts(self._level)]
        return "\n".join([self._headline(), *facts, *(f"  {note}" for note in self._remarks())])

    def _repr_html_(self) -> str:
        cell = '<{0} style="text-align:left">{1}</{0}>'.format
        rows = "".join(
            f"<tr>{cell('th', html.escape(name))}{cell('td', html.escape(value))}</tr>"
            for name, value in self._facts(self._level)
        )
        notes = "".join(
            f"<div><small>{html.escape(note)}</small></div>" for note in self._remarks()
        )
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><b>{html.escape(self._headline())}</b>'
            f'<table style="margin-left:0">{rows}</table>{notes}</div>'
        )

    def _signed(self, interval: Interval) -> Interval:
        ends = (-interval.high, -interval.low) if self.sign < 0 else interval
        return Interval(*(float(self._units.change(end)) for end in ends))

    def _size_text(self) -> str:
        if self.contrast == "custom":
            return number_text(self.change)
        return self._spelling(self._level).size()

    def _spelling(self, level: float) -> Spelling:
        return Spelling(self._units, self.change, *self.change_interval(level))

    def _headline(self) -> str:
        name = self._change.name
        return f"{name[0].upper()}{name[1:]}: {self._size_text()}"

    def _way_tested(self) -> str | None:
        if self.alternative == "two-sided":
            return None
        return "up" if (self.alternative == "greater") == (self.sign >= 0) else "down"

    def _method_text(self) -> str:
        side = f"one-sided ({way})" if (way := self._way_tested()) else "two-sided"
        basis = {
            "conditional": f"given the {self.condition_on}",
            "simultaneous": "simultaneous over all changes",
            "split": f"on the held-back part of a split (seed {self.seed})",
        }
        return f"{side} {self.contrast} test, {basis[self.guarantee]}"

    def _facts(self, level: float) -> list[tuple[str, str]]:
        facts = [("p-value", f"p {pvalue_text(self.pvalue, bound=self.is_bound)}")]
        if self.adjusted_pvalue is not None and self.guarantee != "simultaneous":
            adjusted = pvalue_text(self.adjusted_pvalue, bound=self.is_bound)
            facts.append(("adjusted", f"p {adjusted} (allows for the model's other tests too)"))
        spelling = self._spelling(level)
        interval = spelling.interval()
        if self.contrast == "custom":  # Its sign is no direction.
            interval = f"{number_text(spelling.low)} to {number_text(spelling.high)}"
        facts.append((f"{100 * level:g}% interval", interval))
        if not math.isnan(self.before):
            facts.append(("from and to", spelling.levels(self.before, self.after)))
        if self.guarantee != "split":
            naive = pvalue_text(self.naive_pvalue)
            facts.append(("naive", f"p {naive} (invalid: ignores the selection)"))
        facts.append(("method", self._method_text()))
        if self.models_viewed > 1:
            facts.append(("accounts for", counted(self.models_viewed, "viewed model")))
        return facts

    def _remarks(self) -> tuple[str, ...]:
        return self.notes if self.caution is None else (self.caution, *self.notes)

    def _row(self, level: float) -> dict[str, Any]:
        """Return the result as a row of a table."""
        interval = self.confidence_interval(level)
        adjusted = math.nan if self.adjusted_pvalue is None else self.adjusted_pvalue
        values = (
            *(self.sign, self.estimate, self.std_error, self.pvalue, adjusted, self.naive_pvalue),
            *(*interval, self.change, *self._signed(interval)),
            *(self.is_bound, " ".join(self._remarks())),
            *(self._confirmed(level), self.before, self.after),
        )
        return {**self._change.columns, **dict(zip((*MEASURES, *FINDINGS), values, strict=True))}

    def _confirmed(self, level: float) -> bool:
        return (self.pvalue if self.adjusted_pvalue is None else self.adjusted_pvalue) <= 1 - level


def result_table(
    rows: Sequence[dict[str, Any]], leading: Sequence[str], trailing: Sequence[str] = ()
) -> pd.DataFrame:
    """Gather rows from `Result._row`. An empty table still has its columns."""
    names = (*leading, *MEASURES, *trailing)
    return pd.DataFrame({name: [row.get(name, math.nan) for row in rows] for name in names})
