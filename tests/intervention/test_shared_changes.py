"""Shared changes in tables with gaps and known dates. `make detection` has the full null study."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import gsi_widgets as gsi
from gsi_widgets._intervention.panel.coincidences import coincidences
from gsi_widgets._intervention.panel.panels import Coverage
from gsi_widgets._intervention.panel.timeline import timeline_of
from gsi_widgets._intervention.panel.trace import DatedChange

from .. import table_cases

ROWS = np.arange(200)


def noise(count, seed=0):
    return np.random.default_rng(seed).normal(size=(200, count))


def shared(table, **options):
    return gsi.detect(pd.DataFrame(table), **options).shared.query("confirmed")


def moments_of(events):
    """Group some series' own changes."""
    traces = [SimpleNamespace(events=own, locations=ROWS) for own in events]
    timeline = timeline_of([pd.RangeIndex(200)] * len(events))
    return coincidences(traces, timeline, Coverage([ROWS] * len(events), 200), 0.05)


@pytest.mark.parametrize(
    ("unrelated", "kept"), [(2, [[0, 1], [*range(2, 12)]]), (60, [[*range(2, 12)]])]
)
def test_a_pair_among_many_unrelated_changes_is_a_coincidence(unrelated, kept):
    places = [20] * 2 + [190] * 10 + [*range(30, 30 + 2 * unrelated, 2)]
    moments = moments_of([[DatedChange("jump", at, at, at, 1e-9)] for at in places])
    assert sorted(own.series for own in moments) == kept


@pytest.mark.parametrize("count", [3, 20])
def test_a_coincidence_allows_for_the_number_of_series(count):
    """One series changes at a known date, and the others have uniform p-values there."""
    rng, claims = np.random.default_rng(0), 0
    for _ in range(600):
        pvalues = [1e-12, *rng.random(count - 1)]
        moments = moments_of(
            [[DatedChange("jump", 60, 60, 60, own, planned=True)] for own in pvalues]
        )
        claims += any(own.move.pvalue <= 0.05 for own in moments)
    assert 0.015 <= claims / 600 <= 0.07


def test_a_known_date_is_shared_only_by_the_series_that_change():
    assert all(
        shared(noise(4, s) + np.outer(ROWS >= 60, [3, 0, 0, 0]), known=60).empty for s in range(8)
    )
    table = noise(6) + np.outer(ROWS >= 60, [3, -3, 0, 0, 0, 0])
    assert shared(table, known=60)["series"].tolist() == [[0, 1]]


def test_a_series_that_misses_a_known_date_is_analysed_without_it():
    table = pd.DataFrame(noise(3) + 3 * (ROWS >= 60)[:, None], columns=["a", "b", "late"])
    table.loc[:99, "late"] = np.nan
    found = gsi.detect(table, known=60)
    assert not found.errors and "60 is not tested in: late" in repr(found)
    assert found.shared.query("confirmed")["series"].tolist() == [["a", "b"]]
    with pytest.raises(ValueError, match="known has 500, but no series has values on both sides"):
        gsi.detect(table, known=[60, 500])


def test_series_read_on_different_days_share_only_what_each_shows():
    def table(seed, step):
        rng, columns = np.random.default_rng(seed), {}
        for name in "abcdefghij":
            days = np.sort(rng.choice(1000, 100, replace=False))
            values = lfilter([1], [1, -0.7], rng.normal(size=100)) + step * (days >= 600)
            columns[name] = pd.Series(values, days)
        return pd.DataFrame(columns).sort_index()

    for seed in range(4):
        found = gsi.detect(table(seed, 0))
        assert found.shared.empty and "read at different times" in found.notes[0]
    (moment,) = shared(table(0, 12)).itertuples()
    assert moment.earliest - 10 <= 600 <= moment.latest + 10 and len(moment.series) >= 8


def test_series_that_hardly_overlap_are_not_tested():
    table = pd.DataFrame(noise(2) + 9 * (ROWS >= 100)[:, None])
    table.iloc[104:, 0] = table.iloc[:96, 1] = np.nan
    found = gsi.detect(table)
    assert found.shared.empty and "hardly overlap" in repr(found)
    assert found.events["confirmed"].sum() == 2


def test_a_change_during_a_long_gap_has_no_date_to_share():
    table = pd.DataFrame(noise(2) + 6 * (ROWS[:, None] >= [70, 120]))
    table.iloc[60:140, 0] = np.nan
    assert shared(table).empty


def test_each_cohort_is_added_up_in_its_own_time():
    table = pd.DataFrame(noise(24) + 0.9 * (ROWS[:, None] >= np.repeat([50, 150], 12)))
    table.iloc[100:, :12] = table.iloc[:100, 12:] = np.nan
    assert shared(table)["location"].tolist() == pytest.approx([50, 150], abs=3)


@pytest.mark.parametrize("missing", ["scattered", "in one block each"])
def test_a_weak_change_is_found_with_a_fifth_of_the_values_missing(missing):
    rng = np.random.default_rng(1)
    table, at = table_cases.stepped([0.7] * 16, rng)
    blocks = np.abs(ROWS[:, None] - rng.uniform(20, 180, 16)) < 20
    gone = rng.random(table.shape) < 0.2 if missing == "scattered" else blocks
    (moment,) = shared(table.mask(gone)).itertuples()
    assert moment.earliest <= at <= moment.latest


@pytest.mark.parametrize(
    ("jumps", "kinds"), [([15, 0], ["spread"]), ([15, 15], ["jump and spread"])]
)
def test_a_jump_does_not_hide_a_shared_change_of_spread(jumps, kinds):
    late = (ROWS >= 100)[:, None]
    found = gsi.detect(pd.DataFrame(noise(2) * np.where(late, 5, 1) + late * 2 * np.array(jumps)))
    assert found.shared.query("confirmed")["kind"].tolist() == kinds
    assert "changed spread together" in repr(found)


@pytest.mark.slow
@pytest.mark.parametrize("pattern", table_cases.PATTERNS)
def test_gaps_make_no_shared_change(pattern):
    rng, claims = np.random.default_rng(0), 0
    for draw in range(60):
        table, known = table_cases.gappy_null(pattern, rng, known=draw % 2)
        claims += not shared(table, known=known).empty
    assert claims <= 4


def test_changes_of_spread_need_only_lie_close_to_be_shared():
    late = np.arange(300) >= 150
    y = np.random.default_rng(0).normal(size=(300, 2)) * np.where(late, 4, 1)[:, None]
    assert shared(y + np.outer(late, [15, 0]))["kind"].tolist() == ["spread"]
