"""Block elimination of sparse matrices, against dense algebra."""

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from gsi_widgets._core.algebra.elimination import Elimination
from gsi_widgets._core.algebra.sparse_columns import SparseColumns

from ..map_cases import scattered

GRAPHS = {
    "map": scattered(np.random.default_rng(0), 400)[1],
    "grid": nx.grid_2d_graph(17, 23),
    "ladder": nx.ladder_graph(400),
    "star": nx.star_graph(200),
    "complete": nx.complete_graph(40),
    "hubs": nx.barabasi_albert_graph(300, 2, seed=0),
    "islands": nx.gnm_random_graph(200, 130, seed=0),
    "no edges": nx.empty_graph(5),
}


def matrix_on(graph, shift, rng):
    """Return a Laplacian with uneven weights, plus a diagonal."""
    upper = sparse.triu(nx.to_scipy_sparse_array(graph, dtype=float), 1, "csr")
    upper.data = rng.lognormal(size=upper.nnz)
    links = upper + upper.T
    return sparse.diags_array(links.sum(axis=0) + shift * rng.uniform(1, 2, len(graph))) - links


@pytest.mark.parametrize("shift", [1e-3, 5.0, 0.01 + 0.3j])
@pytest.mark.parametrize("name", GRAPHS)
def test_a_plan_serves_any_matrix_of_its_pattern(name, shift):
    graph, rng = GRAPHS[name], np.random.default_rng(1)
    plan = Elimination(matrix_on(graph, 1.0, rng))
    factors = plan.factorised(matrix := matrix_on(graph, shift, rng))
    dense, vector = matrix.toarray(), rng.normal(size=len(graph))
    assert_allclose(factors.log_determinant, np.linalg.slogdet(dense)[1])
    assert_allclose(factors.solve(vector), np.linalg.solve(dense, vector), atol=1e-9)

    columns = rng.normal(size=(len(graph), 7)) * (rng.random((len(graph), 7)) < 0.02)
    columns[:, 0] = 1.0
    products = SparseColumns(plan, sparse.coo_array(columns)).products(factors)
    assert_allclose(products, columns.T @ np.linalg.solve(dense, columns), atol=1e-9)


def test_a_long_path_is_not_eliminated_one_front_at_a_time():
    plan = Elimination(matrix_on(nx.path_graph(20_000), 1.0, np.random.default_rng(0)))
    assert len(plan.stacks) < sum(len(own.firsts) for own in plan.stacks) / 10
