"""The kinds of change. Each is one class in one file, which names its usual member `KIND`."""

from importlib import import_module

from ...._core.results.kind import ChangeKind
from . import bend, jump, spread
from .base import MeanKind

# In the order in which a row of `events` names them.
_REGISTERED = ("jump", "bend", "shock", "surge", "period", "coefficients", "spread")

KINDS: tuple[ChangeKind, ...] = tuple(
    import_module(f".{name}", __name__).KIND for name in _REGISTERED
)
MEAN_KINDS = tuple(kind for kind in KINDS if isinstance(kind, MeanKind))
# Their names and types. A shape that is None by default is a name, and any other is a number.
SHAPE_COLUMNS = {
    name: object if usual is None else float
    for kind in KINDS
    for name, usual in vars(kind).items()
    if name[0] != "_"
}

# Jumps and bends make up the trend, and are what the paper's fused lasso and trend filter find.
BY_DEGREE: tuple[MeanKind, ...] = jump.KIND, bend.KIND
JUMP, BEND = BY_DEGREE
SPREAD = spread.KIND


def rank_of(kind: ChangeKind) -> int:
    """Return a kind's place in the order."""
    return _REGISTERED.index(kind.name)
