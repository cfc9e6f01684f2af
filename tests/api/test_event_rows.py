"""Every row of `events` can be given to `test`, and what has been seen is never forgotten."""

import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

from .. import event_cases, gauntlet

OPTIONS = [{}, {"log": True}, {"change": "slope"}, {"noise": "independent"}, {"level": 0.8}]


def figures(result, level):
    return result.before, result.after, result.change, *result.change_interval(level), result.pvalue


def test_each_row_gives_its_own_figures():
    kinds = set()
    for seed in range(60):
        y, options = gauntlet.draw(seed).y.abs() + 1, OPTIONS[seed % len(OPTIONS)]
        y.iloc[5:9] = np.nan
        found, level = gsi.detect(y, **options), options.get("level", 0.95)
        for row in found.events.itertuples():
            results = [found.test(row)]
            if row.location not in found.changepoints:
                results += [found.test(row.location), found.test(label=row.at)]
                kinds.add((row.kind, row.confirmed))
            for result in results:
                expected = row.before, row.after, row.change, row.low, row.high, row.pvalue
                assert figures(result, level) == pytest.approx(expected, rel=1e-9, abs=1e-300)
                assert result.target == row.location
    assert {("bend", True), ("spread", True), ("jump", True), ("jump", False)} <= kinds


@pytest.fixture(scope="module")
def bent():
    return gsi.detect(event_cases.growth_triples(np.random.default_rng(0)))


def test_a_row_may_come_in_any_of_pandas_forms(bent):
    events = bent.events
    forms = events, events.iloc[0], events.to_dict("records")[0], next(events.itertuples())
    assert bent.changepoints == []
    assert {bent.test(own).pvalue for own in forms} == {events.pvalue.item()}
    assert repr(bent.test(events)).startswith("The bend at 2020-")
    assert bent.test(events, alternative="less").pvalue == 1


def test_what_cannot_be_tested_is_refused(bent):
    with pytest.raises(ValueError, match="not one of these events"):
        bent.test(gsi.detect(gsi.datasets.nile()).events)
    with pytest.raises(ValueError, match="one row"):
        bent.test(pd.concat([bent.events] * 2))
    with pytest.raises(ValueError, match="No other contrast"):
        bent.test(bent.events, declutter=3)
    with pytest.raises(ValueError, match="not in the model"):
        bent.test(3)


def test_detect_returns_a_detection_which_is_a_selection():
    y = gsi.datasets.nile()
    found, table = gsi.detect(y), gsi.detect(pd.DataFrame({"a": y, "b": -y}))
    for own in (found, found.reselect(gsi.Given([40])), table["a"], gsi.explore(found).selection):
        assert type(own) is gsi.Detection and isinstance(own, gsi.Selection)
    assert type(gsi.fused_lasso(y).select()) is gsi.Selection


@pytest.mark.parametrize("member", ["outliers", "fitted", "trend", "segments"])
def test_any_sight_of_the_values_makes_later_tests_exploratory(member):
    y = gsi.datasets.nile().astype(float)
    y.iloc[70] += 2_000
    found = gsi.detect(y, guarantee="conditional")
    assert found.reselect(gsi.Search(2)).summary().confirmed.any()
    assert len(getattr(found, member))
    assert not found.reselect(gsi.Search(2)).summary().confirmed.any()
