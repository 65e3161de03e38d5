"""Network cross-validation (Chen and Lei), for the number of communities."""

from collections.abc import Iterable

import numpy as np
from sklearn.utils import check_random_state

from matr._utils.eigen import leading_eigenpairs
from matr._utils.matrices import Array, Matrix, Seed, dense, one_hot
from matr.baselines._checks import check_counts, check_unweighted
from matr.clusterers._rounding import kmeans, unit_rows

SMALLEST_PROBABILITY = 1e-6


def ncv(
    adjacency: Matrix,
    candidates: Iterable[int],
    *,
    n_splits: int = 3,
    degree_corrected: bool | None = None,
    random_state: Seed = None,
) -> int:
    """Choose the number of blocks of a block model by network cross-validation (NCV).

    The nodes are divided into folds, and each fold holds out the pairs among its own nodes. All nodes are
    clustered by the singular vectors of the other nodes' rows. The loss is the negative log-likelihood of the
    held-out pairs under the fitted model. Memory grows with the square of a fold's size. For the
    degree-corrected model we use k-means on rows of unit length, where the authors use k-medians.

    Parameters
    ----------
    adjacency : {array-like, sparse matrix} of shape (n_nodes, n_nodes)
        The symmetric adjacency matrix, of zeros and ones.
    candidates : iterable of int
        The numbers of communities to compare.
    n_splits : int, default=3
        The number of folds, at least 2.
    degree_corrected : bool, optional
        Whether to fit the degree-corrected model or the plain one. By default both compete.
    random_state : int, RandomState instance or None, default=None
        Seeds the folds and k-means. Pass an int for reproducible results.

    Returns
    -------
    int
        The candidate with the lowest loss, or the smallest of several such.

    References
    ----------
    - K. Chen and J. Lei, "Network cross-validation for determining the number of communities in network
      data", Journal of the American Statistical Association 113(521), 2018.

    Examples
    --------
    >>> from matr.baselines import ncv
    >>> from matr.datasets import make_planted_partition
    >>> ncv(make_planted_partition(150, 3, p=0.8, q=0.1, random_state=0).X, range(1, 7), random_state=0)
    3
    """
    A, rng = check_unweighted(adjacency), check_random_state(random_state)
    if not 2 <= n_splits <= A.shape[0]:
        raise ValueError(f"n_splits must lie between 2 and the number of nodes, not {n_splits}")
    candidates = check_counts(candidates, A.shape[0])
    models = [False, True] if degree_corrected is None else [degree_corrected]
    loss = np.zeros((len(candidates), len(models)))
    for fold in np.array_split(rng.permutation(A.shape[0]), n_splits):
        rows = A[np.setdiff1d(np.arange(A.shape[0]), fold)]
        vectors = leading_eigenpairs(rows.T @ rows, candidates[-1])[1]  # the right singular vectors
        for index, model in np.ndindex(loss.shape):
            loss[index, model] += _loss(A, fold, vectors[:, : candidates[index]], models[model], rng)
    return candidates[loss.min(axis=1).argmin()]


def _loss(A: Matrix, fold: Array, vectors: Array, is_corrected: bool, rng: np.random.RandomState) -> float:
    labels = kmeans(unit_rows(vectors) if is_corrected else vectors, vectors.shape[1], rng)
    lengths = np.linalg.norm(vectors, axis=1) if is_corrected else np.ones(len(labels))
    members = one_hot(labels).toarray()
    weighted, held_out = members * lengths[:, None], dense(A[fold][:, fold])

    def pairs(rows: Array) -> Array:
        return np.outer(rows.sum(axis=0), rows.sum(axis=0)) - rows.T @ rows

    edges = members.T @ (A @ members) - members[fold].T @ held_out @ members[fold]
    B = edges / np.maximum(pairs(weighted) - pairs(weighted[fold]), 1e-12)
    P = np.clip(weighted[fold] @ B @ weighted[fold].T, SMALLEST_PROBABILITY, 1 - SMALLEST_PROBABILITY)
    return -float(np.triu(np.log(np.where(held_out != 0, P, 1 - P)), 1).sum())
