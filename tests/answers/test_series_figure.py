"""The figure of a series: its trend, its events and their labels."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import gsi_widgets as gsi

T = np.arange(400)


def drawn(found, size=(9, 4.6), **options):
    figure = Figure(figsize=size, layout="constrained")
    ax = found.plot(figure.add_subplot(), **options)
    figure.draw_without_rendering()
    return ax, dict(zip(*ax.get_legend_handles_labels()[::-1], strict=True))


def test_every_kind_is_drawn_on_a_trend_that_breaks_at_a_gap():
    noise = np.random.default_rng(0).normal(size=400) * np.where(T > 320, 6, 2)
    mean = 100 + 12 * (T % 7 < 5) + 15 * (T > 120) + 0.15 * np.maximum(T - 220, 0)
    y = pd.Series(mean + noise, pd.date_range("2023", periods=400), name="Visits")
    found = gsi.detect(y.drop(y.index[50:80]))
    ax, parts = drawn(found, names={"2023-05-02": "New site"})
    assert {"jump", "bend", "spread", "spread (±2 sigma)"} <= parts.keys()
    trend = parts["trend"].get_ydata()
    assert np.isnan(trend).sum() == 1 and np.nanmin(np.diff(trend)) > -1e-6
    assert ax.get_title("left") == "Visits: 3 changes confirmed"
    assert ax.texts[0].get_text().startswith("New site\n2023-05-02\nup 1")
    plain = drawn(found, remove_season=True)[1]["data, without the season"].get_ydata()
    assert np.nanstd(plain[:50]) < 2.5 < 5 < np.nanstd(parts["data"].get_ydata()[:50])


@pytest.mark.parametrize("size", [(9, 4.6), (4, 3)])
def test_labels_do_not_overlap_or_leave_the_figure(size):
    levels = np.repeat([0, 30, 60, 90, 120, 150], [300, 20, 20, 20, 20, 20])
    y = pd.Series(
        levels + np.random.default_rng(0).normal(size=400), pd.date_range("2023", periods=400)
    )
    names = dict.fromkeys(y.index[300::20], "A release")
    ax = drawn(gsi.detect(y), size, names=names)[0]
    boxes = [Text.get_window_extent(text) for text in ax.texts]
    assert len(boxes) >= 2 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(box.x0 >= 0 and box.x1 <= ax.figure.bbox.x1 for box in boxes)


def test_an_episode_is_shaded_and_a_small_change_is_only_a_tick():
    mean = 50 - 40 * ((T >= 150) & (T < 180)) + 2 * (T >= 300)
    ax, parts = drawn(gsi.detect(mean + np.random.default_rng(0).normal(0, 0.5, 400)))
    heights = {int(line[0, 0]): line[1, 1] for line in parts["confirmed"].get_segments()}
    assert heights[150] == heights[180] == 1 and heights[300] < 0.1
    assert "one episode" in parts and len(ax.texts) == 1
