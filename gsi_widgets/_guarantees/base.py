"""What every guarantee is given, and what it answers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Protocol, TypeVar

import numpy as np

from .._caching import Cached
from .._core.algebra.boundary import rows_of
from .._core.algebra.errors import NotEstimable
from .._core.noise.diagnostics import caution, rare_values
from .._core.noise.fit import efficient_contrast, fitted, regression
from .._core.noise.model import Noise
from .._core.results.options import TestOptions
from .._core.results.outcome import Outcome
from .._core.results.pivot import UNTRUNCATED, Pivot
from .._core.results.reading import Reading
from .._core.results.result import Interval, Result
from .._core.results.summary import Places, Summary
from .._core.results.terms import Abilities, Terms
from .._core.rules.base import Choice, Sample
from .._core.structures.base import Question, Structure
from .._core.structures.general import GeneralStructure
from .._core.structures.graph import GraphStructure
from .._core.structures.series import SeriesStructure
from .._messages import Message, sentences
from .._search.rule import Search
from .._types import Floats, Ints, Model
from .levels import levels_beside, location_bounds

T = TypeVar("T")

_TIED = "Ties in the data put the estimate on a truncation limit, so the test is conservative."
_OUTSIDE = (
    "This is not one of the model's own tests, so its p-value is not adjusted for them. Treat it "
    "as exploratory, unless you chose it from the model alone, before any result or plot."
)
_BOUND = "The search is unfinished: the p-value is an upper bound, and the interval too wide."

# Receives a running bound, and the share of the work that is done.
Progress = Callable[[Result, float], None]


# Says what is wrong with a model, from its residuals under a noise.
Diagnose = Callable[[Model, Floats, Noise], tuple[str, ...]]


class Follower(Protocol):
    """Follows the tests of a summary."""

    def expect(self, tests: int) -> None: ...

    def report(self, bound: Result, share: float) -> None: ...

    def advance(self) -> None: ...


@dataclass(frozen=True, eq=False)
class Guarantee(Cached, ABC):
    """The data, their noise, and the choices made from them. The first choice is the one tested.

    `spoilt` says why its promise does not hold, if something was seen that it cannot allow for.
    `planned` are the rows of changes that were named before anyone saw the data.
    """

    sample: Sample
    noise: Noise
    choices: Sequence[Choice]
    diagnose: Diagnose | None = None
    spoilt: str = ""
    planned: tuple[int, ...] = ()

    name: ClassVar[str]
    promise: ClassVar[str]  # why its tests are valid, in one plain sentence
    abilities: ClassVar[Abilities]

    @staticmethod
    def refusal(structure: Structure) -> str:
        """Say why it cannot be given for a kind of problem, or nothing if it can."""
        return ""

    @property
    def model(self) -> Model:
        """The model that is tested."""
        assert self.choices[0].model is not None
        return self.choices[0].model

    @property
    def seed(self) -> int | None:
        """The seed of any random numbers that it uses."""
        return None

    @property
    def tested_y(self) -> Floats:
        """The data that estimates come from."""
        return self.sample.y

    @property
    def tested_noise(self) -> Noise:
        """The noise of the user's data, as tests take it."""
        return self.noise

    @property
    def seen(self) -> tuple[Floats, Noise]:
        """The data that the model came from, and their noise."""
        return self.sample.y, self.tested_noise

    @property
    def provisos(self) -> tuple[str, ...]:
        """What the promise rests on that only the analyst can know."""
        return ()

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of any result should know."""
        return (*self.provisos, *self.tested_noise.notes, *self.sample.structure.notes)

    @property
    def may_wander(self) -> bool:
        """Whether a change is unconfirmed only because a drift or another noise fits as well."""
        return False

    @property
    def terms(self) -> Terms:
        """What an answer must say of its tests."""
        return Terms(
            name=self.name,
            promise=self.promise,
            abilities=self.abilities,
            noise=self.tested_noise,
            notes=self.notes,
            cautions=self.cautions,
            provisos=(*self.provisos, *self._remarks_on_noise),
            is_exploratory=bool(self.spoilt),
            is_by_hand=not self.choices[0].rule._repeatable,
            may_wander=self.may_wander,
        )

    @cached_property
    def cautions(self) -> tuple[str, ...]:
        """Warnings that the data contradict what was assumed."""
        structure, y, noise = self.sample.structure, self.sample.y, self.noise
        if self.diagnose is not None:
            found = self.diagnose(self.model, self._residuals, noise)
        else:
            # A search takes a rare value out of the residuals. The paper's rules seldom do.
            rare = self.choices[0].rule._weighted and rare_values(structure, y, noise)
            found = (rare or caution(self._residuals, noise, ordered=structure.ordered) or "",)
        spoilt = self.spoilt and f"These tests are exploratory, because {self.spoilt}."
        return tuple(filter(None, (spoilt, *found)))

    @property
    def weighing(self) -> Noise:
        """The noise by which estimates are weighted. The paper's rules weight none."""
        weighted = self.choices[0].rule._weighted or self.noise.background is not None
        return self.noise if weighted else Noise(self.noise.scale)

    def check(self, options: TestOptions, contrast: str = "") -> None:
        """Raise if tests with these options would not be valid."""
        choice = self.choices[0]
        if options.condition_on == "path" and not (
            choice.takes_steps and self.abilities.conditions
        ):
            cause = (
                f"A {self.name} test needs" if choice.takes_steps else f"{choice.rule!r} follows"
            )
            raise ValueError(
                Message(f"{cause} no path, so none is conditioned on. Use ⟦condition_on='model'⟧.")
            )
        if options.contrast == "spike" and self.noise.background is not None:
            raise ValueError(
                "A spike contrast cannot allow for a drift, a season or covariates. Use the "
                "segment contrast."
            )

    @abstractmethod
    def test(
        self, question: Question, contrast: str, options: TestOptions, progress: Progress
    ) -> Result:
        """Test a contrast, which is of the kind named."""

    def summary(self, options: TestOptions, follower: Follower) -> Summary:
        """Test all that the model offers."""
        self.check(options)
        return Summary(
            structure=self.sample.structure,
            model=self.model,
            options=options,
            outcomes=self._outcomes(options, follower),
            places=self.places(options),
            has_known=bool(self.planned),
            guarantee=self.name,
            seed=self.seed,
        )

    def places(self, options: TestOptions) -> Places | None:
        """Return where each change may lie, if the problem is a series."""
        if not isinstance(structure := self.sample.structure, SeriesStructure):
            return None
        rows = structure.kept_rows(self.model, options.tidy)[0]
        points, planned = rows + 1, np.isin(rows, self.planned)
        low, high = self._location_bounds(rows, options.level)
        if isinstance(self.choices[0].rule, Search):
            # Its `min_size` may keep it from the best place. The range then takes in both.
            low, high = np.minimum(low, points), np.maximum(high, points)
        low, high = (np.where(planned, points, end) for end in (low, high))
        return Places(points, low, high, planned)

    def fit(self, y: Floats) -> Floats:
        """Return the model's least squares fit to some data."""
        return fitted(self.sample.structure, self.model, self.weighing, y)

    def centred_fit(self, y: Floats) -> Floats:
        """Return the fit for drawing. Under strong correlation it would float off the data."""
        noise, fit = self.weighing, self.fit(y)
        if noise.correlation is not None:
            fit += np.mean(y - fit)
            if noise.background is not None and noise.background.drifts:
                time = noise.background.columns[0]
                fit += time * (time @ (y - fit)) / (time @ time)
        return fit

    def slopes(self) -> Floats:
        """Return that of each segment of a linear trend."""
        model = regression(self.sample.structure, rows_of(self.model), self.weighing)
        return model.levels(self.sample.y)

    def _outcomes(self, options: TestOptions, follower: Follower) -> list[Outcome]:
        structure, outcomes = self.sample.structure, []
        follower.expect(len(changes := structure.tested(self.model, options.tidy)))
        for change in changes:
            try:
                asked = structure.question(
                    self.model, change.target, options.contrast, options.tidy
                )
                result = self.test(asked, options.contrast, options, follower.report)
                outcome = Reading(result).outcome
                outcomes.append(outcome._replace(confirmed=outcome.confirmed and not self.spoilt))
            except NotEstimable as error:
                outcomes.append(Outcome(change.sign, notes=str(error)))
            follower.advance()
        return outcomes

    @property
    def _remarks_on_noise(self) -> tuple[str, ...]:
        return self.tested_noise.remarks

    def _location_bounds(self, rows: Ints, level: float) -> tuple[Ints, Ints]:
        """Return the first and last point at which each change of a series may lie."""
        (y, noise), structure = self.seen, self.sample.structure
        assert isinstance(structure, SeriesStructure)
        return location_bounds(structure, rows, noise, y, level)

    def _is_planned(self, question: Question) -> bool:
        return question.rows is not None and question.rows[question.index] in self.planned

    def _contrast(self, question: Question, kind: str) -> Floats:
        if kind != "segment":
            return question.contrast
        return efficient_contrast(self.sample.structure, question, self.weighing)

    def _levels(self, question: Question) -> tuple[float, float]:
        """Return what a change is from and to."""
        structure, rows, y, noise = (
            self.sample.structure,
            question.rows,
            self.tested_y,
            self.weighing,
        )
        if question.sides is not None:
            weights = np.ones(len(y)) if noise.weights is None else noise.weights
            if noise.field is None:
                first, second = (np.average(y[own], weights=weights[own]) for own in question.sides)
                return float(first), float(second)
            # Under a field the step is at the border, so it is centred on the values beside that.
            assert isinstance(structure, GraphStructure)
            middle = float(self.sample.y[structure.beside_border(*question.sides)].mean())
            step = (question.change.sign or 1) * float(self._contrast(question, "segment") @ y)
            return middle - step / 2, middle + step / 2
        if rows is None or isinstance(structure, GeneralStructure):
            return math.nan, math.nan
        before, after = self._once(rows.tobytes(), lambda: levels_beside(structure, rows, noise, y))
        return float(before[question.index]), float(after[question.index])

    def _once(self, key: Hashable, work: Callable[[], T]) -> T:
        """Do work that all of a model's tests share."""
        if key not in self._shared:
            self._shared[key] = work()
        return self._shared[key]

    @cached_property
    def _shared(self) -> dict[Hashable, Any]:
        return {}

    @cached_property
    def _residuals(self) -> Floats:
        return self.sample.y - self.fit(self.sample.y)

    @cached_property
    def _skewed(self) -> Noise:
        """The noise, with the skewness that the residuals show."""
        return self.noise.with_skewness_of(self._residuals)

    def _result(
        self,
        question: Question,
        contrast: str,
        options: TestOptions,
        estimate: float,
        std_error: float,
        limits: Pivot,
        levels: tuple[float, float],
        *,
        settled: bool = True,
    ) -> Result:
        """Assemble a result. With no alternative given, a sign makes it one-sided."""
        side = options.alternative or ("greater" if question.change.sign else "two-sided")
        pvalue = limits.pvalue(estimate / std_error, side)
        tied, units = limits.tied, self.sample.structure.units
        below, above = limits.span(side)
        family = len(self.planned) if self._is_planned(question) else question.family
        return Result(
            estimate=estimate,
            std_error=std_error,
            pvalue=pvalue,
            adjusted_pvalue=min(1.0, pvalue * family) if family else None,
            naive_pvalue=UNTRUNCATED.pvalue(estimate / std_error, side),
            truncation=Interval(estimate - below * std_error, estimate + above * std_error),
            alternative=side,
            condition_on=options.condition_on,
            contrast=contrast,
            sigma=self.tested_noise.scale,
            plug_in=self.noise.plug_in,
            models_viewed=len(self.choices),
            is_bound=not settled,
            tied=tied,
            notes=(
                *[_BOUND] * (not settled),
                *[_TIED] * tied,
                *[_OUTSIDE] * (not family),
                *self.notes,
            ),
            caution=sentences(self.cautions) or None,
            before=float(units.level(levels[0])),
            after=float(units.level(levels[1])),
            guarantee=self.name,
            seed=self.seed,
            _change=question.change,
            _units=units,
            _limits=limits,
            _abilities=self.abilities,
            _level=options.level,
        )
