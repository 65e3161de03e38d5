"""Random graphs with planted communities."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from sklearn.utils import check_random_state

from matr._matrices import Array, Matrix, Seed, narrow_indices
from matr.datasets._dataset import ArgumentError, Dataset, numbers

MAX_BLOCKS_WITH_B = 1000  # beyond this, B could outgrow the network


def make_sbm(sizes: Sequence[int], B: Matrix, rho: float = 1.0, *, random_state: Seed = None) -> Dataset:
    """A stochastic block model: nodes in blocks k and l are joined with probability rho · B[k, l]."""
    counts = numbers("sizes", sizes, 1, 1, whole=True)
    B = numbers("B", B, 2, 0, 1)
    if B.shape != (len(counts),) * 2:
        raise ArgumentError("B", f"must be {len(counts)} × {len(counts)}, as there are {len(counts)} sizes")
    if not np.allclose(B, B.T):
        row, column = np.argwhere(~np.isclose(B, B.T))[0] + 1
        raise ArgumentError(
            "B", f"must be symmetric, but differs from its transpose in row {row}, column {column}"
        )
    numbers("rho", rho, 0, 0, 1 / B.max() if B.any() else np.inf)
    labels = np.repeat(np.arange(len(counts)), counts)
    adjacency = _sample(rho * B[np.ix_(labels, labels)], check_random_state(random_state))
    return Dataset(adjacency, labels, len(counts), {"B": rho * B})


def make_planted_partition(
    n: int, n_clusters: int, p: float, q: float, *, random_state: Seed = None
) -> Dataset:
    """A block model whose nodes are joined with probability p inside a block, and q between two.

    The blocks' sizes differ by one at most. Time and memory grow with the edges, not with n².

    Examples
    --------
    >>> cliques = make_planted_partition(7, 2, p=1, q=0)
    >>> cliques.labels.tolist(), cliques.X.nnz // 2
    ([0, 0, 0, 0, 1, 1, 1], 9)
    """
    numbers("n", n, 0, 2, whole=True)
    numbers("n_clusters", n_clusters, 0, 1, n, whole=True)
    numbers("p", p, 0, 0, 1)
    numbers("q", q, 0, 0, 1)
    rng = np.random.default_rng(check_random_state(random_state).randint(2**31 - 1))
    labels = np.sort(np.arange(n) % n_clusters)
    sizes = np.bincount(labels)
    starts = sizes.cumsum() - sizes
    inside = [start + _random_pairs(int(size), p, rng) for start, size in zip(starts, sizes, strict=True)]
    anywhere = _random_pairs(n, q, rng)
    between = anywhere[labels[anywhere[:, 0]] != labels[anywhere[:, 1]]]
    parameters = {"B": (p - q) * np.eye(n_clusters) + q} if n_clusters <= MAX_BLOCKS_WITH_B else {}
    return Dataset(adjacency_from_edges(np.vstack([*inside, between]), n), labels, n_clusters, parameters)


def make_mmsb(
    n: int, n_clusters: int, p: float, q: float, rho: float = 1.0, *, random_state: Seed = None
) -> Dataset:
    """A mixed membership model: Θ_i ~ Dirichlet(1/r), and B = rho · (p on the diagonal, q off it)."""
    numbers("n", n, 0, 2, whole=True)
    numbers("n_clusters", n_clusters, 0, 1, n, whole=True)
    largest = max(float(numbers("p", p, 0, 0, 1)), float(numbers("q", q, 0, 0, 1)))
    numbers("rho", rho, 0, 0, 1 / largest if largest else np.inf)
    rng = check_random_state(random_state)
    theta = rng.dirichlet(np.full(n_clusters, 1 / n_clusters), n)
    B = rho * ((p - q) * np.eye(n_clusters) + q)
    return Dataset(_sample(theta @ B @ theta.T, rng), theta.argmax(axis=1), n_clusters, {"B": B})


def adjacency_from_edges(edges: Array, n: int) -> Matrix:
    """`edges` has a row for each edge, listed once."""
    once = sparse.csr_array((np.ones(len(edges)), edges.T), shape=(n, n))
    return narrow_indices(once + once.T)


def _random_pairs(n: int, probability: float, rng: np.random.Generator) -> Array:
    """Each pair i < j of n nodes with this probability, as rows."""
    chosen = rng.choice(n * n, rng.binomial(n * n, probability), replace=False, shuffle=False)
    pairs = np.column_stack(np.divmod(chosen, n))
    return pairs[pairs[:, 0] < pairs[:, 1]]


def _sample(P: Array, rng: np.random.RandomState) -> Matrix:
    pairs = np.column_stack(np.divmod(np.flatnonzero(rng.random_sample(P.shape) < P), len(P)))
    return adjacency_from_edges(pairs[pairs[:, 0] < pairs[:, 1]], len(P))
