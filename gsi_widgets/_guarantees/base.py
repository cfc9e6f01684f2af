"""What every guarantee is given, and what it answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from .._detectors.base import Choice, Sample
from .._noise.diagnostics import caution
from .._noise.model import Noise
from .._structures.base import Question
from .._types import Model
from .options import TestOptions
from .result import Interval, Result
from .truncation import UNTRUNCATED, Truncation

_TIED = "Ties in the data put the estimate on a truncation limit, so the test is conservative."
_BOUND = "The search is unfinished: the p-value is an upper bound, and the interval too wide."

# Receives a running bound, and the share of the work that is done.
Progress = Callable[[Result, float], None]


@dataclass(frozen=True, eq=False)
class Guarantee(ABC):
    """The data, their noise, and the choices made from them. The first choice is the one tested."""

    sample: Sample
    noise: Noise
    choices: Sequence[Choice]

    @property
    def model(self) -> Model:
        """The model that is tested."""
        assert self.choices[0].model is not None
        return self.choices[0].model

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of any result should know."""
        return (*self.noise.notes, *self.sample.structure.notes)

    @abstractmethod
    def test(
        self, question: Question, contrast: str, options: TestOptions, progress: Progress
    ) -> Result:
        """Test a contrast, which is of the kind named."""

    @cached_property
    def _checked(self) -> tuple[Noise, str | None]:
        """The noise with what the residuals add to it, and any warning that they give."""
        structure, y = self.sample.structure, self.sample.y
        residuals = y - structure.refit(self.model, y)
        warning = caution(residuals, self.noise, ordered=structure.ordered)
        return self.noise.with_skewness_of(residuals), warning

    def _result(
        self,
        question: Question,
        contrast: str,
        options: TestOptions,
        estimate: float,
        std_error: float,
        limits: Truncation,
        *,
        settled: bool = True,
    ) -> Result:
        """Assemble a result. With no alternative given, a sign makes it one-sided."""
        side = options.alternative or ("greater" if question.change.sign else "two-sided")
        pvalue = limits.pvalue(estimate / std_error, side)
        tied = limits.below.tied or limits.above.tied
        below, above = limits.span(side)
        return Result(
            estimate=estimate,
            std_error=std_error,
            pvalue=pvalue,
            adjusted_pvalue=min(1.0, pvalue * question.family) if question.family else None,
            naive_pvalue=UNTRUNCATED.pvalue(estimate / std_error, side),
            truncation=Interval(estimate - below * std_error, estimate + above * std_error),
            alternative=side,
            condition_on=options.condition_on,
            contrast=contrast,
            sigma=self.noise.scale,
            plug_in=self.noise.plug_in,
            models_viewed=len(self.choices),
            is_bound=not settled,
            tied=tied,
            notes=(*[_BOUND] * (not settled), *[_TIED] * tied, *self.notes),
            caution=self._checked[1],
            _change=question.change,
            _unit=question.unit,
            _limits=limits,
        )
