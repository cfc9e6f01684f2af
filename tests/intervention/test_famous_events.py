"""Real series, which have their own licences and so are read from beside the repository."""

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi
from benchmarks.detection.real import f1_score, load


def collection(name):
    return load(name) or pytest.skip("these series are not part of this repository")


def test_history_is_listed_and_what_no_noise_explains_is_confirmed():
    listed = 0
    for series in collection("famous_events").values():
        found = gsi.detect(pd.Series(series["y"], pd.to_datetime(series["dates"]), dtype=float))
        assert found.fitted.min() >= 0 and found.events.query("main")["episode"].nunique() <= 8
        for event in series["events"]:
            near = found.events[found.events["at"].between(event["from"], event["to"])]
            listed += len(near) > 0
            assert near["confirmed"].any() or not event["must_confirm"], event["what"]
    assert listed >= 9


@pytest.mark.slow
def test_the_main_events_are_those_that_people_mark():
    scores = []
    for series in collection("real_series").values():
        events = gsi.detect(np.array(series["values"], dtype=float)).events
        scores.append(f1_score(events.query("main")["location"].tolist(), series["marked"], 5))
    assert np.mean(scores) >= 0.77


@pytest.mark.parametrize("name", ["coal_disasters", "uk_driver_deaths"])
def test_a_fall_that_wandering_could_trace_is_still_real(name):
    series = collection("famous_events")[name]
    found = gsi.detect(pd.Series(series["y"], pd.to_datetime(series["dates"]), dtype=float))
    (event,) = series["events"]
    real = found.events.query("verdict != 'unclear'")
    assert real["at"].between(event["from"], event["to"]).any()
