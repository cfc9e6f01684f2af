"""A generalized lasso problem with its data."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from .._core.noise.model import Noise
from .._core.noise.options import resolve_noise
from .._core.noise.ties import tied_noise
from .._core.rules.base import Choice, Rule, Sample
from .._core.structures.base import Structure
from .._data.inputs.checks import whole_number
from .._messages import Message
from .._selective.path.cross_validation import cv_sigma
from .._status import status
from .._text import counted
from .._types import Floats
from .analysis import GUARANTEES, Analysis, check_guarantee
from .inquiry import Inquiry
from .menu import check_rule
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
        self._sample = Sample(structure, y)
        # The call that built this problem, for generated code.
        self._recipe = recipe
        self.notes = structure.notes

    @status("Following the path")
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
        return Path(self._sample, whole_number(steps, "steps"))

    @status("Choosing the model")
    def select(
        self,
        stop: Rule | None = None,
        sigma: Any = None,
        *,
        correlation: Any = None,
        viewed: Iterable[Rule | tuple[Any, ...]] | None = None,
        guarantee: str = "conditional",
        seed: int = 0,
    ) -> Selection:
        """Choose a model.

        Parameters
        ----------
        stop : Search, Detector, Given, Steps, Size, AIC, BIC or EBIC, default BIC()
            `Search` finds more than the paper's rules, which follow the lasso path.
        sigma : float, array_like, "unknown", "mad" or "cv", optional
            The standard deviation of the noise: one value, or one for each observation.
            By default it is estimated by the MAD; ``"cv"`` is the paper's estimate. Tests treat
            an estimate as known, which errs too often on short data. With ``"unknown"`` the rule
            still uses the MAD, but tests are exact, if the model has missed no change. That is
            for a series, a trend or a graph, under the conditional guarantee.
        correlation : float, array_like or "ar1", optional
            The noise's AR(1) coefficient, its correlation matrix, or ``"ar1"`` to estimate
            the coefficient. Sigma stays the standard deviation of each observation.
        viewed : iterable of rules, optional
            Other rules whose models you looked at before choosing this one. Tests condition
            on those too. Give ``(rule, sigma)`` for one that was run with another sigma, or
            ``(rule, sigma, correlation)``. The other guarantees need no such list.
        guarantee : {"conditional", "simultaneous", "split"}, default "conditional"
            What you may look at, and still have valid tests: only the models; everything, on a
            series or a linear trend; or a jittered copy of the data, on which the rule is run.
        seed : int, default 0
            That of the jitter.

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
        analysis = self._analysis(guarantee, seed, sigma=sigma, correlation=correlation)
        noise, others = analysis.noise, []
        for entry in [viewed] if isinstance(viewed, Rule) else viewed or ():
            other, *given = entry if isinstance(entry, tuple) else (entry,)
            if len(given) > 2:
                raise ValueError(
                    f"A viewed entry is (rule, sigma, correlation); got {entry!r:.80}."
                )
            own = self._noise(*[*given, noise.correlation_value][:2]) if given else noise
            if analysis.abilities.conditions:
                others.append(replace(analysis, noise=own).choose(check_rule(other)))
                if noise.unknown:
                    _check_rerun(others[-1])
        return Selection(Inquiry(analysis, analysis.choose(rule), others))

    def __repr__(self) -> str:
        return f"<Problem: {self._structure.title}, {counted(len(self._y), 'observation')}>"

    def _noise(self, sigma: Any, correlation: Any) -> Noise:
        return resolve_noise(self._structure, self._y, sigma, correlation, cv_sigma)

    def _analysis(self, guarantee: str, seed: int, **noise: Any) -> Analysis:
        given = {name: value for name, value in noise.items() if value is not None}
        if others := given.keys() - {"sigma", "correlation"}:
            raise ValueError(
                f"{min(others)} is an argument of gsi.detect. Explore what that returns."
            )
        resolved = self._noise(given.get("sigma"), given.get("correlation"))
        # The paper's conditional tests keep their own estimate, and warn of ties instead.
        conditions = GUARANTEES[check_guarantee(guarantee, self._structure)].abilities.conditions
        is_plain = resolved.source in ("mad", "discrete") and resolved.plain
        if is_plain and not conditions and (ties := tied_noise(self._structure, self._y)):
            resolved = replace(ties, as_given=resolved.as_given)
        return Analysis(self, self._sample, resolved, guarantee, seed, given)


def _check_rerun(viewed: Choice) -> None:
    """Refuse a viewed model that rests on an estimate which a test could not make again."""
    if (noise := viewed.whole_noise) is None:
        return
    if noise.source == "cv" or (noise.correlation is not None and noise.correlation.estimated):
        estimate = "a cross-validated sigma" if noise.source == "cv" else "an estimated correlation"
        raise ValueError(
            Message(
                f"{viewed.rule!r} was viewed with {estimate}, which ⟦sigma='unknown'⟧ cannot allow "
                "for. It reruns only the robust estimate of sigma."
            )
        )
