"""A change that `min_size` holds off from its place is told once."""

import numpy as np
import pytest

import gsi_widgets as gsi


def noise(n):
    return 20 + np.random.default_rng(0).normal(size=n)


@pytest.mark.parametrize("size", [6, -50])
@pytest.mark.parametrize("at", [5, 10, 15, 85, 90, 95])
def test_one_jump_near_an_end(at, size):
    events = gsi.detect(noise(100) + size * (np.arange(100) >= at), min_size=20).events
    (event,) = events[events["confirmed"]].itertuples()
    assert event.earliest <= at <= event.latest and event.main


def test_a_short_pulse_has_two_changes():
    y = noise(200)
    y[100:112] += 8
    found = gsi.detect(y, min_size=20)
    assert found.events.query("confirmed")["location"].tolist() == found.changepoints
    assert len(found.changepoints) == 2
