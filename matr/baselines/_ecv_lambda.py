"""Edge cross-validation for the λ of SDP-1."""

from collections.abc import Iterable

import numpy as np
from sklearn.utils import check_random_state

from matr._matrices import Matrix, Seed, check_symmetric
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
    """The λ whose clusters of the completed matrix predict hidden pairs best; the first, if several do."""
    A, rng, lams = check_symmetric(adjacency), check_random_state(random_state), list(candidates)
    loss = np.zeros(len(lams))
    for _ in range(n_splits):
        split = PairSplit(A, holdout, n_clusters, rng)
        path = Solver("sdp1", (split.vectors * split.values) @ split.vectors.T, unit=1)
        fits = (SDP1(n_clusters, lam=lam, tol=tol, random_state=rng).fit_prepared(path) for lam in lams)
        loss += [split.block_loss(fit.labels_) for fit in fits]
    return float(lams[loss.argmin()])
