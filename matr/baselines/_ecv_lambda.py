"""Edge cross-validation for the λ of SDP-1, the semidefinite program with a penalty on each grouped pair."""

from collections.abc import Iterable

import numpy as np
from sklearn.utils import check_random_state

from matr._utils.matrices import Matrix, Seed, check_symmetric
from matr.baselines._ecv import PairSplit
from matr.clusterers._sdp import SDP1
from matr.sdp._solver import TOL, Solver


def ecv_lambda(
    adjacency: Matrix,
    n_clusters: int,
    candidates: Iterable[float],
    *,
    n_splits: int = 3,
    holdout: float = 0.1,
    tol: float = TOL,
    random_state: Seed = None,
) -> float:
    """Choose the penalty λ of SDP-1 by edge cross-validation (ECV).

    Each split holds out random pairs of nodes, and completes the adjacency matrix at rank `n_clusters`. For
    each candidate, `matr.clusterers.SDP1` clusters the completed matrix, and a block model is fitted to the
    clusters. The loss is its squared error on the held-out pairs.

    Parameters
    ----------
    adjacency : {array-like, sparse matrix} of shape (n_nodes, n_nodes)
        The symmetric adjacency matrix.
    n_clusters : int
        The number of clusters.
    candidates : iterable of float
        The values of λ to compare.
    n_splits : int, default=3
        The number of random splits of the node pairs.
    holdout : float, default=0.1
        The share of the node pairs that each split holds out, between 0 and 1.
    tol : float, default=1e-3
        The relative duality gap at which the solver stops.
    random_state : int, RandomState instance or None, default=None
        Seeds the splits and k-means. Pass an int for reproducible results.

    Returns
    -------
    float
        The candidate with the lowest loss, or the first of several such.

    References
    ----------
    - T. Li, E. Levina and J. Zhu, "Network cross-validation by edge sampling", Biometrika 107(2), 2020.

    Examples
    --------
    >>> from matr.baselines import ecv_lambda
    >>> from matr.datasets import make_planted_partition
    >>> A = make_planted_partition(120, 3, p=0.8, q=0.1, random_state=0).X
    >>> ecv_lambda(A, 3, [0, 0.45, 1], random_state=0)
    0.45
    """
    A, rng, lams = check_symmetric(adjacency), check_random_state(random_state), list(candidates)
    loss = np.zeros(len(lams))
    for _ in range(n_splits):
        split = PairSplit(A, holdout, n_clusters, rng)
        completed = (split.eigenvectors * split.eigenvalues) @ split.eigenvectors.T
        solver = Solver("sdp1", completed, unit=1)
        fits = (SDP1(n_clusters, lam=lam, tol=tol, random_state=rng).fit_prepared(solver) for lam in lams)
        loss += [split.block_loss(fit.labels_) for fit in fits]
    return float(lams[loss.argmin()])
