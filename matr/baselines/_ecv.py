"""Edge cross-validation (Li, Levina and Zhu) for the number of communities."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse
from sklearn.utils import check_random_state

from matr._eigen import leading_eigenpairs
from matr._matrices import Array, Matrix, Seed, check_symmetric, dense, one_hot
from matr.clusterers._rounding import kmeans


class PairSplit:
    """Hides a share of the node pairs, and completes the matrix from the rest at a low rank."""

    def __init__(self, A: Array, holdout: float, rank: int, rng: np.random.RandomState) -> None:
        if not 0 < holdout < 1:
            raise ValueError(f"holdout must lie between 0 and 1, not {holdout}")
        rows, columns = np.triu_indices(len(A), 1)
        count = max(round(holdout * len(rows)), 1)
        hidden = np.sort(
            np.random.default_rng(rng.randint(2**31 - 1)).choice(len(rows), count, replace=False)
        )
        self.i, self.j = rows[hidden], columns[hidden]
        self.truth = A[self.i, self.j]
        train = A.copy()
        train[self.i, self.j] = train[self.j, self.i] = 0
        self.train = sparse.csr_array(train)
        self.values, self.vectors = leading_eigenpairs(self.train / (1 - holdout), rank, by_magnitude=True)

    def block_loss(self, labels: Array) -> float:
        """The squared error on the hidden pairs of the block model fitted to the others."""
        members = one_hot(labels)
        sizes, z = members.sum(axis=0), members.indices
        hidden = np.zeros((len(sizes),) * 2)
        np.add.at(hidden, (z[self.i], z[self.j]), 1)
        # Both count each pair twice on the diagonal.
        pairs = np.outer(sizes, sizes) - np.diag(sizes) - hidden - hidden.T
        edges = dense(members.T @ self.train @ members)
        once = 1 - np.eye(len(sizes)) / 2
        B = (edges * once + 1) / (pairs * once + 1)
        return float(np.mean((self.truth - B[z[self.i], z[self.j]]) ** 2))


def ecv_sbm(
    adjacency: Matrix,
    candidates: Iterable[int],
    *,
    n_splits: int = 3,
    holdout: float = 0.1,
    random_state: Seed = None,
) -> int:
    """The number of blocks whose fitted block model predicts hidden pairs best."""
    A, rng, sizes = dense(check_symmetric(adjacency)), check_random_state(random_state), sorted(candidates)
    loss = np.zeros(len(sizes))
    for _ in range(n_splits):
        split = PairSplit(A, holdout, sizes[-1], rng)
        loss += [split.block_loss(kmeans(split.vectors[:, :r], r, rng)) for r in sizes]
    return sizes[loss.argmin()]


def ecv_mmsb(
    adjacency: Matrix,
    candidates: Iterable[int],
    *,
    n_splits: int = 3,
    holdout: float = 0.1,
    random_state: Seed = None,
) -> int:
    """The rank whose unclipped low-rank fit predicts hidden pairs best."""
    A, rng, sizes = dense(check_symmetric(adjacency)), check_random_state(random_state), sorted(candidates)
    loss = np.zeros(sizes[-1] + 1)
    for _ in range(n_splits):
        split = PairSplit(A, holdout, sizes[-1], rng)
        residual = split.truth.copy()
        for rank, (value, vector) in enumerate(zip(split.values, split.vectors.T.copy(), strict=True), 1):
            residual -= value * vector[split.i] * vector[split.j]
            loss[rank] += residual @ residual
    return sizes[loss[sizes].argmin()]
