"""The noise on a graph, against dense matrices written from its definition."""

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose

import gsi_widgets as gsi
from gsi_widgets._core.noise.field import Smoothness, field_on
from gsi_widgets._core.noise.terrain import Terrain
from gsi_widgets._search.borders import Merger, Prices

from ..map_cases import triangulation


def on_a_map(smoothness, variances=None):
    graph = triangulation(np.random.default_rng(0).random((30, 2)))
    structure = gsi.graph_fused_lasso(np.arange(30.0), graph)._structure
    laplacian = nx.laplacian_matrix(graph).toarray() / (2 * graph.number_of_edges() / 30)
    field = field_on(Terrain(structure, variances), smoothness)
    return field, dense_covariance(laplacian, smoothness, variances), structure


def on_an_uneven_map(smoothness):
    return on_a_map(smoothness, np.geomspace(0.1, 10, 30))


def on_an_image(smoothness):
    structure = gsi.grid_fused_lasso(np.arange(30.0).reshape(5, 6))._structure
    laplacian = nx.laplacian_matrix(nx.grid_2d_graph(5, 6)).toarray() / 4
    field = field_on(Terrain(structure, None), smoothness)
    return field, dense_covariance(laplacian, smoothness, None), structure


def dense_covariance(laplacian, smoothness, variances):
    identity = np.eye(len(laplacian))
    root = smoothness.strength * np.linalg.inv(laplacian + smoothness.decay * identity)
    white = identity if variances is None else np.diag(variances)
    return white + np.linalg.matrix_power(root, smoothness.order)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("make", [on_a_map, on_an_uneven_map, on_an_image])
def test_a_field_is_its_dense_covariance(make, order):
    field, covariance, _ = make(Smoothness(order, 0.7, 0.2))
    rng = np.random.default_rng(1)
    vector = rng.normal(size=30)
    assert_allclose(field.multiply(vector), covariance @ vector, atol=1e-10)
    assert_allclose(field.solve(vector), np.linalg.solve(covariance, vector), atol=1e-10)
    assert_allclose(field.log_determinant, np.linalg.slogdet(covariance)[1])
    draws = np.array([field.draw(rng) for _ in range(4_000)])
    whitened = np.linalg.solve(np.linalg.cholesky(covariance), draws.T)
    assert_allclose(np.cov(whitened), np.eye(30), atol=0.1)  # over four standard errors


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("strength", [1e-4, 0.7, 60])
@pytest.mark.parametrize("make", [on_a_map, on_an_uneven_map, on_an_image])
def test_the_information_on_clusters_is_the_dense_one(make, order, strength):
    field, covariance, _ = make(Smoothness(order, strength, 0.2))
    columns = np.eye(5)[labels := np.arange(30) // 4 % 5]
    expected = columns.T @ np.linalg.solve(covariance, columns)
    assert_allclose(field.information(labels), expected, atol=1e-10 * expected.max())
    assert_allclose(field.log_determinant, np.linalg.slogdet(covariance)[1], atol=1e-10)


@pytest.mark.parametrize("smoothness", [(1, 1.0, 0.1), (2, 1.0, 0.1), (2, 0.2, 0.001), (2, 60, 1)])
def test_a_window_on_a_long_image_loses_nothing(smoothness):
    y, smoothness = np.random.default_rng(1).normal(size=(3, 300)), Smoothness(*smoothness)
    field = field_on(Terrain(gsi.grid_fused_lasso(y)._structure, None), smoothness)
    laplacian = nx.laplacian_matrix(nx.grid_2d_graph(3, 300)).toarray() / 4
    labels = (np.arange(300) // 5 + np.array([[0], [0], [60]])).ravel()
    columns = np.eye(120)[labels]
    expected = columns.T @ np.linalg.solve(dense_covariance(laplacian, smoothness, None), columns)
    assert_allclose(field.information(labels), expected, atol=1e-9)


def test_clusters_too_many_to_hold_at_once_get_the_same_information(monkeypatch):
    field, covariance, _ = on_an_uneven_map(Smoothness(2, 0.7, 0.2))
    monkeypatch.setattr("gsi_widgets._core.noise.field._MOST_NUMBERS", 0)
    assert_allclose(field.information(np.arange(30)), np.linalg.inv(covariance), atol=1e-10)


def test_each_merge_leaves_the_error_of_generalised_least_squares():
    field, covariance, structure = on_a_map(Smoothness(2, 0.7, 0.2))
    y, precision = np.random.default_rng(2).normal(size=30), np.linalg.inv(covariance)
    merger, counts = Merger(structure.edges, np.arange(30) % 6, y, field, Prices(5, 1)), []
    for _ in merger.steps():
        design = np.eye(merger.count)[merger.labels]
        levels = np.linalg.solve(design.T @ precision @ design, design.T @ precision @ y)
        residuals = y - design @ levels
        assert_allclose(merger.error, residuals @ precision @ residuals)
        counts.append(merger.count)
    assert counts == [6, 5, 4, 3, 2, 1]
