"""What was shown, what was tested, and which tests were planned."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from ..._api.analysis import Analysis, DataSource
from ..._api.inquiry import Inquiry
from ..._api.seen import DATA_SEEN
from ..._api.selection import Selection, inquiry_of, selection_for
from ..._api.spelling import same
from ..._cancel import checkpoint
from ..._core.noise.model import Noise
from ..._core.results.outcome import FINDINGS, result_table
from ..._core.results.reading import Reading
from ..._core.results.result import Result
from ..._core.rules.base import Choice
from ..._guarantees.base import Progress
from .scene import Scene
from .settings import TEST_OPTIONS, Settings

_SETTING_COLUMNS = (
    *("planned", "reason", "stop", "sigma", "correlation", "declutter", "same_sign"),
    *("contrast", "condition_on", "alternative", "level", "models_viewed"),
)
LATER_COLUMNS = (*FINDINGS, "guarantee", "seed")


@dataclass(frozen=True, eq=False)
class Plan:
    """The terms on which tests are made, fixed before any of them runs.

    `reason` says why they are exploratory, or is empty.
    """

    scene: Scene
    viewed: tuple[Scene, ...]
    selection: Selection
    reason: str

    @property
    def inquiry(self) -> Inquiry:
        """What lies behind its selection."""
        return inquiry_of(self.selection)


@dataclass(frozen=True, eq=False)
class Entry:
    """A test that was made. `reason` says why it is exploratory, or is empty."""

    plan: Plan
    result: Result
    reason: str

    @cached_property
    def reading(self) -> Reading:
        """The result at the level that was set."""
        return Reading(self.result, self.plan.scene.settings.level)

    def row(self) -> dict[str, Any]:
        """Return the entry as a row of the results table."""
        settings, noise = self.plan.scene.settings, self.plan.scene.noise
        correlation = noise.correlation.value if noise.correlation else 0.0
        values = (
            *(not self.reason, self.reason, repr(settings.stop), self.result.sigma),
            correlation if isinstance(correlation, float) else "matrix",
            *(settings.declutter, settings.same_sign, settings.contrast, settings.condition_on),
            *(self.result.alternative, settings.level),
            "; ".join(_viewed_text(scene.choice, noise) for scene in self.plan.viewed),
        )
        row = {**self.reading.change.columns, **self.reading.outcome._asdict()}
        row |= dict(zip(_SETTING_COLUMNS, values, strict=True))
        later = {"guarantee": self.result.guarantee, "seed": self.result.seed}
        return row | later | {"confirmed": self.confirmed}

    @property
    def significant(self) -> bool:
        """Whether its p-value is small enough, whether or not it was planned."""
        return self.reading.is_significant

    @property
    def confirmed(self) -> bool:
        """Whether it is significant, and was planned."""
        return self.significant and not self.reason


class Record:
    """An exploration of one problem.

    `prepare`, `run` and `run_all` compute and change nothing, so they may run in a thread and be
    abandoned. The other methods record what reached the analyst.

    Attributes
    ----------
    entries : list of Entry
        The tests that were asked for. They never change.
    live : list of Entry
        Under the simultaneous guarantee, the tests of the model on show.
    """

    def __init__(self, origin: DataSource, analysis: Analysis | None = None) -> None:
        self.origin, self._analysis = origin, analysis
        self.scene: Scene | None = None
        self.viewed: dict[Hashable, Scene] = {}
        self.entries: list[Entry] = []
        self.live: list[Entry] = []
        self.revealed = False
        # Why no new test can count as planned, once something unaccounted for was seen.
        self.compromised = ""
        # Code that loads the data, where that is known.
        self.source = ""
        # Selections that the analyst holds, and could get the raw data from at any time.
        self.lent: list[Selection] = []
        self._estimates_seen: set[str] = set()
        self._family: Plan | None = None
        self._latest: Plan | None = None
        # The tests of an inherited selection, which were fixed before it could show the data.
        self._standing: Plan | None = None

    def prepare(self, settings: Settings) -> Scene:
        """Work out the model for some settings."""
        analysis, wanted = self._analysis, settings.assumptions()
        if analysis is None or not _alike(wanted, analysis.arguments):
            analysis = self.origin._analysis(settings.guarantee, settings.seed, **wanted)
        elif (analysis.guarantee, analysis.seed) != (settings.guarantee, settings.seed):
            analysis = analysis.under(settings.guarantee, settings.seed)
        scene = Scene(settings, analysis, analysis.choose(settings.stop))
        if scene.choice.model is not None:
            scene.inquiry.guarantee.check(settings.options)
        return scene

    def run_all(self, scene: Scene) -> list[Entry]:
        """Compute all of a scene's tests, if its guarantee lets them be shown unasked."""
        if not scene.settings.abilities.allows_looking or scene.choice.model is None:
            return []
        plan, entries = Plan(scene, (scene,), scene.selection, ""), []
        for change in scene.changes:
            checkpoint()
            result = plan.selection.test(change.target, **scene.settings.test_options())
            entries.append(Entry(plan, result, ""))
        return entries

    def show(self, scene: Scene, live: Sequence[Entry] = ()) -> None:
        """Record that a scene's outcome was shown.

        Raises
        ------
        ValueError
            If its rule found no model. That also tells something of y, so it is recorded.
        """
        abilities, before = scene.settings.abilities, self.scene
        if abilities.allows_looking:
            self.reveal()
        elif before is not None and scene.analysis is not before.analysis:
            # Two jittered copies give away the data, and so may two sets of outliers.
            if abilities.holds_back or before.settings.abilities.holds_back:
                self.compromise("the data had been seen in another way, or with another jitter")
            elif scene.analysis.assumptions is not None:
                self.compromise("the assumptions changed after a model was seen")
        if abilities.conditions:
            self.viewed = {key: own for key, own in self.viewed.items() if _comparable(own, scene)}
            self.viewed.setdefault(scene.choice.key, scene)
        self._estimates_seen |= scene.estimates
        self._latest = None
        if scene.choice.model is None:
            raise ValueError(
                f"The path ends without reaching {scene.settings.stop!r}: it has no such model. "
                "Ask for fewer steps or another size, or use BIC."
            )
        self.scene, self._analysis, self.live = scene, scene.analysis, list(live)

    def inherit(self, selection: Selection, settings: Settings) -> None:
        """Take over what the analyst already knows from a selection."""
        inquiry = inquiry_of(selection)
        analysis = inquiry.analysis
        for choice in inquiry.guarantee.choices if analysis.abilities.conditions else ():
            self.viewed.setdefault(choice.key, Scene(settings, analysis, choice))
        self.lent.append(selection)
        if inquiry.guarantee.spoilt:
            self.compromise(inquiry.guarantee.spoilt)
            return
        scene = Scene(settings, analysis, inquiry.choice)
        viewed = tuple(self.viewed.values()) or (scene,)
        # Settings that were chosen with the data in view are no part of what was fixed.
        usual = {name: getattr(Settings, name) for name in TEST_OPTIONS}
        fixed = replace(scene, settings=replace(settings, **usual, level=inquiry.level))
        self._standing = Plan(fixed, viewed, selection, "")
        # Once a map's answer has been seen, its jittered copy would protect nothing.
        has_verdicts = bool(analysis.scan) and inquiry.seen.results and not scene.differences(fixed)
        if inquiry.seen.data or has_verdicts:
            self._family, self.revealed = self._standing, bool(analysis.scan)
            self.compromise(DATA_SEEN)
        elif inquiry.seen.results:
            self._family = Plan(scene, viewed, selection, "")

    def reveal(self) -> None:
        """Record that the data were shown."""
        self.revealed, self._latest = True, None
        self.compromise("the data had been revealed")

    def compromise(self, reason: str) -> None:
        """Record that something was shown which no test can condition on."""
        if not self.compromised:
            self.compromised, self._latest = reason, None

    def plan(self) -> Plan:
        """Return the terms for a test of the scene on show."""
        scene, family = self.scene, self._family
        if scene is None:
            raise ValueError("There is no model to test yet. Choose a rule and a sigma that work.")
        if scene.settings.abilities.allows_looking:
            return self.live[0].plan if self.live else Plan(scene, (scene,), scene.selection, "")
        if any(inquiry_of(selection).seen.data for selection in self.lent):
            self.compromise(DATA_SEEN)
        if self.compromised == DATA_SEEN and self._standing is not None:
            # A plot changes nothing about the tests that were settled before it.
            standing = family or self._standing
            if not any(own.differences(self._standing.scene) for own in (scene, standing.scene)):
                return standing
        if self.compromised:
            reason = self.compromised
        elif family is None:
            # A test treats the estimates that it uses as known, and allows for no others.
            unused = sorted(self._estimates_seen - scene.estimates)
            reason = (
                f"you had seen {unused[0]}, which this test does not allow for" if unused else ""
            )
        elif changed := scene.differences(family.scene):
            reason = f"{' and '.join(changed)} changed after a result was seen"
        else:
            # The family's p-values were all fixed by its first test. Letting later views
            # alter them would give the analyst two p-values to choose from.
            return family
        if self._latest is None:
            viewed = tuple(each for each in self.viewed.values() if _comparable(each, scene))
            viewed, blind = viewed or (scene,), not self.revealed
            choices, level = (each.choice for each in viewed), scene.settings.level
            spoilt = reason if scene.analysis.scan else ""  # Its regions must claim no break.
            inquiry = Inquiry(
                scene.analysis, scene.choice, choices, level=level, blind=blind, spoilt=spoilt
            )
            self._latest = Plan(scene, viewed, selection_for(inquiry), reason)
        return self._latest

    def planned(self, scene: Scene) -> Inquiry | None:
        """Return the inquiry that has a scene's tests, if they were settled in time to be valid."""
        family = self._family
        if family is None or family.reason or scene.differences(family.scene):
            return None
        return family.inquiry

    def run(
        self, plan: Plan, target: Any, progress: Progress, time_limit: float | None = None
    ) -> Result:
        """Compute a test, or return it if it has been made on the same terms."""
        known = self.outcomes(plan).get(repr(target))
        if known is not None and not known.result.is_bound:
            return known.result
        options = plan.scene.settings.test_options()
        return plan.selection.test(target, **options, time_limit=time_limit, progress=progress)

    def outcomes(self, plan: Plan) -> dict[str, Entry]:
        """Return the latest test of each target on some terms, by the target's `repr`."""
        return {repr(each.result.target): each for each in self.every if each.plan is plan}

    @property
    def is_committed(self) -> bool:
        """Whether a change of settings would now make tests exploratory."""
        return self._family is not None or bool(self.compromised)

    @property
    def is_live(self) -> bool:
        """Whether the model on show is tested unasked."""
        return self.scene is not None and self.scene.settings.abilities.allows_looking

    @property
    def every(self) -> list[Entry]:
        """All the tests that the table shows."""
        return [*self.entries, *self.live]

    def glimpse(self, plan: Plan, result: Result) -> Entry:
        """Record that a result or a running bound was seen, which fixes the family."""
        if self._family is None:
            self._family = plan
        reason = plan.reason
        if not reason and result.adjusted_pvalue is None:
            reason = "the adjustment for several tests counts only adjacent pairs"
        return Entry(plan, result, reason)

    def add(self, plan: Plan, result: Result) -> Entry:
        """Record a finished test. Repeating one adds nothing."""
        for entry in self.every:
            if entry.plan is plan and entry.result == result:
                return entry
        self.entries.append(self.glimpse(plan, result))
        return self.entries[-1]

    def table(self) -> pd.DataFrame:
        """Return the tests made, with their settings."""
        rows = [entry.row() for entry in self.every]
        return result_table(
            rows, self.origin._structure.columns, (*_SETTING_COLUMNS, *LATER_COLUMNS)
        )


def _alike(first: Mapping[str, Any], second: Mapping[str, Any]) -> bool:
    return first.keys() == second.keys() and all(same(first[name], second[name]) for name in first)


def _comparable(viewed: Scene, scene: Scene) -> bool:
    """Say whether a test of one scene can condition on another."""
    same_data = viewed.analysis.sample is scene.analysis.sample
    return same_data and scene.settings.abilities.conditions


def _viewed_text(choice: Choice, noise: Noise) -> str:
    sigma = choice.other_sigma(noise)
    return repr(choice.rule) if sigma is None else f"{choice.rule!r} with sigma {sigma!r}"
