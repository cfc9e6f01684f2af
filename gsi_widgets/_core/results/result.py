"""The result of one test."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from ..._data.inputs.checks import confidence_level
from ..structures.base import Change
from ..structures.units import Units
from .pivot import Pivot
from .reading import Reading
from .terms import Abilities


class Interval(NamedTuple):
    """A range of values, from `low` to `high`."""

    low: float
    high: float


@dataclass(frozen=True, repr=False)
class Result:
    """The outcome of a post-selection test of ``v'theta = 0``.

    Attributes
    ----------
    estimate : float
        v'y. The contrast v points the way of the model's sign, so this is usually positive.
    std_error : float
        Its standard error before selection.
    pvalue : float
        Valid under `guarantee`. One too small for a float is given as 2.2e-308.
    adjusted_pvalue : float or None
        Bonferroni over the model's tests, or for a split Holm; None for a contrast that is not
        one of them. A simultaneous p-value needs no adjustment, and is repeated.
    naive_pvalue : float
        The z-test's p-value, which ignores the selection and is not valid. With
        ``sigma="unknown"`` it is the t-test's.
    truncation : Interval
        The unbroken range of the estimate that gives the same selection. Under ``"model"``,
        an end too far away to change any answer may be only as far as the search went. For
        `Search` and `Detector` the test also counts any other ranges that give it.
    alternative, condition_on, contrast : str
        The options used. `contrast` is ``"custom"`` for `Selection.test_contrast`.
    sigma : float
        The noise level, or its root mean square if it varies. With ``sigma="unknown"`` this
        and `std_error` come from the model's residuals.
    plug_in : bool
        Whether sigma or the correlation was estimated, and then treated as known.
    models_viewed : int
        The number of stop rules whose outcomes are conditioned on.
    is_bound : bool
        True if the search was cut short, as by a time limit:
        `pvalue` is then an upper bound, and intervals are too wide.
    tied : bool
        True if tied data put the estimate on a limit, which makes the test conservative.
    notes : tuple of str
        What a reader of the result should know.
    caution : str or None
        A warning that the residuals contradict the assumed noise, with the remedy.
    before, after : float
        The level on each side, or on a trend the slope. NaN where a test has no sides.
    guarantee : {"conditional", "simultaneous", "split"}
        What makes the test valid; see `Problem.select`.
    seed : int or None
        That of the jitter, for a split test.
    """

    estimate: float
    std_error: float
    pvalue: float
    adjusted_pvalue: float | None
    naive_pvalue: float
    truncation: Interval
    alternative: str
    condition_on: str
    contrast: str
    sigma: float
    plug_in: bool
    models_viewed: int
    is_bound: bool
    tied: bool
    notes: tuple[str, ...]
    caution: str | None
    before: float = field(compare=False)
    after: float = field(compare=False)
    guarantee: str
    seed: int | None
    _change: Change = field(hash=False)
    _units: Units
    _limits: Pivot
    _abilities: Abilities
    _level: float = field(compare=False)  # of the interval that is printed

    @property
    def target(self) -> Hashable:
        """What was tested, as `Selection.test` takes it; None for a custom contrast."""
        return self._change.target

    @property
    def sign(self) -> int:
        """The model's direction, 1 for up and -1 for down; 0 if it gives none."""
        return self._change.sign

    @property
    def change(self) -> float:
        """The signed change: after minus before, or the second cluster minus the first.

        After ``detect(log=True)`` it is in percent, while `estimate` stays a difference of logs.
        """
        return float(self._units.change(-self.estimate if self.sign < 0 else self.estimate))

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """Return the equal-tailed post-selection interval that goes with `estimate`.

        Parameters
        ----------
        level : float, default 0.95

        Returns
        -------
        Interval
            A named tuple ``(low, high)``.
        """
        under, over = self._limits.margins(confidence_level(level))
        return Interval(
            self.estimate - under * self.std_error, self.estimate + over * self.std_error
        )

    def change_interval(self, level: float = 0.95) -> Interval:
        """Return `confidence_interval`, flipped if need be to go with `change`."""
        sizes = Reading(self, confidence_level(level)).sizes
        return Interval(sizes.change_low, sizes.change_high)

    def __repr__(self) -> str:
        return Reading(self).text()

    def _repr_html_(self) -> str:
        return Reading(self).html()
