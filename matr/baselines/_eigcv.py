"""Cross-validated eigenvalues (Chen, Roch, Rohe and Yu), for the number of communities."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse, special
from sklearn.utils import check_random_state

from matr._utils.eigen import leading_eigenpairs
from matr._utils.matrices import Array, Matrix, Seed, narrow_indices
from matr.baselines._checks import check_counts, check_unweighted


def eigcv(
    adjacency: Matrix,
    candidates: Iterable[int],
    *,
    n_splits: int = 10,
    holdout: float = 0.1,
    alpha: float = 0.05,
    random_state: Seed = None,
) -> int:
    """Estimate the number of communities by testing cross-validated eigenvalues.

    Each split holds out random edges. An eigenvector x of the other edges is significant if xᵀTx, where T
    holds the held-out edges, is larger than chance. The z-scores are averaged over the splits. The defaults
    are those of the authors' R package gdim.

    Parameters
    ----------
    adjacency : {array-like, sparse matrix} of shape (n_nodes, n_nodes)
        The symmetric adjacency matrix, of zeros and ones.
    candidates : iterable of int
        The possible answers. As many eigenvectors as the largest are tested.
    n_splits : int, default=10
        The number of random splits of the edges.
    holdout : float, default=0.1
        The share of the edges that each split holds out, between 0 and 1.
    alpha : float, default=0.05
        The level of each test.
    random_state : int, RandomState instance or None, default=None
        Seeds the splits. Pass an int for reproducible results.

    Returns
    -------
    int
        The largest candidate up to which every eigenvector is significant, or else the smallest candidate.

    References
    ----------
    - F. Chen, S. Roch, K. Rohe and S. Yu, "Estimating graph dimension with cross-validated eigenvalues",
      arXiv:2108.03336.

    Examples
    --------
    >>> from matr.baselines import eigcv
    >>> from matr.datasets import make_planted_partition
    >>> eigcv(make_planted_partition(150, 3, p=0.8, q=0.1, random_state=0).X, range(1, 7), random_state=0)
    3
    """
    if not (0 < holdout < 1 and 0 < alpha < 1):
        raise ValueError(f"holdout and alpha must lie between 0 and 1, not {holdout} and {alpha}")
    if n_splits < 1:
        raise ValueError(f"n_splits must be at least 1, not {n_splits}")
    A, rng = check_unweighted(adjacency), check_random_state(random_state)
    candidates = check_counts(candidates, A.shape[0])
    z = np.mean([z_scores(A, candidates[-1], holdout, rng) for _ in range(n_splits)], axis=0)
    n_significant = np.cumprod(special.ndtr(-z) <= alpha).sum()
    return max((count for count in candidates if count <= n_significant), default=candidates[0])


def z_scores(A: Matrix, rank: int, holdout: float, rng: np.random.RandomState) -> Array:
    """Return the statistic of each leading eigenvector in one split."""
    upper = sparse.triu(A, 1, format="csr")
    upper.data *= rng.random_sample(upper.nnz) < holdout
    test = upper + upper.T
    train = narrow_indices(A - test)
    values, x = leading_eigenpairs(train, rank, by_magnitude=True, tol=1e-5)
    variances = 2 * holdout * np.sum(x**2 * (A @ x**2), axis=0)
    return np.sign(values) * np.sum(x * (test @ x), axis=0) / np.sqrt(np.maximum(variances, 1e-300))
