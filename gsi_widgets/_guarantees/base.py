"""What every guarantee is given, and what it answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from .._detectors.base import Choice, Sample
from .._noise.diagnostics import caution
from .._noise.fit import efficient_contrast, fitted
from .._noise.model import Noise
from .._structures.base import Question
from .._types import Floats, Model
from .options import TestOptions
from .pivot import Pivot
from .result import Interval, Result
from .truncation import UNTRUNCATED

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
    def check(self, options: TestOptions) -> None:
        """Raise if tests with these options would not be valid."""

    @abstractmethod
    def test(
        self, question: Question, contrast: str, options: TestOptions, progress: Progress
    ) -> Result:
        """Test a contrast, which is of the kind named."""

    def fit(self, y: Floats) -> Floats:
        """Return the model's least squares fit to some data."""
        return fitted(self.sample.structure, self.model, self._weighing, y)

    @property
    def _weighing(self) -> Noise:
        """The noise by which estimates are weighted. The paper's are not."""
        return self.noise if self.choices[0].rule._weighted else Noise(self.noise.scale)

    def _contrast(self, question: Question, kind: str) -> Floats:
        if kind != "segment":
            return question.contrast
        return efficient_contrast(self.sample.structure, question, self._weighing)

    @cached_property
    def _checked(self) -> tuple[Noise, str | None]:
        """The noise with what the residuals add to it, and any warning that they give."""
        structure, y = self.sample.structure, self.sample.y
        residuals = y - self.fit(y)
        warning = caution(residuals, self.noise, ordered=structure.ordered)
        return self.noise.with_skewness_of(residuals), warning

    def _result(
        self,
        question: Question,
        contrast: str,
        options: TestOptions,
        estimate: float,
        std_error: float,
        limits: Pivot,
        *,
        settled: bool = True,
    ) -> Result:
        """Assemble a result. With no alternative given, a sign makes it one-sided."""
        side = options.alternative or ("greater" if question.change.sign else "two-sided")
        pvalue = limits.pvalue(estimate / std_error, side)
        tied = limits.tied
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
