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


def test_a_change_of_spread_allows_for_the_search():
    """Its p-value is no smaller than that of a jump with the same z, which is also searched for."""
    for seed in range(4):
        y = louder(seed, 2.5)
        (row,) = gsi.detect(y).events.itertuples()
        sizes, sides = np.abs(y), [row.location, 400 - row.location]
        means = np.array([own.mean() for own in np.split(sizes, [row.location])])
        # The likelihood ratio of the gamma model, at the least dispersion that it allows.
        z = np.sqrt(2 / (np.pi / 2 - 1) * (sides @ np.log(sizes.mean() / means)))
        step = np.repeat([0, z / 10], 200)
        jump = gsi.fused_lasso(step).select(gsi.Given([200]), 1, guarantee="simultaneous")
        assert jump.test(200).pvalue <= row.pvalue <= 0.05
