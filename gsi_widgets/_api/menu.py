"""The rules on offer."""

from collections.abc import Sequence

from .._core.rules.base import Offer, Rule, Sample
from .._search.rule import Search
from .._selective.path.rules import AIC, BIC, EBIC, Size, Steps

_LISTED: tuple[type[Rule], ...] = (BIC, EBIC, AIC, Steps, Size, Search)


def offers(sample: Sample, kinds: Sequence[type[Rule]] = _LISTED) -> list[Offer]:
    """Return the rules that the explorer lists for a problem."""
    return [offer for kind in kinds if (offer := kind._offer(sample))]


def check_rule(stop: object) -> Rule:
    """Return `stop` if it is a rule; None means BIC."""
    if stop is None:
        return BIC()
    if not isinstance(stop, Rule):
        is_class = isinstance(stop, type)
        raise TypeError(
            f"stop must be a rule such as gsi.Search(), gsi.BIC() or gsi.Steps(3); got {stop!r}."
            + " For a function, use gsi.Detector(function)." * (callable(stop) and not is_class)
        )
    return stop
