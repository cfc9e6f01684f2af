"""The truncated Gaussian against mpmath."""

import itertools
import math

import mpmath
import pytest

from gsi_widgets._core.rules.holding import Holding
from gsi_widgets._selective.truncation import Truncation

from .. import dense

WIDTHS = [1e-9, 1e-6, 3e-3, 0.02, 1.0, 9.0, 60.0, math.inf]


def between(below, above):
    return Truncation.of(Holding.between(-below, above))


def exact(x, below, above):
    with mpmath.workdps(80):
        return dense.upper_tail(0, -below, above, mean=-x)


@pytest.mark.parametrize("x", [-3000, -45, -4, -0.1, 0, 0.5, 6, 37, 45, 3000])
def test_tails(x):
    for below, above in itertools.product(WIDTHS, WIDTHS):
        expected = max(exact(x, below, above), 2.2250738585072014e-308)
        found = between(below, above).pvalue(x, "greater")
        assert found == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("tail", [1e-8, 0.025, 0.45])
def test_interval_ends_have_the_tail_asked_for(tail):
    for below, above in itertools.product(WIDTHS, WIDTHS):
        x = between(below, above).margins(1 - 2 * tail)[0]
        assert exact(x, below, above) == pytest.approx(tail, rel=1e-6)
