"""The truncated Gaussian test: valid given the models that were viewed."""

import time
from collections.abc import Iterator

from .._core.noise.options import allows_unknown
from .._core.results.options import TestOptions
from .._core.results.result import Result
from .._core.results.terms import Abilities
from .._core.rules.base import Rerun
from .._core.rules.direct import DirectChoice
from .._core.rules.holding import EVERYWHERE, UNKNOWN, Holding
from .._core.rules.line import Line
from .._core.structures.base import Question
from .._guarantees.base import Guarantee, Progress
from .._messages import Message
from .lattice import Lattice
from .path.limits import find_limits
from .path.rules import PathChoice, by_method
from .truncation import Truncation

REPORT_EVERY = 0.1  # seconds
_SHORT = 100  # values, under which the error of an estimated sigma is worth a note


class Conditional(Guarantee):
    """Conditions on every choice staying as it is."""

    name = "conditional"
    abilities = Abilities("given the {condition_on}", conditions=True)
    promise = (
        "Each test allows for the search that chose the model, and for nothing else that you saw."
    )

    @property
    def notes(self) -> tuple[str, ...]:
        noise, structure = self.noise, self.sample.structure
        estimated = noise.source in ("mad", "cv") and not noise.unknown
        # `detect`, which alone brings a diagnosis, takes no unknown sigma.
        offered = allows_unknown(structure) and self.diagnose is None
        if noise.correlation is not None and noise.correlation.estimated:
            offered = False
        if not (estimated and offered and structure.n < _SHORT):
            return super().notes
        pointer = Message(
            f"With only {structure.n} values, an estimated sigma makes false alarms more likely. "
            "⟦sigma='unknown'⟧ allows for that."
        )
        return (*self.provisos, *noise.notes, pointer, *structure.notes)

    def test(
        self, question: Question, contrast: str, options: TestOptions, progress: Progress
    ) -> Result:
        line = Line(self.sample.y, self._contrast(question, contrast), self._skewed)
        levels = self._levels(question)

        def result(pivot: Truncation, *, settled: bool) -> Result:
            return self._result(
                question,
                contrast,
                options,
                line.estimate,
                line.std_error,
                pivot,
                levels,
                settled=settled,
            )

        start = reported = time.monotonic()
        for pivot, settled, share in self._pivots(line, options.condition_on):
            now = time.monotonic()
            if options.time_limit is not None and now - start >= options.time_limit:
                break
            if now - reported >= REPORT_EVERY and not settled:
                progress(result(pivot, settled=False), share)
                reported = now
        return result(pivot, settled=settled)

    def _pivots(self, line: Line, condition_on: str) -> Iterator[tuple[Truncation, bool, float]]:
        """Yield ever better pivots, whether each is settled, and the share of the work done.

        Exact sets come first, since they narrow what the lattice has to try.
        """
        known = EVERYWHERE
        stages: list[Iterator[Holding]] = []
        reruns: list[Rerun] = []
        for choice in self.choices:
            if isinstance(choice, DirectChoice):
                known = known.within(signs := choice.signs_holding(line))
                along = choice.along(line, signs.sure[0])
                if isinstance(along, Rerun):
                    reruns.append(along)
                else:
                    stages.append(along)
        on_path = [choice for choice in self.choices if isinstance(choice, PathChoice)]
        for group in by_method(on_path) if condition_on == "model" else filter(None, [on_path]):
            stages.append(find_limits(self.sample, group, line, condition_on))

        count = len(stages) + bool(reruns)
        for done, stage in enumerate(stages):
            for own in stage:
                so_far = own.within(known if done + 1 == count else UNKNOWN)
                yield Truncation.of(so_far, line.tie), so_far.settled, (done + own.share) / count
            known = own.within(known)
        if reruns:
            for pivot, settled, share in Lattice(line, known, reruns).search():
                yield pivot, settled, (len(stages) + share) / count
