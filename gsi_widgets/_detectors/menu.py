"""The rules on offer."""

from .base import Rule
from .path.rules import BIC


def check_rule(stop: object) -> Rule:
    """Return `stop` if it is a rule; None means BIC."""
    if stop is None:
        return BIC()
    if not isinstance(stop, Rule):
        raise TypeError(
            f"stop must be a rule such as gsi.BIC(), gsi.Steps(3) or gsi.Size(2); got {stop!r}."
        )
    return stop
