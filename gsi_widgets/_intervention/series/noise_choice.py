"""Choose the member of the family of noise that suits a fit."""

import math
from dataclasses import replace

import numpy as np

from ..._core.noise.wander import Dynamics
from ..._types import Floats
from .family import branch
from .model import Description
from .regression import Fit, score_of

_ROUGHNESS = 8.0  # in deviance. A noise that is ranked further behind seldom wins in full.


def with_best_noise(fit: Fit) -> Fit:
    """Score in full the leaders of the family, and then the other choice of drift."""
    own = fit.description
    for dynamics in _leaders(fit):
        if dynamics != own.dynamics:
            fit = _better(fit, replace(own, dynamics=dynamics))
    if fit.gain_of_other_drift() <= 0:
        return fit
    return _better(fit, replace(fit.description, drifts=not own.drifts))


def _better(fit: Fit, rival: Description) -> Fit:
    """Return the better of a fit and a rival, which is not fitted again only to lose again."""
    scores = fit.observed.scores if rival.spread.sizes is None else {}
    if scores.get(rival.key, -math.inf) >= fit.score:
        return fit
    other = Fit(fit.observed, rival)
    scores[rival.key] = other.score
    return min(fit, other, key=score_of)


def _leaders(fit: Fit) -> list[Dynamics]:
    """Return the best of each branch of the family that could suit the residuals."""
    members, deviances = fit.observed.family.members, rough_deviances(fit)
    leaders: dict[str, Dynamics] = {}
    for index in deviances.argsort():
        if deviances[index] > deviances.min() + _ROUGHNESS or len(leaders) == 3:
            break
        leaders.setdefault(branch(members[index]), members[index])
    return list(leaders.values())


def rough_deviances(fit: Fit, residuals: Floats | None = None) -> Floats:
    """Return the Whittle deviance of the residuals under each member of the family."""
    noise, ranking, sigma = fit.noise, fit.observed.family, fit.observed.sigma
    residuals = fit.residuals if residuals is None else residuals
    if fit.description.spikes.any():
        residuals = np.where(fit.description.spikes, noise.state(residuals), residuals)
    if noise.sizes is None:
        return ranking.deviances(residuals, sigma)
    # White noise is evened out by scaling its values, and a walk by scaling its steps.
    steps = np.diff(residuals, prepend=residuals[0]) / noise.sizes
    evened = residuals / noise.sizes, steps.cumsum()
    return np.minimum(*(ranking.deviances(each, sigma) for each in evened))
