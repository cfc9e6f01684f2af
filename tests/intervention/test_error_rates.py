"""What a p-value allows for, and how far a range of dates reaches, against direct calculation."""

import numpy as np
import pytest

import gsi_widgets as gsi

LEVELS = (0.5, 0.8, 0.95, 0.999)


def noise(seed, n):
    return np.random.default_rng(seed).normal(size=n)


def louder(seed, ratio, n=400):
    return noise(seed, n) * np.where(np.arange(n) >= n // 2, ratio, 1)


@pytest.mark.parametrize("level", LEVELS)
def test_a_jump_may_lie_wherever_its_deviance_is_near_the_best(level):
    widths = []
    for seed in range(8):
        y = noise(seed, 400) + 1.4 * (np.arange(400) >= 200)
        found = gsi.detect(y, sigma=1, level=level)
        if "independent noise" not in found.notes[0] or len(found.outliers):
            continue
        (row,) = found.summary().itertuples()
        places = np.arange(1, 400)
        errors = np.array([at * y[:at].var() + (400 - at) * y[at:].var() for at in places])
        # The excess at the true place is the larger of two exponentials with mean 2.
        near = places[(1 - np.exp((errors.min() - errors) / 2)) ** 2 <= level]
        assert (row.location_low, row.location_high) == (near[0], near[-1])
        widths.append(near[-1] - near[0])
    assert len(widths) >= 5 and sum(widths) > 0


def test_the_range_of_a_change_of_spread_follows_the_level():
    widths = np.zeros(len(LEVELS))
    for seed in range(4):
        for at, level in enumerate(LEVELS):
            (row,) = gsi.detect(louder(seed, 3), level=level).events.itertuples()
            assert row.kind == "spread" and row.earliest <= row.location <= row.latest
            widths[at] += row.latest - row.earliest
        assert row.earliest <= 200 <= row.latest
    assert (np.diff(widths) > 0).all()


def simultaneous_test(z, n=400):
    """Test a jump with this z, which could also have been anywhere."""
    step = np.repeat([0, z * 2 / np.sqrt(n)], n // 2)
    return (
        gsi.fused_lasso(step).select(gsi.Given([n // 2]), 1, guarantee="simultaneous").test(n // 2)
    )


@pytest.mark.parametrize("seed", range(4))
def test_a_change_of_spread_allows_for_the_search(seed):
    (row,) = gsi.detect(louder(seed, 2.5)).events.itertuples()
    jump = simultaneous_test(1.0)
    threshold = (jump.confidence_interval().high - jump.estimate) / jump.std_error
    ratio, highest = np.log1p(np.array([row.change, row.high]) / row.before)
    # The log of a mean size of Gaussian noise has at least this standard error.
    error = np.sqrt((np.pi / 2 - 1) * (1 / row.location + 1 / (400 - row.location)))
    assert highest - ratio >= 0.999 * threshold * error
    z = threshold * ratio / (highest - ratio)
    assert row.pvalue == pytest.approx(simultaneous_test(z).pvalue, rel=1e-4, abs=0)
