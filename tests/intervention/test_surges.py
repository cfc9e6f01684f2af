"""Short runs of far-out values."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import gsi_widgets as gsi

from ..helpers import said
from ..widget_state import page_text, settled


def cases(*counts, seed=0):
    y = np.random.default_rng(seed).poisson(2, 400)
    y[300 : 300 + len(counts)] = counts
    return pd.Series(y, pd.date_range("2005-01-03", periods=400, freq="7D"))


@pytest.mark.parametrize("counts", [(41, 45, 17), (20, 60, 35, 40), (25, 30, 70, 45, 22)])
def test_an_outbreak_is_one_row_with_the_size_that_the_data_show(counts):
    found = gsi.detect(cases(*counts))
    (row,) = found.events.itertuples()
    assert (row.kind, row.location, row.length, row.verdict) == ("surge", 300, len(counts), "break")
    assert (row.before, row.after) == pytest.approx((2, np.mean(counts)), rel=0.1)


def test_a_lone_wild_point_stays_an_outlier():
    found = gsi.detect(cases(45))
    assert found.events.empty and 45 in found.outliers.tolist()


def test_a_surge_reaches_the_sentences_the_figure_and_the_explorer():
    found = gsi.detect(cases(41, 45, 17))
    words = "for 3 weeks, then back"
    assert words in said(found) and words in found.to_html()
    assert words in page_text(settled(gsi.explore(found)))
    assert "surge" in found.plot(Figure().add_subplot()).get_legend_handles_labels()[1]


def test_a_surge_in_a_table_beside_a_gap_and_a_known_date():
    table = pd.DataFrame({"hit": cases(41, 45, 17), "spared": cases(seed=1)}, dtype=float)
    table.iloc[280:295] = np.nan
    events = gsi.detect(table, known=table.index[100]).events.query("confirmed")
    assert events[["series", "kind", "at"]].values.tolist() == [["hit", "surge", table.index[300]]]
