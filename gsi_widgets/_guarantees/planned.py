"""The test of a known date whose neighbouring changes may be the work of noise."""

from dataclasses import dataclass

from .._core.results.pivot import Pivot


@dataclass(frozen=True)
class Corroborated(Pivot):
    """An intersection-union test: the date must stand out between two pairs of neighbours.

    A search likes to end a segment where that makes it differ most, so the test between the
    model's own neighbours rejects too often. Between changes that are sure it does not, but it
    may then take a weaker real change for the date's. Together they guard against both.

    Attributes
    ----------
    own, sure : Pivot
        The planned tests between the model's neighbours, and between the sure ones.
    shift, error : float
        The second's estimate less the first's, and its standard error, in those of the first.
    searched : Pivot
        The simultaneous test, which allows for any neighbours and so is enough alone.
    """

    own: Pivot
    sure: Pivot
    shift: float
    error: float
    searched: Pivot

    def pvalue(self, x: float, alternative: str) -> float:
        other = (x + self.shift) / self.error
        both = max(self.own.pvalue(x, alternative), self.sure.pvalue(other, alternative))
        return min(both if x * other > 0 else 1.0, self.searched.pvalue(x, alternative))

    def margins(self, level: float) -> tuple[float, float]:
        own, sure, widest = (each.margins(level) for each in (self.own, self.sure, self.searched))
        below = max(own[0], self.error * sure[0] - self.shift)
        above = max(own[1], self.error * sure[1] + self.shift)
        return min(below, widest[0]), min(above, widest[1])
