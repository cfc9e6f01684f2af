"""The terms on which tests are made: what a guarantee can do, and what it rests on."""

from typing import NamedTuple

from ..noise.model import Noise


class Abilities(NamedTuple):
    """What a guarantee can do. Callers ask this, and never which guarantee they have.

    Attributes
    ----------
    basis : str
        How a result names its method. It may refer to ``{condition_on}`` and ``{seed}``.
    conditions : bool
        Whether it conditions on the models that were viewed, and so needs the data to stay hidden.
    allows_looking : bool
        Whether it covers every change at once, on both sides, and so holds whatever was seen.
    holds_back : bool
        Whether the model comes from a jittered copy, which may be seen, and tests from the rest.
    """

    basis: str
    conditions: bool = False
    allows_looking: bool = False
    holds_back: bool = False


class Terms(NamedTuple):
    """What an answer must say of its tests.

    Attributes
    ----------
    name, promise : str
        The guarantee, and why it is valid.
    noise : Noise
        As the tests take it.
    notes, cautions : tuple of str
        All that a reader should know, and the warnings.
    provisos : tuple of str
        The notes that a list of assumptions does not replace.
    is_exploratory : bool
        Whether something was seen that the guarantee cannot allow for.
    is_by_hand : bool
        Whether a person chose the model.
    may_wander : bool
        Whether a change is unconfirmed only because a drift or another noise fits as well.
    """

    name: str
    promise: str
    abilities: Abilities
    noise: Noise
    notes: tuple[str, ...]
    cautions: tuple[str, ...]
    provisos: tuple[str, ...]
    is_exploratory: bool
    is_by_hand: bool
    may_wander: bool
