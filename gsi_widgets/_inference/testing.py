"""Run one test: from a contrast to its result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .._path.algorithm import DualPath
from .._selection.choice import Choice
from .._selection.noise import Noise
from .._structures.base import Question
from .._types import Floats
from .limits import find_truncation
from .line import Line
from .result import Interval, Result
from .truncation import UNTRUNCATED, Truncation

_TIED = "Ties in the data put the estimate on a truncation limit, so the test is conservative."
_BOUND = "The search is unfinished: the p-value is an upper bound, and the interval too wide."

# Receives a running bound, and the share of the work that is done.
Progress = Callable[[Result, float], None]


@dataclass(frozen=True, eq=False)
class Evidence:
    """The data, their noise, and every choice that was made from them."""

    y: Floats
    path: DualPath
    choices: Sequence[Choice]
    noise: Noise
    notes: tuple[str, ...]
    caution: str | None


def run_test(
    evidence: Evidence,
    question: Question,
    contrast: str,
    *,
    condition_on: str,
    alternative: str | None,
    time_limit: float | None,
    progress: Progress,
) -> Result:
    """Test a contrast, given the choices. With no `alternative`, a sign makes it one-sided."""
    side = alternative or ("greater" if question.change.sign else "two-sided")
    line = Line(evidence.path, evidence.y, question.contrast, evidence.noise)

    def result(limits: Truncation, settled: bool) -> Result:
        pvalue = limits.pvalue(line.x, side)
        tied = limits.below.tied or limits.above.tied
        below, above = limits.span(side)
        return Result(
            estimate=line.estimate,
            std_error=line.std_error,
            pvalue=pvalue,
            adjusted_pvalue=min(1.0, pvalue * question.family) if question.family else None,
            naive_pvalue=UNTRUNCATED.pvalue(line.x, side),
            truncation=Interval(
                line.estimate - below * line.std_error, line.estimate + above * line.std_error
            ),
            alternative=side,
            condition_on=condition_on,
            contrast=contrast,
            sigma=evidence.noise.scale,
            plug_in=evidence.noise.plug_in,
            models_viewed=len(evidence.choices),
            is_bound=not settled,
            tied=tied,
            notes=(*[_BOUND] * (not settled), *[_TIED] * tied, *evidence.notes),
            caution=evidence.caution,
            _change=question.change,
            _unit=question.unit,
            _limits=limits,
        )

    def report(limits: Truncation, share: float) -> None:
        progress(result(limits, settled=False), share)

    return result(
        *find_truncation(evidence.path, evidence.choices, line, condition_on, time_limit, report)
    )
