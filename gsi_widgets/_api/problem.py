"""A generalized lasso problem with its data."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from .._inputs.checks import real_number, whole_number
from .._path.algorithm import DualPath, Solver
from .._selection.choice import Choice, choose
from .._selection.noise import Noise
from .._selection.noise_options import resolve_noise
from .._selection.range import check_range
from .._selection.rules import Size, Steps, StopRule, check_rule
from .._structures.base import Structure
from .._text import counted
from .._types import Floats
from .path import Path
from .selection import Selection


class Problem:
    """Data and a penalty. Get one from a function such as `fused_lasso`.

    The path is computed as far as it is needed, and kept for later calls.

    Attributes
    ----------
    notes : tuple of str
        What was done to the input, such as skipping gaps or sorting dates.
    """

    def __init__(self, structure: Structure, y: Floats, recipe: str) -> None:
        self._structure, self._y = structure, y
        # The call that built this problem, for generated code.
        self._recipe = recipe
        self.notes = structure.notes

    @cached_property
    def _path(self) -> DualPath:
        penalty = self._structure.penalty
        return DualPath(Solver(penalty, penalty.load(self._y)))

    def path(self, steps: int = 20) -> Path:
        """Compute the first steps of the solution path.

        Parameters
        ----------
        steps : int, default 20
            The path returned is shorter if it ends first.

        Returns
        -------
        Path
        """
        return Path(self._structure, self._path, self._y, whole_number(steps, "steps"))

    def select(
        self,
        stop: StopRule | None = None,
        sigma: Any = None,
        *,
        correlation: Any = None,
        viewed: Iterable[StopRule | tuple[StopRule, float]] | None = None,
    ) -> Selection:
        """Choose a model.

        Parameters
        ----------
        stop : Steps, Size, AIC, BIC or EBIC, default BIC()
        sigma : float, array_like, "mad" or "cv", optional
            The standard deviation of the noise: one value, or one for each observation.
            By default it is estimated by the MAD; ``"cv"`` is the paper's estimate.
        correlation : float, array_like or "ar1", optional
            The noise's AR(1) coefficient, its correlation matrix, or ``"ar1"`` to estimate
            the coefficient. Sigma stays the standard deviation of each observation.
        viewed : iterable of rules, optional
            Other rules whose models you looked at before choosing this one. Tests condition
            on those too. Give ``(rule, sigma)`` for one that was run with another sigma.

        Returns
        -------
        Selection

        Examples
        --------
        >>> import gsi_widgets as gsi
        >>> gsi.fused_lasso(gsi.datasets.nile()).select().changepoints
        [28]
        """
        rule = check_rule(stop)
        noise = self._noise(sigma, correlation)
        others = []
        for entry in [viewed] if isinstance(viewed, StopRule) else viewed or ():
            other, scale = entry if isinstance(entry, tuple) else (entry, noise.scale)
            others.append(self._choose(check_rule(other), real_number(scale, "A viewed sigma")))
        return self._selection(self._choose(rule, noise.scale), noise, others)

    def __repr__(self) -> str:
        return f"<Problem: {self._structure.title}, {counted(len(self._y), 'observation')}>"

    def _noise(self, sigma: Any, correlation: Any) -> Noise:
        return resolve_noise(self._structure, self._y, sigma, correlation)

    def _choose(self, rule: StopRule, sigma: float) -> Choice:
        sizes, noun = self._structure.sizes, self._structure.noun
        if isinstance(rule, Size) and rule.d not in sizes:
            raise ValueError(
                f"{rule!r} is out of reach: a model of these data has from {sizes[0]:,} to "
                f"{counted(sizes[-1], noun)}."
            )
        if isinstance(rule, Steps) and rule.k > (most := self._structure.penalty.most_steps):
            raise _too_many_steps(rule, f"at most {counted(most, 'step')}")
        check_range(self._structure, self._y, sigma, self._structure.penalty.precision)
        return choose(self._path, rule, sigma)

    def _selection(self, choice: Choice, noise: Noise, viewed: Iterable[Choice]) -> Selection:
        if choice.model is None:
            if isinstance(choice.rule, Size):
                size = counted(choice.rule.d, self._structure.noun)
                raise ValueError(
                    f"No step of the path has exactly {size}. Ask for another size, or use BIC."
                )
            raise _too_many_steps(choice.rule, counted(len(self._path.steps), "step"))
        choices = {choice.key: choice}
        for other in viewed:
            choices.setdefault(other.key, other)
        return Selection(self._structure, self._y, self._path, noise, list(choices.values()))


def _too_many_steps(rule: StopRule, length: str) -> ValueError:
    return ValueError(
        f"{rule!r} asks for more steps than the path has: it ends after {length}. "
        "Ask for fewer, or use BIC."
    )
