from functools import cache

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_rand_score

from matr._utils.eigen import leading_eigenpairs
from matr.baselines import bethe_hessian, usvt
from matr.clusterers import SPACL, RegularizedSpectral


def copies(graph, times):
    return nx.disjoint_union_all([graph] * times)


SYMMETRIC = {
    "equal components": copies(nx.gnp_random_graph(60, 0.3, seed=0), 12),
    "equal cliques": copies(nx.complete_graph(20), 30),
    "two kinds of component": nx.disjoint_union(
        copies(nx.karate_club_graph(), 9), copies(nx.star_graph(40), 7)
    ),
    "single edges": copies(nx.path_graph(2), 300),
    "ring of cliques": nx.ring_of_cliques(40, 15),
    "torus": nx.grid_2d_graph(24, 24, periodic=True),
    "tree": nx.balanced_tree(5, 4),
    "rank two": nx.complete_bipartite_graph(250, 270),
}


@cache
def adjacency(name):
    return nx.to_scipy_sparse_array(SYMMETRIC[name], dtype=float, weight=None)


def minus_laplacian(name):
    return adjacency(name) - sparse.diags_array(adjacency(name).sum(axis=1))


@cache
def all_eigenvalues(matrix_of, name):
    return np.linalg.eigvalsh(matrix_of(name).toarray())


@pytest.mark.parametrize("by_magnitude", [False, True])
@pytest.mark.parametrize("name", SYMMETRIC)
def test_repeated_eigenvalues_are_all_found(name, by_magnitude):
    A = adjacency(name)
    sort_key = np.abs if by_magnitude else np.positive
    expected = np.sort(sort_key(all_eigenvalues(adjacency, name)))[::-1]
    for k in (2, 5, 12, 17, 35):
        values, vectors = leading_eigenpairs(A, k, by_magnitude=by_magnitude)
        assert np.allclose(sort_key(values), expected[:k], atol=1e-6)
        assert np.allclose(A @ vectors, vectors * values, atol=1e-5)
        assert np.allclose(vectors.T @ vectors, np.eye(k), atol=1e-6)


@pytest.mark.parametrize("k", [4, 15])
@pytest.mark.parametrize("name", SYMMETRIC)
def test_a_largest_eigenvalue_of_zero_is_found(name, k):
    expected = all_eigenvalues(minus_laplacian, name)[::-1][:k]
    values, vectors = leading_eigenpairs(minus_laplacian(name), k)
    assert np.allclose(values, expected, atol=1e-5) and np.allclose(vectors.T @ vectors, np.eye(k), atol=1e-6)


def test_sparse_and_dense_input_give_the_same_clusters():
    A, components = adjacency("equal components"), np.arange(720) // 60
    for matrix in (A, A.toarray()):
        for clusterer in (SPACL(12), RegularizedSpectral(12, random_state=0)):
            assert adjusted_rand_score(components, clusterer.fit_predict(matrix)) == 1
        assert bethe_hessian(matrix, corrected=False) == 12
    assert usvt(A) == usvt(A.toarray())
