"""A test of clusters skips the reruns that cannot keep the model, and loses nothing by it."""

import numpy as np
import pytest
from scipy import stats

import gsi_widgets as gsi
from gsi_widgets._core.structures.base import Declutter
from gsi_widgets._search.clusters import Clusters

from .. import signals


def first_test(selection):
    changes = selection._inquiry.structure.changes(selection._inquiry.model, Declutter())
    return selection.test(changes[0].target) if changes else None


@pytest.mark.parametrize("seed", range(3))
def test_the_answer_is_that_of_rerunning_everywhere(seed, monkeypatch):
    mean, graph = signals.objects("map", 80, 3, rng := np.random.default_rng(seed))
    y = mean + rng.normal(size=80)
    reruns, labels = [], Clusters._labels
    monkeypatch.setattr(
        Clusters, "_labels", lambda self, data: reruns.extend(data) or labels(self, data)
    )

    def run():
        reruns.clear()
        result = first_test(gsi.graph_fused_lasso(y, graph).select(gsi.Search(), sigma=1))
        return [result.pvalue, *result.confidence_interval()], len(reruns)

    quick, few = run()
    monkeypatch.setattr(Clusters, "_as_tidy", lambda *_: None)
    literal, many = run()
    assert quick == pytest.approx(literal, rel=1e-5, abs=0)
    assert few < many


@pytest.mark.slow
def test_it_is_valid_for_a_search_that_leaves_its_borders_untidy(monkeypatch):
    monkeypatch.setattr("gsi_widgets._search.clusters._MOST_ROUNDS", 0)
    rng, results = np.random.default_rng(0), []
    while len(results) < 300:
        selection = gsi.grid_fused_lasso(rng.normal(size=(5, 5))).select(gsi.Search(0.3), sigma=1)
        if (result := first_test(selection)) is not None:
            results.append(result)
    # A lattice is discrete, so its p-values may be larger than uniform ones, but never smaller.
    pvalues = np.array([result.pvalue for result in results])
    assert stats.kstest(pvalues, "uniform", alternative="greater").pvalue > 1e-3
    assert np.mean(pvalues < 0.5) > 0.3
