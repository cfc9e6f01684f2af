"""A change in the relation: a jump times each covariate. It has many columns, and one test."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

from ...._core.results.explanation import term_text
from ...._core.results.kind import ChangeKind, SizeWords, Symbol

LEVEL = "level"


@dataclass(frozen=True)
class CoefficientsChange(ChangeKind):
    """Its `before` and `after` are those of the `term` that most surely changed."""

    term: Hashable = None

    name, noun, verb = "coefficients", "change in the relation", "changed their relation"
    symbols = (Symbol("◆", "◇", "h", "diamond"),)
    is_sudden = False
    stands_alone = True

    def percent(self, before: float, after: float, *, from_zero: bool) -> float:
        return math.nan

    def phrase(self, words: SizeWords) -> str:
        what = "the level" if self.term == LEVEL else f"the coefficient of {term_text(self.term)}"
        return f"the relation changed, above all in {what}, from {words.levels}"

    def caption(self, words: SizeWords) -> str:
        return f"{term_text(self.term)}:\n{words.levels}"


KIND = CoefficientsChange()
