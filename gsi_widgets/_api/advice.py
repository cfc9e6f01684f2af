"""Say when the paper's rule has chosen a poor model."""

import math

from .._detectors.base import Choice, Sample
from .._detectors.path.rules import PathChoice
from .._detectors.search.rule import Search
from .._messages import Message
from .._noise.fit import fitted
from .._noise.model import Noise
from .._structures.base import Declutter
from .._text import counted
from .._types import Model

_FAR_BETTER = 3.0  # changes' worth of the criterion
_MANY_TESTS = 100
_SEARCH = "⟦rule='Search'|gsi.Search()⟧"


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
