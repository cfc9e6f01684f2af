"""Each mistake gets an error that names its cause."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import gsi_widgets as gsi

from ..helpers import bump


@pytest.mark.parametrize(
    ("y", "message"),
    [
        ([], "is empty"),
        ([1.0], "1 observed value"),
        ([np.nan, None], "0 observed values"),
        ([1, np.inf, 2], "infinite value at position 1"),
        ([1, 2, "three"], "'three' at position 2"),
        (pd.Series(["1", "2"]), "not text"),
        (pd.Series(["1.5", "n/a"]), "'n/a' at position 1"),
        (nx.path_graph(9), "is a graph"),
        ("1 2 3", "list, array or Series"),
        (3.0, "list, array or Series"),
        (np.ones((4, 4)), r"one-dimensional.*\(4, 4\)"),
        ([[1, 2], [3]], "different lengths"),
        (pd.DataFrame({"a": [1, 2], "b": [3, 4]}), "a, b"),
        ([1j, 2], "real numbers"),
        ([1e200, 1], "Rescale"),
    ],
)
def test_bad_data(y, message):
    with pytest.raises((ValueError, TypeError), match=message):
        gsi.fused_lasso(y)


@pytest.mark.parametrize("sigma", [0, -1, np.nan, np.inf, True, "guess", [1, 2], np.zeros(60)])
def test_bad_sigma(sigma):
    with pytest.raises(ValueError, match="sigma must"):
        gsi.fused_lasso(bump(0)).select(sigma=sigma)


@pytest.mark.parametrize("y", [[0] * 29 + [1], [0] * 28 + [3, 0]])
def test_zero_estimated_sigma(y):
    with pytest.raises(ValueError, match=r"estimated sigma is zero.*Give sigma"):
        gsi.fused_lasso(y).select()


def test_constant_data_with_sigma_have_no_change():
    assert gsi.fused_lasso([0.1] * 30).select(sigma=1).changepoints == []


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: p.select(gsi.Steps(100)), "ends after at most 99 steps"),
        (lambda p: p.select(gsi.Steps(99)), "ends after 98 steps"),  # Two neighbours are equal.
        (lambda p: p.select(gsi.Size(100)), "from 0 to 99 changepoints"),
        (lambda p: p.select("bic"), "such as gsi.Search.., gsi.BIC"),
        (lambda p: gsi.Steps(-1), "whole number"),
        (lambda p: gsi.Steps(1.5), "whole number"),
        (lambda p: gsi.BIC(rises=0), "1 or more"),
        (lambda p: gsi.EBIC(gamma=2), "between 0 and 1"),
        (lambda p: p.select().test(27), "Its changepoints are 28"),
        (lambda p: p.select().test(1899), r"test\(label=1899\)"),
        (lambda p: p.select().test(label=1900), "labels are 1899"),
        (lambda p: p.select().test("1899"), "label="),
        (lambda p: p.select().test(), "Name one thing"),
        (lambda p: p.select().test(28, contrast="box"), "'segment', 'spike'"),
        (lambda p: p.select().test(28, condition_on="all"), "'model', 'path'"),
        (lambda p: p.select().test(28, alternative="up"), "'two-sided'"),
        (lambda p: p.select().test(28, declutter=-1), "declutter must"),
        (lambda p: p.select().test(28, time_limit=-1), "time_limit must"),
        (lambda p: p.select().test(28).confidence_interval(95), "such as 0.95"),
        (lambda p: p.select().test_contrast([1, -1]), "each of the 100"),
        (lambda p: p.select().test_contrast(np.zeros(100)), "all zeros"),
        (lambda p: p.select().clusters, "not clusters"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises((ValueError, TypeError, AttributeError), match=message):
        call(gsi.fused_lasso(gsi.datasets.nile()))
