"""One chosen model, and all that is worked out from it. A `Selection` is its public face."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from .._answers.events.overlay import Overlay, overlay
from .._answers.events.story import Story
from .._answers.explanation.sentences import explanation_html, with_explanation
from .._answers.plots.figure import save
from .._answers.plots.picture import Picture
from .._answers.regions.report import regions_html
from .._answers.tested import Tested
from .._answers.text.answer import Answer
from .._answers.text.assumptions import assumed_text, outliers_text
from .._answers.text.findings import answer_of, main_headline
from .._answers.text.report import report_html
from .._answers.text.report_rows import report_rows
from .._caching import Cached
from .._core.algebra.boundary import rows_of
from .._core.results.explanation import Explanation
from .._core.results.finding import Event
from .._core.results.options import TestOptions
from .._core.results.result import Result
from .._core.results.summary import Summary
from .._core.rules.base import Choice, Rule
from .._core.structures.base import Question
from .._core.structures.series import SeriesStructure
from .._data.inputs.clock import doubt_about
from .._data.inputs.literals import script
from .._guarantees.base import Progress
from .._intervention.series.kinds import BY_DEGREE
from .._messages import Message, Option
from .._search.rule import Search
from .._status import status
from .advice import MAY_BE_INDEPENDENT, better_model, more_if_independent
from .analysis import Analysis
from .bridge.explaining import Explaining
from .bridge.fitted import Fitted
from .bridge.regions import region_result, regions_found
from .bridge.stories import has_events, story_of
from .bridge.values import FittedValues
from .detect_input import DetectInput
from .event_targets import event_named, event_of_row, is_region_row, is_row, region_of_row
from .menu import check_rule
from .progress import Bar
from .seen import Seen
from .spelling import NO_SOURCE, Titles, Variables

_UNTITLED = Titles()
_PRINTING_TIME = 5.0  # seconds for all tests; a slower one is printed as a bound


class Inquiry(Cached):
    """Results leave it through `ask` and `summary`, and data through `values`, which note that.

    Attributes
    ----------
    is_blind : bool
        Whether printing it must give nothing away.
    seen : Seen
    """

    def __init__(
        self,
        analysis: Analysis,
        choice: Choice,
        viewed: Iterable[Choice] = (),
        *,
        level: float = 0.95,
        blind: bool = False,
        spoilt: str = "",
        progress: bool = True,
    ) -> None:
        self.analysis, self.level, self.is_blind = analysis, level, blind
        self.guarantee = guarantee = analysis.tests(choice, viewed, spoilt)
        self.structure, self.choice, self.model = analysis.sample.structure, choice, guarantee.model
        self.progress, self.seen = progress, Seen()

    def with_rule(self, rule: Rule, viewed: Iterable[Rule]) -> "Inquiry":
        """Return the inquiry into another rule's model, which knows what has been seen here."""
        choice, *others = (self.analysis.choose(check_rule(own)) for own in (rule, *viewed))
        spoilt = self.guarantee.spoilt
        if not (spoilt or self.guarantee.abilities.allows_looking):
            spoilt = self.seen.objection(is_same_model=choice.model == self.model)
        other = Inquiry(self.analysis, choice, others, level=self.level, spoilt=spoilt)
        other.seen = replace(self.seen)
        return other

    def target(self, target: Any, label: Any) -> Any:
        """Return what is to be tested, which may be named by its label."""
        if (target is None) == (label is None):
            raise TypeError("Name one thing to test: either a target such as test(28), or label=.")
        return target if label is None else self.structure.find(self.model, label)

    def test(
        self, target: Any, label: Any, options: TestOptions, progress: bool | Progress
    ) -> Result:
        """Test a change of the model, or else a row of `events`."""
        self.guarantee.check(options)
        if (scan := self.analysis.scan) and label is None and is_region_row(target):
            region = region_of_row(scan.structure, self._tested.regions, target)
            return region_result(region, scan, self.guarantee, options)
        if (event := self._event_named(target, label)) is None:
            target = self.target(target, label)
        elif event.first.is_tabled:
            target = self.structure.times()[event.point].item()
        else:
            assert isinstance(self.guarantee, Fitted)
            return self.guarantee.result_of(event.first, options)
        question = self.structure.question(self.model, target, options.contrast, options.tidy)
        return self.ask(question, options.contrast, options, progress)

    def ask(
        self, question: Question, contrast: str, options: TestOptions, progress: bool | Progress
    ) -> Result:
        """Test one contrast, which is of the kind named."""
        self.seen.results = True
        with Bar(progress) as bar:
            return self.guarantee.test(question, contrast, options, bar.report)

    def summary(self, options: TestOptions, progress: bool | Progress) -> Summary:
        """Test all that the model offers."""
        self.guarantee.check(options)
        self.seen.results = True
        with Bar(progress) as bar:
            return self.guarantee.summary(options, bar)

    def values(self) -> FittedValues:
        """Return the data and their fit."""
        self.seen.data = True
        return self._values

    def tested(self, options: TestOptions | None = None) -> Tested:
        """Return the records of all the tests. Those with the usual options are kept."""
        if options is None or options == TestOptions(level=self.level):
            return self._tested
        return self._gathered(self.summary(options, progress=False))

    @property
    def story(self) -> Story:
        """The events of a series."""
        assert self._tested.story is not None
        return self._tested.story

    def explaining(self, asked: str) -> Explaining:
        """Return what measures a series' coefficients and effects, of which one was `asked` for."""
        if self.analysis.design is None:
            raise AttributeError(f"A {self.structure.title} has no {asked}. See summary().")
        if not self.guarantee.abilities.allows_looking:
            raise ValueError(Message(f"For {asked}, use ⟦guarantee='simultaneous'⟧, the default."))
        self.seen.data = self.seen.results = True
        return self._explaining

    @cached_property
    def explanation(self) -> Explanation:
        """What an answer and a picture say of any covariates and known dates."""
        design, assumed = self.analysis.design, self.analysis.assumptions
        if not (design and assumed and self.guarantee.abilities.allows_looking):
            return Explanation()
        if not (design.spans or assumed.covariates):
            return Explanation()
        return self._explaining.explanation()

    @property
    def notes(self) -> tuple[str, ...]:
        """See `Selection.notes`."""
        guarantee, assumed = self.guarantee, self.analysis.assumptions
        if assumed is None:
            return guarantee.notes
        cautions = guarantee.cautions if guarantee.abilities.allows_looking else ()
        said = assumed_text(assumed, guarantee.terms), outliers_text(assumed)
        remarks = self.index_caution, *cautions, self.cost_of_auto, *said, *guarantee.notes
        return tuple(filter(None, remarks))

    @property
    def advice(self) -> str:
        """A sentence if another rule would fit far better, where that may be known."""
        if self.is_blind or self.guarantee.abilities.holds_back:
            return ""
        return better_model(self.analysis.sample, self.analysis.noise, self.choice)

    @cached_property
    def cost_of_auto(self) -> str:
        """A sentence if independent noise would confirm more."""
        analysis, rule = self.analysis, self.choice.rule
        if analysis.assumptions and analysis.assumptions.may_be_independent:
            return MAY_BE_INDEPENDENT
        if not (analysis.fits_every_kind and isinstance(rule, Search)):
            return ""
        return more_if_independent(analysis, rule, self.story, self.level)

    @cached_property
    def index_caution(self) -> str:
        """A warning if the answer rests on an index that may not be time."""
        analysis, origin = self.analysis, self.analysis.origin
        if not isinstance(origin, DetectInput) or (even := origin.evenly_spaced()) is None:
            return ""
        # Under the other guarantees, a warning that depends on y would give something away.
        if analysis.abilities.allows_looking:
            with suppress(ValueError):
                plain = even._analysis(analysis.guarantee, analysis.seed, **analysis.arguments)
                other = Inquiry(plain, plain.choose(self.choice.rule), level=self.level)
                if other.story.confirmed_locations() == self.story.confirmed_locations():
                    return ""
        return doubt_about(self.structure.observations.index)

    @property
    def prints_findings(self) -> bool:
        """Whether printing it gives the findings, and not just the model."""
        asked = self.analysis.assumptions is not None or self.guarantee.abilities.allows_looking
        return asked and not self.is_blind

    def answer(
        self, tested: Tested | None = None, remark: str = "", titles: Titles = _UNTITLED
    ) -> Answer:
        """Return the findings in sentences."""
        tested, cautions = tested or self._tested, [remark, self.index_caution, self.advice]
        answer = answer_of(tested, tested.names(titles.names), cautions, self.cost_of_auto)
        return with_explanation(answer, self.explanation, tested)

    def prompt_answer(self) -> Answer:
        """Return the same for printing, with a bound for any test that would take long."""
        with self.status("Testing"):
            if not self.guarantee.abilities.conditions or "_tested" in vars(self):
                return self.answer()
            limit = _PRINTING_TIME / max(len(self.model), 1)
            return self.answer(self.tested(TestOptions(time_limit=limit, level=self.level)))

    def picture(
        self,
        titles: Titles = _UNTITLED,
        tested: Tested | None = None,
        *,
        remove_season: bool = False,
    ) -> Picture:
        """Return all that a figure shows. With no title, it says what was found."""
        values, tested, title = self.values(), tested or self._tested, titles.title
        summary, story, names = tested.summary, tested.story, tested.names(titles.names)
        if title is None and (story or self.structure.has_clusters):
            title = ": ".join(filter(None, (self.structure.name, main_headline(tested))))
        drawn = overlay(story, names) if story else Overlay()
        shown = values.drawn(drawn.sigmas, self.explanation)
        picture = Picture(values.structure, shown, summary, drawn, title or "", remove_season)
        return replace(picture, regions=tested.regions, has_clusters=tested.tells_clusters)

    def save_figure(self, path: Path) -> None:
        """Write the figure."""
        save(self.picture(), path)

    def report(
        self,
        source: str = "",
        spell: Callable[[Option], str] = str,
        titles: Titles = _UNTITLED,
        options: TestOptions | None = None,
        remark: str = "",
        *,
        remove_season: bool = False,
    ) -> str:
        """Return a whole page. `source` is code that loads the data."""
        with self.status("Writing the report"):
            tested = self.tested(options)
            picture = self.picture(replace(titles, title=""), tested, remove_season=remove_season)
            rows = report_rows(tested, picture.overlay.marks, tested.names(titles.names))
            code = self._code(tested, source, titles.keywords(remove_season=remove_season))
            answer = self.answer(tested, remark, titles)
            more = explanation_html(self.explanation, tested) + regions_html(tested)
            return report_html(picture, answer, rows, more, code, spell, titles.title)

    def status(self, stage: str) -> AbstractContextManager[None]:
        """Show a line while some work runs, unless the user asked for none."""
        return status(stage, shown=self.progress)

    @cached_property
    def _explaining(self) -> Explaining:
        """Changes placed by hand are left out, or they could steer a planned comparison."""
        analysis, guarantee, design = self.analysis, self.guarantee, self.analysis.design
        assert design is not None and isinstance(self.structure, SeriesStructure)
        if not isinstance(self.choice.rule, Search):
            guarantee = analysis.tests(analysis.choose(Search()))
        if isinstance(guarantee, Fitted):
            fit, profiles = guarantee.own_fit, guarantee.profiles
        else:
            points, kind = rows_of(guarantee.model) + 1, BY_DEGREE[self.structure.order]
            fit, profiles = design.plain_fit(points, kind), {}
        return Explaining(fit, design, profiles, self.level, self.structure.units.logged)

    @cached_property
    def _values(self) -> FittedValues:
        return FittedValues(self.analysis, self.guarantee)

    @cached_property
    def _tested(self) -> Tested:
        with self.status("Testing"):
            return self._gathered(self.summary(TestOptions(level=self.level), self.progress))

    def _event_named(self, target: Any, label: Any) -> Event | None:
        if (target is None) == (label is None) or not has_events(structure := self.structure):
            return None
        if is_row(target):
            return event_of_row(self.story, target)
        if not self.analysis.fits_every_kind:  # Every event is then a change of the model.
            return None
        assert isinstance(structure, SeriesStructure)
        return event_named(structure, self.model, lambda: self.story.events, target, label)

    def _gathered(self, summary: Summary) -> Tested:
        analysis, story = self.analysis, story_of(self.guarantee, summary, self._values)
        scan, level = analysis.scan, summary.options.level
        regions = regions_found(scan, summary, self.choice.rule, level) if scan else []
        terms, y = self.guarantee.terms, analysis.sample.y
        return Tested(summary, story, terms, analysis.assumptions, y, regions)

    def _code(self, tested: Tested, source: str, drawing: list[str]) -> str:
        analysis, options, variables = self.analysis, tested.summary.options, Variables()
        given = {
            name: own for name, own in vars(options).items() if own != getattr(TestOptions, name)
        }
        has_events = tested.story is not None or analysis.scan is not None
        call = analysis.call(self.guarantee.choices, variables, options.level, events=has_events)
        lines = [
            source or NO_SOURCE,
            *([] if analysis.assumptions else [f"problem = {analysis.origin._recipe}"]),
            f"found = {call}{variables.remark()}",
            f"table = found.summary({', '.join(variables.keywords(given))})",
            *(["events = found.events"] if has_events else []),
            *(["effects = found.effects"] if self.explanation.effects else []),
            *(["coefficients = found.coefficients"] if self.explanation.coefficients else []),
            *([f"found.plot({', '.join(drawing)})"] if drawing else []),
        ]
        return script(lines)
