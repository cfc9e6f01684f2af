"""Choose the member of the family of noise that suits a fit."""

from dataclasses import replace

import numpy as np

from .._noise.wander import Dynamics
from .._types import Floats
from .family import branch, family
from .regression import Fit, score_of

IN_REACH = 25.0  # of the best score, for a rough one to be worth working out


def with_best_noise(fit: Fit) -> Fit:
    """Score in full the leaders of the family, and then the other choice of drift."""
    observed, own = fit.observed, fit.description
    rivals = (dynamics for dynamics in _leaders(fit) if dynamics != own.dynamics)
    fit = min([fit, *(Fit(observed, replace(own, dynamics=each)) for each in rivals)], key=score_of)
    return min(fit, Fit(observed, replace(fit.description, drifts=not own.drifts)), key=score_of)


def _leaders(fit: Fit) -> list[Dynamics]:
    """Return the best of each branch of the family that could suit the residuals."""
    members, deviances = family(fit.observed.n).members, rough_deviances(fit)
    leaders: dict[str, Dynamics] = {}
    for index in deviances.argsort():
        if deviances[index] > deviances.min() + IN_REACH or len(leaders) == 3:
            break
        leaders.setdefault(branch(members[index]), members[index])
    return list(leaders.values())


def rough_deviances(fit: Fit, residuals: Floats | None = None) -> Floats:
    """Return the Whittle deviance of the residuals under each member of the family."""
    noise, ranking, sigma = fit.noise, family(fit.observed.n), fit.observed.sigma
    residuals = fit.residuals if residuals is None else residuals
    if fit.description.spikes.any():
        residuals = np.where(fit.description.spikes, noise.state(residuals), residuals)
    if noise.sizes is None:
        return ranking.deviances(residuals, sigma)
    # White noise is evened out by scaling its values, and a walk by scaling its steps.
    steps = np.diff(residuals, prepend=residuals[0]) / noise.sizes
    evened = residuals / noise.sizes, steps.cumsum()
    return np.minimum(*(ranking.deviances(each, sigma) for each in evened))
