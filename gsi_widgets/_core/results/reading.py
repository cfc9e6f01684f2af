"""A result's figures at one level, as a record and in words."""

import html
import math
from functools import cached_property
from typing import TYPE_CHECKING

from ..._text import counted, number_text, pvalue_text
from ..structures.units import Spelling
from .outcome import Outcome

if TYPE_CHECKING:
    from .result import Result


class Reading:
    """All that the rest of the package may know of a `Result`, beyond its public members.

    Attributes
    ----------
    level : float
        The default is that of the result's selection.
    change : Change
        What was tested.
    pivot : Pivot
    abilities : Abilities
        Those of its guarantee.
    """

    def __init__(self, result: "Result", level: float | None = None) -> None:
        self._result, self.level = result, level or result._level
        self.change, self.pivot, self.abilities = result._change, result._limits, result._abilities

    @cached_property
    def sizes(self) -> Outcome:
        """The estimate and its interval, which may take a while to find."""
        own, margins = self._result, self.pivot.margins(self.level)
        return Outcome.of(own.sign, own.estimate, own.std_error, margins, own._units)

    @property
    def outcome(self) -> Outcome:
        """The result as a row of a summary."""
        own = self._result
        return self.sizes._replace(
            pvalue=own.pvalue,
            adjusted_pvalue=math.nan if own.adjusted_pvalue is None else own.adjusted_pvalue,
            naive_pvalue=own.naive_pvalue,
            is_bound=own.is_bound,
            notes=" ".join(self._remarks),
            confirmed=self.is_significant,
            before=own.before,
            after=own.after,
        )

    @property
    def is_significant(self) -> bool:
        """Whether its p-value, adjusted if it can be, is small enough."""
        own = self._result
        pvalue = own.pvalue if own.adjusted_pvalue is None else own.adjusted_pvalue
        return pvalue <= 1 - self.level

    @property
    def way_tested(self) -> str | None:
        """``"up"`` or ``"down"``, or None if the test is two-sided."""
        own = self._result
        if own.alternative == "two-sided":
            return None
        return "up" if (own.alternative == "greater") == (own.sign >= 0) else "down"

    @property
    def spelling(self) -> Spelling:
        """What spells its change and its interval."""
        sizes = self.sizes
        return Spelling(self._result._units, sizes.change, sizes.change_low, sizes.change_high)

    def size_text(self) -> str:
        """Spell the change."""
        if self._result.contrast == "custom":
            return number_text(self._result.change)
        return self.spelling.size()

    def headline(self) -> str:
        """Name the test, and give its change."""
        name = self.change.name
        return f"{name[0].upper()}{name[1:]}: {self.size_text()}"

    def facts(self) -> list[tuple[str, str]]:
        """Return the name and the text of each figure."""
        own, spelling = self._result, self.spelling
        facts = [("p-value", f"p {pvalue_text(own.pvalue, bound=own.is_bound)}")]
        if own.adjusted_pvalue is not None and not self.abilities.allows_looking:
            adjusted = pvalue_text(own.adjusted_pvalue, bound=own.is_bound)
            facts.append(("adjusted", f"p {adjusted} (allows for the model's other tests too)"))
        interval = spelling.interval()
        if own.contrast == "custom":  # Its sign is no direction.
            interval = f"{number_text(spelling.low)} to {number_text(spelling.high)}"
        facts.append((f"{100 * self.level:g}% interval", interval))
        if not math.isnan(own.before):
            facts.append(("from and to", spelling.levels(own.before, own.after)))
        if not self.abilities.holds_back:
            naive = pvalue_text(own.naive_pvalue)
            facts.append(("naive", f"p {naive} (invalid: ignores the selection)"))
        side = f"one-sided ({self.way_tested})" if self.way_tested else "two-sided"
        basis = self.abilities.basis.format(condition_on=own.condition_on, seed=own.seed)
        facts.append(("method", f"{side} {own.contrast} test, {basis}"))
        if own.models_viewed > 1:
            facts.append(("accounts for", counted(own.models_viewed, "viewed model")))
        return facts

    def text(self) -> str:
        """Return lines for a terminal."""
        facts = [f"  {name:<14}{value}" for name, value in self.facts()]
        return "\n".join([self.headline(), *facts, *(f"  {note}" for note in self._remarks)])

    def html(self) -> str:
        """Return a fragment for a notebook."""
        cell = '<{0} style="text-align:left">{1}</{0}>'.format
        rows = "".join(
            f"<tr>{cell('th', html.escape(name))}{cell('td', html.escape(value))}</tr>"
            for name, value in self.facts()
        )
        notes = "".join(f"<div><small>{html.escape(note)}</small></div>" for note in self._remarks)
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><b>{html.escape(self.headline())}</b>'
            f'<table style="margin-left:0">{rows}</table>{notes}</div>'
        )

    @property
    def _remarks(self) -> tuple[str, ...]:
        own = self._result
        return own.notes if own.caution is None else (own.caution, *own.notes)
