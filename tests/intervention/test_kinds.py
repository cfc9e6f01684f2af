"""Every kind of change against its dense columns, and the shock from the fit to the page."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import gsi_widgets as gsi
from gsi_widgets._core.noise.wander import Dynamics, Wander
from gsi_widgets._intervention.series.kinds import MEAN_KINDS

from ..event_cases import shock_that_decays
from ..widget_state import page_text, settled

SHAPES = [shape for kind in MEAN_KINDS for shape in kind.shapes(400)]
NOISES = [Dynamics(), Dynamics(0.6), Dynamics(1.0, 4.0), Dynamics(1.0, 2.0, 0.6)]


@pytest.mark.parametrize("dynamics", NOISES, ids=str)
@pytest.mark.parametrize("kind", SHAPES, ids=str)
def test_products_and_lengths_are_those_of_the_columns(kind, dynamics):
    rng = np.random.default_rng(0)
    x = rng.choice([1.0, 1.0, 2.5, 7.0], 50).cumsum()
    x, vector = x - x[-1], rng.normal(size=50)
    noise = Wander(dynamics, x, rng.uniform(0.5, 2, 50), rng.random(50) < 0.1)
    columns = kind.columns(x, np.arange(50))
    assert np.array_equal(columns, np.triu(columns))
    np.testing.assert_allclose(kind.products(x)(vector), columns @ vector, atol=1e-9)
    lengths = (noise.solve(columns) * columns).sum(axis=1)
    np.testing.assert_allclose(kind.lengths(x, noise), lengths, atol=1e-8)


def shocked(seed=0, n=300, at=120, size=12.0, half_life=8.0):
    lags = np.arange(n) - at
    y = 50 + size * (lags >= 0) * 0.5 ** (np.abs(lags) / half_life)
    return pd.Series(
        y + np.random.default_rng(seed).normal(size=n), pd.date_range("2024", periods=n)
    )


@pytest.mark.parametrize(("size", "half_life"), [(12, 3), (-10, 8), (8, 25)])
def test_a_shock_is_one_row_with_its_half_life(size, half_life):
    right = 0
    for seed in range(10):
        events = gsi.detect(shocked(seed, size=size, half_life=half_life)).events
        if events[["kind", "location", "confirmed"]].values.tolist() == [["shock", 120, True]]:
            row = events.iloc[0]
            right += row.low < size < row.high and 1 / 1.5 < row.half_life / half_life < 1.5
    assert right >= 9


def test_a_jump_is_no_shock():
    for seed in range(20):
        events = gsi.detect(shocked(seed, size=3, half_life=np.inf)).events
        assert events.kind.tolist() == ["jump"] and events.half_life.isna().all()


def test_a_shock_reaches_the_sentences_the_figure_and_the_explorer():
    found = gsi.detect(shocked())
    words = f"then fading by half every {found.events.half_life.item():.2g} days"
    assert words in " ".join(repr(found).split()) and words in found.to_html()
    axes = found.plot(Figure().add_subplot())
    assert "shock" in axes.get_legend_handles_labels()[1]
    assert any("then fading" in own.get_text() for own in axes.texts)
    text = page_text(settled(gsi.explore(found)))
    assert words in text and "● shock" in text


def test_a_half_life_counts_the_time_in_a_gap():
    y = shocked(size=30, half_life=12)
    events = gsi.detect(y.drop(y.index[125:140])).events
    assert events.kind.tolist() == ["shock"] and 10 < events.half_life.item() < 14.5


def test_many_shocks_in_a_long_series():
    rng, t = np.random.default_rng(0), np.arange(12_000)
    # At even gaps they would be a cycle.
    y, places = rng.normal(size=len(t)), rng.integers(100, 330, 50).cumsum()
    y += sum(12 * (t >= at) * 0.5 ** (np.abs(t - at) / 10) for at in places)
    events = gsi.detect(y).events
    assert events.location.tolist() == places.tolist() and (events.kind == "shock").all()


def test_two_shocks_at_one_point_are_named_once():
    found = gsi.detect(shock_that_decays(np.random.default_rng(7)))
    kinds = found.events.kind.tolist()
    assert "shock" in kinds and "shock and shock" not in kinds


def test_a_shock_outlasts_edits_to_the_jumps_and_the_bends():
    edited = gsi.detect(shocked()).reselect(gsi.Given([220], bends=[40]))
    assert edited.events.query("confirmed").kind.tolist() == ["shock"]


def test_a_known_date_keeps_its_planned_test_beside_a_shock():
    y = shocked()
    assert gsi.detect(y, known=y.index[120]).events.query("planned").confirmed.item()
    elsewhere = gsi.detect(y, known=y.index[250]).events
    assert elsewhere[["kind", "confirmed"]].values.tolist() == [["shock", True], ["jump", False]]


def test_series_share_a_shock_by_its_onset():
    table = pd.DataFrame({"a": shocked(0), "b": shocked(1), "c": shocked(2, size=0)})
    found = gsi.detect(table)
    assert found.events.kind.tolist() == ["shock", "shock"]
    shared = found.shared.query("confirmed")
    assert shared[["location", "series"]].values.tolist() == [[120, ["a", "b"]]]
    assert "●" in found.to_html()
