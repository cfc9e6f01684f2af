"""The walk goes far enough that stopping changes no answer."""

import numpy as np
import pytest
from scipy import stats

import gsi_widgets as gsi

SEGMENTS, LENGTH = 40, 3000


def select(y):
    return gsi.fused_lasso(y).select(gsi.BIC(), sigma=1)


@pytest.mark.parametrize("z", [-6.0, 0.5, 6.0])
def test_a_model_that_holds_all_along_a_long_walk_gives_the_z_test(z):
    """A small problem cannot show this, because its walk is cheap enough to finish anyway.

    The jumps of a square wave are found in an order that keeps changing along the line, so
    there are many pieces to cross. They are too large for the model itself to change.
    """
    rng = np.random.default_rng(0)
    high = np.resize([False, True], SEGMENTS)
    y = rng.normal(size=SEGMENTS * LENGTH) + np.repeat(20 * high, LENGTH)
    v = np.repeat(rng.normal(size=SEGMENTS) * ~high, LENGTH)
    v /= np.linalg.norm(v)
    y += (z - v @ y) * v

    selection = select(y)
    for t in np.linspace(-15, 15, 7):
        moved = select(y + (t - z) * v)
        assert (moved.changepoints, moved.signs) == (selection.changepoints, selection.signs)

    result = selection.test_contrast(v, progress=False)
    assert result.truncation.high - result.truncation.low < 40, "the walk no longer stops early"
    assert not result.is_bound
    # Beyond 7.5 standard errors lies a mass of 3e-14, which moves an interval's end by 1e-8.
    assert result.pvalue == pytest.approx(2 * stats.norm.sf(abs(z)), rel=1e-9, abs=0)
    assert result.confidence_interval() == pytest.approx(stats.norm.interval(0.95, z), abs=1e-7)
