"""The conditional test with sigma unknown: a t-test, given the models that were viewed."""

import math
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import scipy

from ..._core.noise.fit import is_steps
from ..._core.results.options import TestOptions
from ..._core.results.pivot import Pivot, sided
from ..._core.results.result import Result
from ..._core.rules.holding import Spans
from ..._core.structures.base import Question
from ..._data.inputs.precision import is_rounded
from ..._guarantees.base import Progress
from ..._messages import Message
from ..._tolerances import ROUNDED_TIE
from ..._types import Floats
from ..conditional import REPORT_EVERY, Conditional
from ..gaussian import tail_from
from ..path.rules import PathChoice
from .angles import AngleLattice, Spacing
from .inversion import Inversion
from .plane import Plane

_FINE_STEP, _STEP, _COARSE_STEP = 0.01, 0.02, 0.04  # standard errors
_MOST_QUICK = 200  # values
_FINE_BATCH, _BATCH = 1_024, 16  # points that are tried at a time
_BATCH_VALUES = 20_000  # the most values in a batch of long data
_QUICK = 0.3  # seconds; after a quicker test, the interval is left until it is asked for

_METHOD = (
    "Sigma is unknown: this is a t-test given the selection, which assumes that the noise is "
    "Gaussian and that the model has missed no change. The interval spans the sizes that the "
    "same test does not reject, and may have no end."
)
_DISCRETE = "The values are discrete or often tied, and so not Gaussian: p-values may be too small."


@dataclass(frozen=True)
class TruncatedT(Pivot):
    """Student's t on the points of a lattice. With no `inversion`, the interval has no ends."""

    freedom: int
    log_odds: tuple[float, float]  # of the lower tail, and of the upper
    ties: tuple[bool, bool]
    reach: tuple[float, float]
    runs: Spans
    inversion: Inversion | None = field(compare=False, repr=False)

    @classmethod
    def of(cls, lattice: AngleLattice, freedom: int, inversion: Inversion | None) -> "TruncatedT":
        """Return what a lattice has found so far."""
        odds = lattice.log_odds(-1), lattice.log_odds(1)
        return cls(freedom, odds, lattice.ties, lattice.span(), lattice.pieces(), inversion)

    def pvalue(self, x: float, alternative: str) -> float:
        lower, upper = map(tail_from, self.log_odds)
        return sided(lower, upper, alternative)

    def margins(self, level: float) -> tuple[float, float]:
        return (math.inf, math.inf) if self.inversion is None else self.inversion.margins(level)

    @property
    def tied(self) -> bool:
        return any(self.ties)

    def span(self, alternative: str) -> tuple[float, float]:
        return (
            math.inf if self.ties[0] and alternative != "greater" else self.reach[0],
            math.inf if self.ties[1] and alternative != "less" else self.reach[1],
        )

    def pieces(self) -> Spans:
        return self.runs

    def density(self, x: Floats, peak: float) -> Floats:
        ratio = (self.freedom + peak**2) / (self.freedom + x**2)
        return np.asarray(ratio ** ((self.freedom + 1) / 2))


class UnknownSigma(Conditional):
    """Also conditions on the size of the estimate and the residual together, so sigma drops out."""

    @property
    def provisos(self) -> tuple[str, ...]:
        return (_METHOD, _DISCRETE) if self.noise.source == "discrete" else (_METHOD,)

    def check(self, options: TestOptions, contrast: str = "") -> None:
        check_conditioning(options)
        super().check(options, contrast)

    def test(
        self, question: Question, contrast: str, options: TestOptions, progress: Progress
    ) -> Result:
        start = reported = time.monotonic()
        vector, levels = self._contrast(question, contrast), self._levels(question)
        plane = Plane.through(self.sample, self.model, vector, self.noise)
        inversion = Inversion(self.sample, self.choices, plane, self._spacing())
        lattice = inversion.lattice()

        def result(*, settled: bool) -> Result:
            pivot = TruncatedT.of(lattice, plane.freedom, inversion if settled else None)
            estimate, error = plane.estimate, plane.std_error
            found = self._result(
                question, contrast, options, estimate, error, pivot, levels, settled=settled
            )
            naive = _t_test(plane.t, plane.freedom, found.alternative)
            return replace(found, sigma=plane.sigma, naive_pvalue=naive)

        def work() -> Iterator[float]:
            yield from (share / 4 for share in lattice.search())
            if options.time_limit is not None or time.monotonic() - start > _QUICK:
                yield from ((1 + 3 * share) / 4 for share in inversion.search(options.level))

        for share in work():
            now = time.monotonic()
            if options.time_limit is not None and now - start >= options.time_limit:
                return result(settled=False)
            if now - reported >= REPORT_EVERY:
                progress(result(settled=False), share)
                reported = now
        return result(settled=True)

    def _spacing(self) -> Spacing:
        """Return a finer lattice where reruns are cheaper, which makes a test less conservative."""
        y, structure = self.sample.y, self.sample.structure
        tie, small = ROUNDED_TIE if is_rounded(y) else 0.0, len(y) <= _MOST_QUICK
        direct = [each for each in self.choices if not isinstance(each, PathChoice)]
        if small and not direct:
            return Spacing(_FINE_STEP, tie, _FINE_BATCH)
        quick = small and all(each.noise and is_steps(structure, each.noise) for each in direct)
        batch = min(max(_BATCH_VALUES // len(y), 1), _BATCH)
        return Spacing(_STEP if quick else _COARSE_STEP, tie, batch)


def check_conditioning(options: TestOptions) -> None:
    """Refuse to condition on the path."""
    if options.condition_on == "path":
        raise ValueError(
            Message(
                "⟦sigma='unknown'⟧ reruns the rule and compares its models, so no path is "
                "conditioned on. Use ⟦condition_on='model'⟧."
            )
        )


def _t_test(t: float, freedom: int, alternative: str) -> float:
    lower, upper = (
        max(float(scipy.special.stdtr(freedom, way * t)), sys.float_info.min) for way in (1, -1)
    )
    return sided(lower, upper, alternative)
