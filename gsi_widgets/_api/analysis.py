"""The data, their noise and a guarantee: all that a rule is applied on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

from .._caching import Cached
from .._core.noise.model import Noise
from .._core.results.assumptions import Assumptions
from .._core.results.options import TestOptions
from .._core.results.terms import Abilities
from .._core.rules.base import Choice, Rule, Sample
from .._core.rules.direct import DirectRule
from .._core.structures.base import Structure
from .._data.inputs.checks import one_of, whole_number
from .._guarantees.base import Diagnose, Guarantee
from .._guarantees.simultaneous import Simultaneous
from .._guarantees.split import Copies, Split, split
from .._intervention.maps.rescaled import RescaledSplit
from .._intervention.maps.scan import RegionScan
from .._messages import Message
from .._search.given import Given
from .._search.known import BesideKnown
from .._search.rule import Search
from .._selective.conditional import Conditional
from .._selective.unknown_sigma.guarantee import UnknownSigma
from .bridge.explaining import Design
from .bridge.fitted import Fitted
from .bridge.named import NamedFit
from .spelling import Variables, same

GUARANTEES: dict[str, type[Guarantee]] = {
    kind.name: kind for kind in (Conditional, Simultaneous, Split)
}


class DataSource(Protocol):
    """A `Problem`, or what `detect` was given."""

    _recipe: str
    _structure: Structure

    def _analysis(self, guarantee: str, seed: int, **noise: Any) -> "Analysis":
        """Resolve the arguments that describe the noise."""


def default_guarantee(structure: Structure) -> str:
    """Return the strongest guarantee, which `detect` uses."""
    return Split.name if structure.has_clusters else Simultaneous.name


def check_guarantee(name: object, structure: Structure) -> str:
    """Return the name of a guarantee, if it can be given for a problem."""
    if refusal := GUARANTEES[one_of(name, "guarantee", GUARANTEES)].refusal(structure):
        raise ValueError(refusal)
    return str(name)


@dataclass(frozen=True, eq=False)
class Analysis(Cached):
    """`arguments` are those that described the noise. Only `detect` has the fields after it.

    `automatic` is the fit of ``noise="auto"``, and `known` are the rows of the changes that are
    in every model. Only a series has a `design`, and only a graph a `scan`.
    """

    origin: DataSource
    sample: Sample
    noise: Noise
    guarantee: str
    seed: int
    arguments: Mapping[str, Any] = field(default_factory=dict)
    assumptions: Assumptions | None = None
    automatic: NamedFit | None = None
    diagnose: Diagnose | None = None
    known: tuple[int, ...] = ()
    design: Design | None = None
    scan: RegionScan | None = None

    def __post_init__(self) -> None:
        check_guarantee(self.guarantee, self.sample.structure)
        if self.noise.unknown and not self.abilities.conditions:
            raise ValueError(
                Message(
                    f"⟦sigma='unknown'⟧ is for the conditional guarantee. The {self.guarantee} "
                    "one needs a value of sigma: give it, or let it be estimated."
                )
            )
        object.__setattr__(self, "seed", whole_number(self.seed, "seed"))

    @cached_property
    def copies(self) -> Copies:
        """The two parts of a split."""
        return split(self.sample, self.noise, self.seed)

    @property
    def abilities(self) -> Abilities:
        """Those of its guarantee."""
        return GUARANTEES[self.guarantee].abilities

    @property
    def fits_every_kind(self) -> bool:
        """Whether its tests are the fitted model's own, which has every kind of change."""
        return self.automatic is not None and self.abilities.allows_looking

    def under(self, guarantee: str, seed: int) -> "Analysis":
        """Return the same with another guarantee or seed."""
        open_to_view = (
            self.abilities.allows_looking or GUARANTEES[guarantee].abilities.allows_looking
        )
        on_map = self.assumptions is not None and self.sample.structure.has_clusters
        if guarantee != self.guarantee and (on_map or (self.automatic and open_to_view)):
            # Only the default guarantee chooses the scale, and fits changes of every kind.
            return self.origin._analysis(guarantee, seed, **self.arguments)
        return replace(self, guarantee=guarantee, seed=seed)

    def choose(self, rule: Rule) -> Choice:
        """Apply a rule to the data that the guarantee lets it see."""
        if self.abilities.conditions and not rule._repeatable:
            names = (Simultaneous, Split)
            valid = next(each for each in names if not each.refusal(self.sample.structure))
            raise ValueError(
                Message(
                    "No test can condition on how a person chose a model. Use "
                    f"⟦guarantee={valid.name!r}⟧."
                )
            )
        if self.known and not isinstance(rule, DirectRule):
            raise ValueError(f"{rule!r} cannot keep known dates in its model. Use gsi.Search().")
        sample, noise, automatic = self.sample, self.noise, self.fit_for(rule)
        if self.abilities.holds_back:
            sample, noise = self.copies.seen, self.copies.seen_noise
        elif automatic is not None:
            return automatic.choose(rule, sample, noise)
        if isinstance(rule, DirectRule) and self.known:
            return replace(BesideKnown(rule, self.known)._choose(sample, noise), rule=rule)
        return rule._choose(sample, noise)

    def tests(self, choice: Choice, viewed: Iterable[Choice] = (), spoilt: str = "") -> Guarantee:
        """Return the guarantee for a choice. Only a conditional one needs to know of others."""
        if choice.model is None:
            raise ValueError(choice.failure)
        choices = {choice.key: choice}
        for other in viewed if self.abilities.conditions else ():
            choices.setdefault(other.key, other)
        shared = self.sample, self.noise, [*choices.values()], self.diagnose, spoilt, self.known
        if self.abilities.holds_back:
            kind = RescaledSplit if self.sample.structure.units.scale.name else Split
            return kind(*shared, copies=self.copies)
        if (automatic := self.fit_for(choice.rule)) is not None:
            return Fitted(*shared, automatic=automatic)
        return (UnknownSigma if self.noise.unknown else GUARANTEES[self.guarantee])(*shared)

    def call(
        self, choices: Sequence[Choice], variables: Variables, level: float, *, events: bool
    ) -> str:
        """Spell the call that gives the first choice's selection. A problem is named `problem`.

        `events` says whether the code will ask for them, which unlike a test take no level.
        """
        rule, options = choices[0].rule, dict(self.arguments)
        usual = default_guarantee(self.sample.structure) if self.assumptions else Conditional.name
        if self.guarantee != usual:
            options["guarantee"] = self.guarantee
        if self.abilities.holds_back:
            options["seed"] = self.seed
        others = [self._viewed(other, variables) for other in choices[1:]]
        viewed = [f"viewed=[{', '.join(others)}]"] if others else []
        own_level = {} if level == TestOptions.level else {"level": level}
        if self.assumptions is None:
            arguments = [rule._code(variables.spell), *variables.keywords(options), *viewed]
            call = f"problem.select({', '.join(arguments)})"
            # Only an explorer gives a problem's selection a level of its own.
            explored = f"gsi.explore({call}, level={level!r}).selection"
            return explored if own_level and events else call
        options |= own_level
        direct = isinstance(rule, Search) and not others
        options |= {name: value for name, value in vars(rule).items() if direct and value != 1}
        call = f"gsi.detect({', '.join([self.origin._recipe, *variables.keywords(options)])})"
        again = ", ".join([rule._code(variables.spell), *viewed])
        return call if direct else f"{call}.reselect({again})"

    def fit_for(self, rule: Rule) -> NamedFit | None:
        """Return the fit of every kind of change, if there is one, with any that a rule names."""
        automatic = self.automatic if self.fits_every_kind else None
        others = rule._other_kind(self.sample.structure) if isinstance(rule, Given) else None
        if automatic is None and others:
            raise ValueError(
                Message(
                    "A model with both jumps and bends needs gsi.detect, with ⟦noise='auto'⟧ and "
                    "the simultaneous guarantee."
                )
            )
        return (
            automatic if automatic is None or others is None else replace(automatic, others=others)
        )

    def _viewed(self, choice: Choice, variables: Variables) -> str:
        rule, own = choice.rule._code(variables.spell), choice.noise
        if self.noise.unknown and (whole := choice.whole_noise) is not None:
            # The test estimates sigma again wherever the rule did, so a number would not do.
            sigma, linked = whole.as_given
            sigma = None if whole.robust else whole.scale if whole.source != "given" else sigma
            linked = whole.correlation_value if isinstance(linked, str) else linked
            if sigma is None and same(linked, self.noise.as_given[1]):
                return rule
            spelt = variables.spell("sigma", sigma), variables.spell("correlation", linked)
            return f"({rule}, {', '.join(spelt)})"
        if own is None or not choice.rule._weighted:
            sigma = choice.other_sigma(self.noise)
            return rule if sigma is None else f"({rule}, {sigma!r})"
        if (own.scale, own.shape_key) == (self.noise.scale, self.noise.shape_key):
            return rule
        given = zip(("sigma", "correlation"), own.as_given, strict=True)
        return f"({rule}, {', '.join(variables.spell(*pair) for pair in given)})"
