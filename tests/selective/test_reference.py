"""Answers from outside the package."""

import networkx as nx
import numpy as np
import pytest

import gsi_widgets as gsi

from .. import dense
from ..helpers import CONDITIONINGS, cgh, reference_cases, rule_of

each_case = pytest.mark.parametrize("case", reference_cases(), ids=lambda case: case["name"])


def problem_of(case):
    if case["kind"] == "graph":
        graph = nx.empty_graph(len(case["y"]))
        graph.add_edges_from(case["edges"])
        return gsi.graph_fused_lasso(case["y"], graph)
    if case["kind"] == "regression":
        return gsi.varying_coefficients(case["y"], case["X"], case["ridge"])
    return gsi.trend_filter(case["y"], case.get("order", 0), case.get("sparsity", 0))


def dense_of(case):
    n = len(case["y"])
    if case["kind"] == "graph":
        return dense.Dense(dense.incidence(n, case["edges"]))
    if case["kind"] == "regression":
        return dense.Dense(*dense.varying_design(np.array(case["X"])), case["ridge"])
    D = dense.differences(n, case.get("order", 0))
    return dense.Dense(dense.with_sparsity(D, case.get("sparsity")), structural=len(D))


def rule_name(case):
    return ("steps", case["steps"]) if "steps" in case else (case["rule"], case["rises"])


def target_of(test, selection):
    if "location" not in test:
        cluster_of = {node: i for i, nodes in enumerate(selection.clusters) for node in nodes}
        return cluster_of[test["lower_cluster_of"]], cluster_of[test["higher_cluster_of"]]
    return (test["coefficient"], test["location"]) if "coefficient" in test else test["location"]


@each_case
def test_path(case):
    path = problem_of(case).path(case["step"])
    assert path.actions == [tuple(action) for action in case["actions"]]
    np.testing.assert_allclose(path.knots, case["knots"], rtol=1e-8)


@each_case
@pytest.mark.parametrize("condition_on", CONDITIONINGS)
def test_inference(case, condition_on):
    selection = problem_of(case).select(rule_of(*rule_name(case)), sigma=case["sigma"])
    assert selection.step == case["step"]
    assert len(selection.summary(condition_on="path")) == len(case["tests"])
    for test in case["tests"]:
        result = selection.test(target_of(test, selection), condition_on=condition_on)
        expected = test[condition_on]
        assert result.estimate == pytest.approx(test["estimate"], rel=1e-8)
        assert result.std_error == pytest.approx(test["std_error"], rel=1e-8)
        # The relative 1e-4 is the one that comes with the reference answers.
        assert result.pvalue == pytest.approx(expected["pvalue"], rel=1e-4, abs=0)
        assert result.confidence_interval() == pytest.approx(expected["interval95"], rel=1e-4)
        for end, wanted in zip(result.truncation, expected["truncation"], strict=True):
            if wanted is None:
                assert abs(end - result.estimate) >= 40 * result.std_error
            else:
                assert end == pytest.approx(wanted, abs=1e-6 * result.std_error)


@each_case
def test_the_dense_version_agrees_too(case):
    y, model = np.array(case["y"]), dense_of(case)
    run = model.run(y, *rule_name(case), case["sigma"])
    assert run.step == case["step"]
    for test in case["tests"]:
        v = model.segment_contrast(run.model, test["row"])
        std_error = case["sigma"] * np.linalg.norm(v)
        low, high = run.limits(y, v * std_error / (v @ v))
        z = v @ y / std_error
        pvalue = dense.upper_tail(z, z + low, z + high)
        assert pvalue == pytest.approx(test["path"]["pvalue"], rel=1e-4, abs=0)


def test_nile():
    selection = gsi.fused_lasso(gsi.datasets.nile()).select()
    assert (selection.changepoints, selection.signs) == ([28], [-1])
    result = selection.test(label=1899)
    assert result.change == pytest.approx(-247.8, abs=0.05)
    assert result.pvalue == pytest.approx(1.6e-20, abs=0.05e-20)
    assert result.confidence_interval(0.95) == pytest.approx((197.4, 298.1), abs=0.05)


def test_cgh_fused_lasso():
    selection = gsi.fused_lasso(cgh()).select(gsi.BIC(rises=2), sigma=0.46)
    assert selection.step == 10
    assert selection.changepoints == [81, 96, 123, 133, 187, 201, 204, 250, 731, 737]
    expected = [0.00389, 0.000614, 2.49e-5, 9.50e-23, 0.772, 0.0998, 0.472, 0.897, 0.419, 0.578]
    pvalues = selection.summary(condition_on="path")["pvalue"]
    assert [float(f"{pvalue:.3g}") for pvalue in pvalues] == expected


def test_cgh_sigma():
    problem = gsi.fused_lasso(cgh())
    assert round(problem.select(sigma="cv").sigma, 2) == 0.46
    assert round(problem.select().sigma, 2) == 0.33


def test_cgh_sparse_fused_lasso():
    selection = gsi.fused_lasso(cgh(), sparsity=1).select(gsi.BIC(rises=1), sigma=0.46)
    assert selection.step == 28
    assert selection.changepoints == [81, 85, 89, 96, 123, 125, 133]
    pvalues = selection.summary(condition_on="path")["pvalue"]
    assert list(pvalues.round(4)) == [0.2198, 0.1246, 0.8860, 0.8758, 0.0048, 0.9628, 0.1262]
    tidied = selection.summary(condition_on="path", declutter=2).set_index("location")["pvalue"]
    assert list(tidied[[123, 133]].round(3)) == [0.097, 0.099]
