"""Settings, and the model that they lead to."""

from dataclasses import dataclass, replace
from functools import cached_property

from ..._api.analysis import Analysis
from ..._api.inquiry import Inquiry
from ..._api.selection import Selection, selection_for
from ..._core.noise.model import Noise
from ..._core.noise.options import UNKNOWN_SIGMA
from ..._core.rules.base import Choice
from ..._core.structures.base import Change, Structure
from .settings import Settings


@dataclass(frozen=True, eq=False)
class Scene:
    """What can be put on show."""

    settings: Settings
    analysis: Analysis
    choice: Choice

    @property
    def noise(self) -> Noise:
        """The noise that the rule was given."""
        return self.analysis.noise

    @property
    def structure(self) -> Structure:
        """The problem, without any points that were set aside."""
        return self.analysis.sample.structure

    @cached_property
    def inquiry(self) -> Inquiry:
        """The model, as if no other had been viewed."""
        return Inquiry(self.analysis, self.choice, level=self.settings.level)

    @cached_property
    def selection(self) -> Selection:
        """The same, as the analyst gets it."""
        return selection_for(self.inquiry)

    @cached_property
    def changes(self) -> list[Change]:
        """What it offers for testing."""
        return self.structure.tested(self.inquiry.model, self.settings.tidy)

    @property
    def estimates(self) -> set[str]:
        """The estimates that this scene rests on. Each tells something of y."""
        robust = "an estimate of sigma"
        names = {"cv": "a cross-validated sigma", None: robust, UNKNOWN_SIGMA: robust}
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
