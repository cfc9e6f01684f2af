"""The truncated Gaussian test: valid given the models that were viewed."""

import time

from .._detectors.line import Line
from .._detectors.path.limits import Limits, find_limits
from .._detectors.path.rules import PathChoice
from .._structures.base import Question
from .base import Guarantee, Progress
from .options import TestOptions
from .result import Result
from .truncation import Truncation

_REPORT_EVERY = 0.2  # seconds


class Conditional(Guarantee):
    """Conditions on every choice staying as it is."""

    def test(
        self, question: Question, contrast: str, options: TestOptions, progress: Progress
    ) -> Result:
        line = Line(self.sample.y, question.contrast, self._checked[0])

        def result(known: Limits, *, settled: bool) -> Result:
            limits = Truncation(known.below, known.above)
            return self._result(
                question, contrast, options, line.estimate, line.std_error, limits, settled=settled
            )

        choices = [choice for choice in self.choices if isinstance(choice, PathChoice)]
        start = reported = time.monotonic()
        for known in find_limits(self.sample, choices, line, options.condition_on):
            now = time.monotonic()
            if options.time_limit is not None and now - start >= options.time_limit:
                break
            if now - reported >= _REPORT_EVERY and not known.settled:
                progress(result(known, settled=False), known.share)
                reported = now
        return result(known, settled=known.settled)
