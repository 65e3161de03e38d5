import numpy as np
import pytest

from matr import datasets


@pytest.mark.parametrize(
    ("name", "nodes", "edges", "classes"),
    [("football", 115, 613, 12), ("polbooks", 105, 441, 3), ("polblogs", 1490, 16715, 2)],
)
def test_networks_have_their_published_sizes(name, nodes, edges, classes):
    data = datasets.load_network(name)
    assert (len(data.labels), data.X.nnz, data.X.sum(), data.n_clusters) == (
        nodes,
        2 * edges,
        2 * edges,
        classes,
    )


def test_sbm_has_its_block_densities():
    A = datasets.make_sbm([200, 100], [[0.8, 0.2], [0.2, 0.4]], 0.5, random_state=0).X.toarray()
    assert np.array_equal(A, A.T) and not A.diagonal().any()
    assert [A[:200, :200].mean(), A[:200, 200:].mean(), A[200:, 200:].mean()] == pytest.approx(
        [0.4, 0.1, 0.2], abs=0.015
    )


def test_mmsb_has_its_expected_density():
    A = datasets.make_mmsb(1000, 4, 1, 0.1, 0.2, random_state=0).X
    assert A.sum() / (1000 * 999) == pytest.approx(0.2 * (0.1 + 0.9 / 4), rel=0.03)


def test_mixtures_have_their_weights_and_covariance():
    data = datasets.make_sparse_mixture(5000, [20, 1, 1], 100, 20, 2, 0.01, random_state=0)
    assert np.mean(data.labels == 0) == pytest.approx(20 / 22, abs=0.02)
    assert np.allclose(np.cov(data.X[:, 2:].T), np.eye(18), atol=0.08)
    data = datasets.make_correlated_mixture(5000, [1], [[0, 0]], 6, 0.5, [[2, 1], [1, 2]], random_state=0)
    assert np.allclose(np.cov(data.X.T), [[2.5, 2], [2, 2.5]], atol=0.15)
