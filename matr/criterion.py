"""The trace criterion, by which MATR and MATR-CV score a clustering.

Ŝ is an n × n similarity matrix, and Z has a row of cluster memberships for each of the n items. The score is
trace(ŜX), also written ⟨Ŝ, X⟩, for the normalised clustering matrix X = Z (ZᵀZ)⁻¹ Zᵀ. X is never formed.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from matr._utils.matrices import Array, Matrix, one_hot, safe_inverse, sums_within


def trace_score(similarity: Matrix, membership: Matrix) -> float:
    """Score a clustering: the inner product of `similarity` with its normalised clustering matrix.

    For hard labels this is the sum, over clusters, of the similarity inside the cluster divided by
    its size.

    Parameters
    ----------
    similarity : array, sparse matrix or LinearOperator of shape (n, n)
        The similarity of each pair of items, such as an adjacency matrix. If it has an attribute
        ``weights`` with a number for each item, a cluster's size is the sum of its items' weights.
    membership : array of shape (n,) or (n, r)
        A label for each item, or a row of soft memberships. Empty or dependent columns add nothing.

    Returns
    -------
    float
        The trace. Higher is better among clusterings with the same number of clusters.

    References
    ----------
    Fan, X., Yue, Y., Sarkar, P. and Wang, Y. X. R. (2019). `A unified framework for tuning hyperparameters
    in clustering problems <https://arxiv.org/abs/1910.08018>`__. Section 3 defines the criterion.

    Examples
    --------
    >>> two_edges = [[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]
    >>> trace_score(two_edges, ["a", "a", "b", "b"]), trace_score(two_edges, [0, 0, 0, 0])
    (2.0, 1.0)
    """
    if not (sparse.issparse(similarity) or isinstance(similarity, LinearOperator)):
        similarity = np.asarray(similarity, dtype=np.float64)
    membership = np.asarray(membership)
    if membership.ndim not in (1, 2) or similarity.shape != (len(membership),) * 2:
        raise ValueError(
            f"a similarity of shape {similarity.shape} does not fit a membership of shape {membership.shape}"
        )

    weights = getattr(similarity, "weights", None)
    if membership.ndim == 2:
        return _soft_trace(similarity, np.ascontiguousarray(membership, dtype=np.float64), weights)
    return _hard_trace(similarity, one_hot(membership), weights)


def _soft_trace(similarity: Matrix, Z: Array, weights: Array | None) -> float:
    if weights is not None:
        inverse_gram = np.linalg.pinv((Z.T * weights) @ Z, rcond=1e-12, hermitian=True)
        return float(np.vdot(inverse_gram, Z.T @ (similarity @ Z)))
    if (inverse := safe_inverse(Z.T @ Z)) is not None:
        return float(np.vdot(inverse, Z.T @ (similarity @ Z)))
    basis, singular_values, _ = np.linalg.svd(Z, full_matrices=False)
    basis = basis[:, singular_values > 1e-10 * singular_values[0]]
    return float(np.vdot(basis, similarity @ basis))


def _hard_trace(similarity: Matrix, members: Matrix, weights: Array | None) -> float:
    if hasattr(similarity, "within_sums"):
        within = similarity.within_sums(members)
    elif isinstance(similarity, LinearOperator):
        within = (members * (similarity @ members.toarray())).sum(axis=0)
    else:
        within = sums_within(similarity, members)
    sizes = members.sum(axis=0) if weights is None else weights @ members
    return float((within[sizes > 0] / sizes[sizes > 0]).sum())
