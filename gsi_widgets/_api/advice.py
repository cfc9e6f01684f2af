"""Say when another rule or another noise would serve better."""

import math

from .._answers.events.story import Story
from .._core.algebra.errors import NotEstimable
from .._core.noise.fit import fitted
from .._core.noise.model import Noise
from .._core.results.options import TestOptions
from .._core.rules.base import Choice, Sample
from .._core.structures.base import Declutter
from .._intervention.series.concerns import look_independent
from .._intervention.series.starts import white_steps
from .._messages import Message
from .._search.rule import Search
from .._selective.path.rules import PathChoice
from .._text import counted
from .._types import Model
from .analysis import Analysis
from .progress import Bar

_FAR_BETTER = 3.0  # changes' worth of the criterion
_MANY_TESTS = 100
_LONG = 5_000  # points, from which the data leave no doubt about the noise
_SEARCH = "⟦rule='Search'|gsi.Search()⟧"

MAY_BE_INDEPENDENT = Message(
    "Smooth variation fits these values, but so do flat clusters in independent noise. If you know "
    "that the noise is independent, ⟦noise='independent'⟧ may confirm more."
)


def better_model(sample: Sample, noise: Noise, choice: Choice) -> str:
    """Return a sentence if the search fits far better. It depends on y, so never show it blind."""
    structure = sample.structure
    if not isinstance(choice, PathChoice) or not structure.searchable:
        return ""
    price, rival = 2 * math.log(structure.n), Search()._choose(sample, noise).model
    assert choice.model is not None and rival is not None

    def criterion(model: Model) -> float:
        residuals = noise.whiten(sample.y - fitted(structure, model, noise, sample.y))
        return float(residuals @ residuals) + price * len(structure.clusters(model) or model)

    if criterion(choice.model) - criterion(rival) < max(_FAR_BETTER * price, 25.0):
        return ""
    found = structure.describe(rival, Declutter()).lower()
    return Message(f"The search fits these data far better, with {found}. Try {_SEARCH}.")


def many_tests(count: int, choice: Choice) -> str:
    """Return a warning to give before a summary that may take very long."""
    if count <= _MANY_TESTS or not isinstance(choice, PathChoice):
        return ""
    return Message(
        f"There are {counted(count, 'test')} to make, which may take very long. So many changes "
        "usually mean a smooth or wandering series, which this rule cuts into small steps. "
        f"Try {_SEARCH}, or give each test ⟦time_limit=|a time_limit⟧."
    )


def more_if_independent(analysis: Analysis, rule: Search, story: Story, level: float) -> str:
    """Say so if many steps in independent noise fit as well as the noise that wanders."""
    assert analysis.automatic is not None
    fit = analysis.automatic.fit
    own, dated = fit.description, {season.name for season in fit.observed.seasons}
    # Evenly spaced steps are also a cycle, which no dates suggest.
    cycles = any(season.name not in dated for season in own.seasons)
    if not (own.dynamics.value or cycles) or fit.observed.n > _LONG or not fit.observed.kinds:
        return ""
    already = sum(event.confirmed for event in story.events)
    if not cycles:
        # A rough search usually shows that a second analysis would have nothing to add.
        count, residuals = white_steps(fit)
        if count <= already or not look_independent(residuals):
            return ""
    arguments = {**analysis.arguments, "noise": "independent"}
    try:
        plain = analysis.origin._analysis(analysis.guarantee, analysis.seed, **arguments)
        tests, options = plain.tests(plain.choose(rule)), TestOptions(level=level)
        outcomes = tests.summary(options, Bar(progress=False)).outcomes
    except (NotEstimable, ValueError):  # It has too many changes, or finds no noise.
        return ""
    more = sum(own.confirmed for own in outcomes) - already
    # Enough steps leave any series' residuals looking independent, but not smaller than these.
    closer = tests.tested_noise.scale < (1.1 if cycles else 1.0) * analysis.noise.scale
    if more <= 0 or not closer or not look_independent(plain.noise.whiten(tests._residuals)):
        return ""
    if tests.cautions:
        return ""
    return Message(
        f"Independent noise would confirm {more:,} more change{'s' * (more > 1)}, put down here to "
        f"{'a season' if cycles else 'wandering'}. If you know that the level holds still between "
        "changes, use ⟦noise='independent'⟧."
    )
