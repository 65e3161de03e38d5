"""Random graphs with planted communities."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse
from sklearn.utils import check_random_state

from matr._utils.matrices import Array, Matrix, Seed, narrow_indices
from matr.datasets._dataset import ArgumentError, Dataset, check_numbers

MAX_BLOCKS_WITH_B = 1000  # with more blocks, B is not stored: it could take more memory than the network


def make_sbm(sizes: Sequence[int], B: Matrix, rho: float = 1.0, *, random_state: Seed = None) -> Dataset:
    """Generate a network from a stochastic block model (SBM).

    Two nodes in blocks k and l are joined with probability ``rho * B[k, l]``. Time and memory grow with the
    square of the number of nodes; for a large network, see `make_planted_partition`.

    Parameters
    ----------
    sizes : sequence of int
        The number of nodes in each block.
    B : array-like of shape (n_blocks, n_blocks)
        The symmetric matrix of edge probabilities between blocks, before scaling.
    rho : float, default=1.0
        The factor by which all probabilities are scaled. A smaller value gives a sparser network.
    random_state : int, RandomState instance or None, default=None
        Seeds the generator. Pass an int for reproducible results.

    Returns
    -------
    Dataset
        The sparse adjacency matrix and the blocks. ``parameters["B"]`` holds the scaled probabilities.

    References
    ----------
    - P. W. Holland, K. B. Laskey and S. Leinhardt, "Stochastic blockmodels: first steps", Social Networks
      5(2), 1983.

    Examples
    --------
    >>> from matr.datasets import make_sbm
    >>> data = make_sbm([3, 2], [[0.9, 0.1], [0.1, 0.9]], random_state=0)
    >>> data.X.shape, data.labels.tolist()
    ((5, 5), [0, 0, 0, 1, 1])
    """
    counts = check_numbers("sizes", sizes, ndim=1, low=1, whole=True)
    B = check_numbers("B", B, ndim=2, low=0, high=1)
    if B.shape != (len(counts),) * 2:
        raise ArgumentError("B", f"must be {len(counts)} × {len(counts)}, as there are {len(counts)} sizes")
    if not np.allclose(B, B.T):
        row, column = np.argwhere(~np.isclose(B, B.T))[0] + 1
        raise ArgumentError(
            "B", f"must be symmetric, but differs from its transpose in row {row}, column {column}"
        )
    check_numbers("rho", rho, ndim=0, low=0, high=1 / B.max() if B.any() else np.inf)
    labels = np.repeat(np.arange(len(counts)), counts)
    adjacency = _sample_adjacency(rho * B[np.ix_(labels, labels)], check_random_state(random_state))
    return Dataset(adjacency, labels, len(counts), {"B": rho * B})


def make_planted_partition(
    n: int, n_clusters: int, p: float, q: float, *, random_state: Seed = None
) -> Dataset:
    """Generate a network from a planted partition model.

    This is a stochastic block model with one edge probability inside blocks and one between them. The sizes
    of the blocks differ by at most one. Time and memory grow with the number of edges, not with n².

    Parameters
    ----------
    n : int
        The number of nodes.
    n_clusters : int
        The number of blocks.
    p : float
        The probability of an edge between two nodes in the same block.
    q : float
        The probability of an edge between two nodes in different blocks.
    random_state : int, RandomState instance or None, default=None
        Seeds the generator. Pass an int for reproducible results.

    Returns
    -------
    Dataset
        The sparse adjacency matrix and the blocks. For up to 1,000 blocks, ``parameters["B"]`` holds the edge
        probabilities between them.

    References
    ----------
    - A. Condon and R. M. Karp, "Algorithms for graph partitioning on the planted partition model", Random
      Structures and Algorithms 18(2), 2001.

    Examples
    --------
    >>> from matr.datasets import make_planted_partition
    >>> cliques = make_planted_partition(7, 2, p=1, q=0)
    >>> cliques.labels.tolist(), cliques.X.nnz // 2
    ([0, 0, 0, 0, 1, 1, 1], 9)
    """
    _check_model(n, n_clusters, p, q)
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
    """Generate a network from a mixed membership stochastic block model (MMSB).

    Each node i has a vector of memberships θᵢ, drawn from the Dirichlet distribution with all parameters
    equal to 1 / n_clusters. Nodes i and j are joined with probability θᵢᵀBθⱼ, where B has ``rho * p`` on
    its diagonal and ``rho * q`` elsewhere.

    Parameters
    ----------
    n : int
        The number of nodes.
    n_clusters : int
        The number of communities.
    p : float
        The edge probability within a community, before scaling.
    q : float
        The edge probability between two communities, before scaling.
    rho : float, default=1.0
        The factor by which both probabilities are scaled. A smaller value gives a sparser network.
    random_state : int, RandomState instance or None, default=None
        Seeds the generator. Pass an int for reproducible results.

    Returns
    -------
    Dataset
        The sparse adjacency matrix, with each node labelled by its largest membership. ``memberships``
        holds the vectors θᵢ, and ``parameters["B"]`` holds B.

    References
    ----------
    - E. M. Airoldi, D. M. Blei, S. E. Fienberg and E. P. Xing, "Mixed membership stochastic blockmodels",
      Journal of Machine Learning Research 9, 2008.

    Examples
    --------
    >>> from matr.datasets import make_mmsb
    >>> data = make_mmsb(100, 2, p=1, q=0.1, rho=0.5, random_state=0)
    >>> data.X.shape, data.parameters["B"].tolist()
    ((100, 100), [[0.5, 0.05], [0.05, 0.5]])
    """
    _check_model(n, n_clusters, p, q, rho)
    rng = check_random_state(random_state)
    theta = rng.dirichlet(np.full(n_clusters, 1 / n_clusters), n)
    B = rho * ((p - q) * np.eye(n_clusters) + q)
    adjacency = _sample_adjacency(theta @ B @ theta.T, rng)
    return Dataset(adjacency, theta.argmax(axis=1), n_clusters, {"B": B}, theta)


def make_dcmm(
    n: int,
    n_clusters: int,
    p: float,
    q: float,
    rho: float = 1.0,
    *,
    tail: float | None = 3.0,
    mixed: float = 1.0,
    random_state: Seed = None,
) -> Dataset:
    """Generate a network from a degree-corrected mixed membership model (DCMM).

    Memberships θᵢ and the matrix B are as in `make_mmsb`, and each node also has a weight wᵢ, with mean 1.
    Nodes i and j are joined with probability 1 − exp(−wᵢwⱼ θᵢᵀBθⱼ), which is about wᵢwⱼ θᵢᵀBθⱼ in a sparse
    network. Time and memory grow with the number of edges, not with n².

    Parameters
    ----------
    n : int
        The number of nodes.
    n_clusters : int
        The number of communities.
    p : float
        The edge rate within a community, before scaling.
    q : float
        The edge rate between two communities, before scaling.
    rho : float, default=1.0
        The factor by which both rates are scaled. A smaller value gives a sparser network.
    tail : float or None, default=3.0
        The exponent of the power law of the weights, from 2 up. With None, all weights are 1.
    mixed : float, default=1.0
        The share of nodes with mixed memberships; the others are pure. With 0, this is a degree-corrected
        stochastic block model.
    random_state : int, RandomState instance or None, default=None
        Seeds the generator. Pass an int for reproducible results.

    Returns
    -------
    Dataset
        The sparse adjacency matrix, with each node labelled by its largest membership. ``memberships``
        holds the vectors θᵢ, and ``parameters`` holds ``"B"`` and the ``"weights"``.

    References
    ----------
    - J. Jin, Z. T. Ke and S. Luo, "Mixed membership estimation for social networks", arXiv:1708.07852.

    Examples
    --------
    >>> from matr.datasets import make_dcmm
    >>> data = make_dcmm(1000, 3, p=1, q=0.1, rho=0.05, random_state=0)
    >>> data.X.shape, data.memberships.shape
    ((1000, 1000), (1000, 3))
    """
    _check_model(n, n_clusters, p, q, rho)
    check_numbers("tail", 2 if tail is None else tail, ndim=0, low=2)
    check_numbers("mixed", mixed, ndim=0, low=0, high=1)
    rng = check_random_state(random_state)
    theta = rng.dirichlet(np.full(n_clusters, 1 / n_clusters), n)
    labels, is_pure = theta.argmax(axis=1), rng.random_sample(n) >= mixed
    theta[is_pure] = labels[is_pure, None] == np.arange(n_clusters)
    weights = np.ones(n) if tail is None else 1 + rng.pareto(tail - 1, n)
    weights /= weights.mean()
    B = rho * ((p - q) * np.eye(n_clusters) + q)

    # Each pair of communities gets a Poisson number of edges, whose ends are drawn by their share in each.
    cumulative = np.cumsum(theta.T * weights, axis=1)
    totals = cumulative[:, -1]
    counts = rng.poisson(np.outer(totals, totals) * B / 2)
    communities = np.repeat(np.indices(B.shape).reshape(2, -1), counts.ravel(), axis=1)
    ends = np.empty_like(communities)
    for community, total in enumerate(totals):
        is_in = communities == community
        ends[is_in] = np.searchsorted(cumulative[community], rng.uniform(0, total, is_in.sum()))
    adjacency = adjacency_from_edges(ends.T[ends[0] != ends[1]], n).sign()
    return Dataset(adjacency, labels, n_clusters, {"B": B, "weights": weights}, theta)


def _check_model(n: int, n_clusters: int, p: float, q: float, rho: float = 1.0) -> None:
    check_numbers("n", n, ndim=0, low=2, whole=True)
    check_numbers("n_clusters", n_clusters, ndim=0, low=1, high=n, whole=True)
    check_numbers("p", p, ndim=0, low=0, high=1)
    check_numbers("q", q, ndim=0, low=0, high=1)
    largest = max(float(p), float(q))
    check_numbers("rho", rho, ndim=0, low=0, high=1 / largest if largest else np.inf)


def adjacency_from_edges(edges: Array, n: int) -> Matrix:
    """The symmetric adjacency matrix on n nodes. `edges` has one row for each edge, in one direction."""
    one_direction = sparse.csr_array((np.ones(len(edges)), edges.T), shape=(n, n))
    return narrow_indices(one_direction + one_direction.T)


def _random_pairs(n: int, probability: float, rng: np.random.Generator) -> Array:
    """Draw each pair i < j of n nodes with this probability, and return those drawn as rows."""
    chosen = rng.choice(n * n, rng.binomial(n * n, probability), replace=False, shuffle=False)
    pairs = np.column_stack(np.divmod(chosen, n))
    return pairs[pairs[:, 0] < pairs[:, 1]]


def _sample_adjacency(P: Array, rng: np.random.RandomState) -> Matrix:
    """Draw an undirected network without self-loops, with the edge probabilities P."""
    pairs = np.column_stack(np.divmod(np.flatnonzero(rng.random_sample(P.shape) < P), len(P)))
    return adjacency_from_edges(pairs[pairs[:, 0] < pairs[:, 1]], len(P))
