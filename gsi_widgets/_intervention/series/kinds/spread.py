"""A change of spread: the noise grows or shrinks. It is no column, and is fitted apart."""

from ...._core.results.kind import ChangeKind, SizeWords, Symbol, percent_between


class SpreadChange(ChangeKind):
    """Its `before` and `after` are sigmas."""

    name, noun, verb = "spread", "change of spread", "changed spread"
    symbols = (Symbol("■", "□", "s", "square"),)
    moves_mean = is_sudden = False

    def percent(self, before: float, after: float, *, from_zero: bool) -> float:
        return percent_between(before, after)

    def phrase(self, words: SizeWords) -> str:
        return f"the spread {'grew' if words.rises else 'shrank'}, from sigma {words.levels}"

    def caption(self, words: SizeWords) -> str:
        return f"spread {'up' if words.rises else 'down'}{words.percent}"


KIND = SpreadChange()
