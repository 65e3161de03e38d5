"""Edge cross-validation (Li, Levina and Zhu) for the number of communities."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse
from sklearn.utils import check_random_state

from matr._eigen import leading_eigenpairs
from matr._matrices import Array, Matrix, Seed, check_symmetric, dense, narrow_indices, one_hot
from matr.clusterers._rounding import kmeans


class PairSplit:
    """Hides a share of the node pairs, and completes the matrix from the rest at a low rank."""

    def __init__(self, A: Matrix, holdout: float, rank: int, rng: np.random.RandomState) -> None:
        if not 0 < holdout < 1:
            raise ValueError(f"holdout must lie between 0 and 1, not {holdout}")
        A = sparse.csr_array(A)
        self.i, self.j = _some_pairs(A.shape[0], holdout, np.random.default_rng(rng.randint(2**31 - 1)))
        self.truth = A[self.i, self.j]
        linked = self.truth != 0
        hidden = sparse.csr_array((self.truth[linked], (self.i[linked], self.j[linked])), A.shape)
        self.train = narrow_indices(A - hidden - hidden.T)
        self.values, self.vectors = leading_eigenpairs(self.train / (1 - holdout), rank, by_magnitude=True)

    def block_loss(self, labels: Array) -> float:
        """The squared error on the hidden pairs of the block model fitted to the others."""
        members = one_hot(labels)
        sizes, z = members.sum(axis=0), members.indices
        blocks = z[self.i].astype(np.int64) * len(sizes) + z[self.j]
        hidden = np.bincount(blocks, minlength=len(sizes) ** 2).reshape(len(sizes), -1)
        # Both count each pair twice on the diagonal.
        pairs = np.outer(sizes, sizes) - np.diag(sizes) - hidden - hidden.T
        edges = dense(members.T @ self.train @ members)
        once = 1 - np.eye(len(sizes)) / 2
        B = (edges * once + 1) / (pairs * once + 1)
        return float(np.mean((self.truth - B.ravel()[blocks]) ** 2))


def _some_pairs(n: int, share: float, rng: np.random.Generator) -> tuple[Array, Array]:
    """This share of the pairs i < j, in order."""
    n_pairs = n * (n - 1) // 2
    chosen = np.sort(rng.choice(n_pairs, max(round(share * n_pairs), 1), replace=False))
    row_starts = np.r_[0, np.arange(n - 1, 0, -1).cumsum()]
    i = np.repeat(np.arange(n - 1), np.diff(np.searchsorted(chosen, row_starts)))
    return i, chosen - row_starts[i] + i + 1


def ecv_sbm(
    adjacency: Matrix,
    candidates: Iterable[int],
    *,
    n_splits: int = 3,
    holdout: float = 0.1,
    random_state: Seed = None,
) -> int:
    """The number of blocks whose fitted block model predicts hidden pairs best."""
    A, rng, sizes = check_symmetric(adjacency), check_random_state(random_state), sorted(candidates)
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
    A, rng, sizes = check_symmetric(adjacency), check_random_state(random_state), sorted(candidates)
    loss = np.zeros(sizes[-1] + 1)
    for _ in range(n_splits):
        split = PairSplit(A, holdout, sizes[-1], rng)
        residual = split.truth.copy()
        for rank, (value, vector) in enumerate(zip(split.values, split.vectors.T.copy(), strict=True), 1):
            residual -= value * vector[split.i] * vector[split.j]
            loss[rank] += residual @ residual
    return sizes[loss[sizes].argmin()]
