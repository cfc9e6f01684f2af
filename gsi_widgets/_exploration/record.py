"""What was shown, what was tested, and which tests were planned."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from .._api.problem import Problem
from .._api.selection import Selection
from .._detectors.base import Choice
from .._guarantees.base import Progress
from .._guarantees.options import TestOptions
from .._guarantees.result import Result, result_table
from .._noise.model import Noise
from .settings import Settings, same

_SETTING_COLUMNS = (
    *("planned", "reason", "stop", "sigma", "correlation", "declutter", "same_sign"),
    *("contrast", "condition_on", "alternative", "level", "models_viewed"),
)


@dataclass(frozen=True, eq=False)
class Scene:
    """Settings, with the noise and the choice that they lead to."""

    settings: Settings
    noise: Noise
    choice: Choice

    @property
    def estimates(self) -> set[str]:
        """The estimates that this scene rests on. Each tells something of y."""
        names = {"cv": "a cross-validated sigma", None: "an estimate of sigma"}
        sigma, correlation = self.settings.sigma, self.settings.correlation
        found = {names[sigma]} if sigma is None or isinstance(sigma, str) else set()
        return found | (
            {"an estimate of the correlation"} if isinstance(correlation, str) else set()
        )

    def differences(self, other: "Scene") -> list[str]:
        """Name, in plain words, the settings that differ from another scene's."""
        own, others = (
            replace(each.settings, stop=each.choice.explicit_rule) for each in (self, other)
        )
        return own.differences(others)


@dataclass(frozen=True, eq=False)
class Plan:
    """The terms on which tests are made, fixed before any of them runs.

    `reason` says why they are exploratory, or is empty.
    """

    scene: Scene
    viewed: tuple[Scene, ...]
    selection: Selection
    reason: str


@dataclass(frozen=True, eq=False)
class Entry:
    """A test that was made. `reason` says why it is exploratory, or is empty."""

    plan: Plan
    result: Result
    reason: str

    def row(self) -> dict[str, Any]:
        """Return the entry as a row of the results table."""
        settings, noise = self.plan.scene.settings, self.plan.scene.noise
        correlation = noise.correlation.value if noise.correlation else 0.0
        values = (
            *(not self.reason, self.reason, repr(settings.stop), noise.scale),
            correlation if isinstance(correlation, float) else "matrix",
            *(settings.declutter, settings.same_sign, settings.contrast, settings.condition_on),
            *(self.result.alternative, settings.level),
            "; ".join(_viewed_text(scene.choice, noise) for scene in self.plan.viewed),
        )
        return self.result._row(settings.level) | dict(zip(_SETTING_COLUMNS, values, strict=True))


class Record:
    """An exploration of one problem.

    `prepare` and `run` compute and change nothing, so they may run in a thread and be
    abandoned. The other methods record what reached the analyst.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.scene: Scene | None = None
        self.viewed: dict[Hashable, Scene] = {}
        self.entries: list[Entry] = []
        self.revealed = False
        # Why no new test can count as planned, once something unaccounted for was seen.
        self.compromised = ""
        # Code that loads the data, where that is known.
        self.source = ""
        self._estimates_seen: set[str] = set()
        self._family: Plan | None = None
        self._latest: Plan | None = None

    def prepare(self, settings: Settings) -> Scene:
        """Work out the model for some settings."""
        shown = self.scene
        if (
            shown is not None
            and same(settings.sigma, shown.settings.sigma)
            and same(settings.correlation, shown.settings.correlation)
        ):
            noise = shown.noise
        else:
            noise = self.problem._noise(settings.sigma, settings.correlation)
        choice = settings.stop._choose(self.problem._sample, noise)
        if choice.model is not None:
            guarantee = self.problem._selection(choice, noise, ())._guarantee
            guarantee.check(TestOptions(**settings.test_options()))
        return Scene(settings, noise, choice)

    def show(self, scene: Scene) -> None:
        """Record that a scene's outcome was shown.

        Raises
        ------
        ValueError
            If its rule found no model. That also tells something of y, so it is recorded.
        """
        self.viewed.setdefault(scene.choice.key, scene)
        self._estimates_seen |= scene.estimates
        self._latest = None
        if scene.choice.model is None:
            raise ValueError(
                f"The path ends without reaching {scene.settings.stop!r}: it has no such model. "
                "Ask for fewer steps or another size, or use BIC."
            )
        self.scene = scene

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
            viewed = tuple(self.viewed.values())
            choices, blind = (each.choice for each in viewed), not self.revealed
            selection = self.problem._selection(scene.choice, scene.noise, choices, blind=blind)
            self._latest = Plan(scene, viewed, selection, reason)
        return self._latest

    def run(
        self, plan: Plan, target: Any, progress: Progress, time_limit: float | None = None
    ) -> Result:
        """Compute a test, or return it if it has been made on the same terms."""
        for entry in self.entries:
            known = entry.plan is plan and not entry.result.is_bound
            if known and repr(entry.result.target) == repr(target):
                return entry.result
        options = plan.scene.settings.test_options()
        return plan.selection.test(target, **options, time_limit=time_limit, progress=progress)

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
        for entry in self.entries:
            if entry.plan is plan and entry.result == result:
                return entry
        self.entries.append(self.glimpse(plan, result))
        return self.entries[-1]

    def table(self) -> pd.DataFrame:
        """Return the tests made, with their settings."""
        rows = [entry.row() for entry in self.entries]
        return result_table(rows, self.problem._structure.columns, _SETTING_COLUMNS)


def _viewed_text(choice: Choice, noise: Noise) -> str:
    sigma = choice.other_sigma(noise)
    return repr(choice.rule) if sigma is None else f"{choice.rule!r} with sigma {sigma!r}"
