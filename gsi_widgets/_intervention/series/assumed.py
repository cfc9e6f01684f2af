"""What the fit of a series assumed, as a record."""

from dataclasses import replace

import numpy as np

from ..._core.results.assumptions import Assumptions
from .regression import Fit


def assumptions_of(fit: Fit, stated: Assumptions) -> Assumptions:
    """Add what a fit chose to what was stated of the data."""
    own, observed = fit.description, fit.observed
    newest = observed.n - 1 - int(own.kept[-1])
    return replace(
        stated,
        scale=observed.scale,
        seasons=tuple(season.name for season in own.seasons),
        is_estimated=True,
        outliers=np.flatnonzero(own.spikes),
        newest=-newest if newest and fit.shocks[-1] <= 0 else newest,
        dynamics=own.dynamics,
        holidays=observed.holidays,
        only_ar1=observed.only_ar1,
        drifts=own.drifts,
        swing_changes=bool(observed.swings),
        spread_changes=bool(len(own.spread.points)),
        spread_follows_season=bool(own.spread.phases),
    )
