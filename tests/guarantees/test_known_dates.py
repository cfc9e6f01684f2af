"""A known date with no change is confirmed 5% of the time, whatever the model has beside it."""

import numpy as np
import pytest
import scipy

import gsi_widgets as gsi

N, DATE = 120, 60


def noise(seed):
    return np.random.default_rng(seed).normal(size=N)


def planned_row(found):
    (row,) = found.summary().query("planned").itertuples()
    return row


def beside_the_date(y, **options):
    return gsi.detect(y, known=DATE, noise="independent", **options)


def test_a_neighbour_that_the_search_adds_confirms_no_date():
    crowded = [seed for seed in range(500) if len(beside_the_date(noise(seed)).changepoints) > 1]
    assert len(crowded) > 40
    for seed in crowded:
        y = noise(seed)
        row = planned_row(found := beside_the_date(y))
        plain = scipy.stats.ttest_ind(y[:DATE], y[DATE:]).pvalue
        # Its sigma is a little smaller than the t-test's, since the neighbour fits some noise.
        assert not row.confirmed or plain < 0.07 or found.summary()["confirmed"].sum() > 1
        assert row.confirmed == (not row.change_low <= 0 <= row.change_high)
        assert found.test(DATE).pvalue == pytest.approx(row.pvalue)


@pytest.mark.parametrize("kind", ["independent", "auto"])
def test_nor_does_one_that_is_placed_by_eye(kind):
    claims = 0
    for seed in range(100):
        y = noise(seed)
        striking = np.abs(y[DATE:-4].cumsum() / np.sqrt(np.arange(1, N - DATE - 3))).argmax()
        found = gsi.detect(y, known=DATE, noise=kind).reselect(gsi.Given([DATE + 1 + striking]))
        claims += planned_row(found).confirmed
    assert claims <= 9


def test_a_sure_neighbour_bounds_the_segments():
    y = noise(0) + 0.9 * (np.arange(N) >= DATE) + 6 * (np.arange(N) >= 90)
    row = planned_row(beside_the_date(y, sigma=1))
    z = (y[DATE:90].mean() - y[:DATE].mean()) / np.sqrt(1 / 60 + 1 / 30)
    assert row.pvalue == pytest.approx(2 * scipy.stats.norm.sf(z))


def test_naming_its_date_does_not_lose_a_change_that_the_search_confirms():
    y = np.zeros(N)
    y[DATE : DATE + 2], y[DATE + 2 :] = 3.6, 0.6
    y[:DATE] -= 0.1
    y[-30:] -= 1.4
    found = beside_the_date(y + 1e-3 * noise(0), sigma=1)
    assert found.summary()["confirmed"].tolist()[:2] == [True, False]


@pytest.mark.slow
@pytest.mark.parametrize("options", [{}, {"known": [30, 60, 90]}, {"penalty": 0.3}], ids=repr)
def test_the_rate_in_pure_noise(options):
    options = {"known": DATE, "noise": "independent"} | options
    tables = (gsi.detect(noise(seed), **options).summary() for seed in range(1500))
    assert np.mean([own["confirmed"][own["planned"]].any() for own in tables]) <= 0.065
