"""The preparation of a matrix of distances: classical multidimensional scaling turns it into coordinates."""

import numpy as np
from scipy import sparse
from sklearn.utils import gen_batches

from matr._auto.prepare.preparation import Preparation
from matr._ensemble.classical_scaling import TOLERANCE, fit_scaling
from matr._utils.matrices import Array, Matrix, dense
from matr.io.tables.points import Points

N_LANDMARKS = 2_000  # items that are placed first; all are then placed by their distances to these
BATCH_ROWS = 500  # compared with their transpose at once, to limit the memory
MIN_ITEMS = 5  # a smaller table may be symmetric by accident


def are_distances(X: Matrix) -> bool:
    if sparse.issparse(X) or X.shape[0] != X.shape[1] or len(X) < MIN_ITEMS:
        return False
    D = _mirrored(X)
    return _why_not_distances(D) is None and (D == 0).mean() < 1 / 2  # a network's matrix has more zeros


def _mirrored(X: Array) -> Array:
    """Complete a matrix of which only one triangle is given."""
    if not np.isnan(X).any():
        is_triangle = not np.triu(X).any() or not np.tril(X).any()
        return X + X.T if is_triangle else X
    X = np.where(np.isnan(X), X.T, X)
    np.fill_diagonal(X, np.nan_to_num(X.diagonal()))
    return X


def _why_not_distances(X: Array) -> str | None:
    if np.isnan(X).any():
        return "some distances are missing"
    tolerance = TOLERANCE * X.max()
    if np.abs(X.diagonal()).max() > abs(tolerance) or X.min() < -tolerance:
        return (
            "distances must be zero on the diagonal, and never negative; for similarities, use "
            "`matr graph` (cluster_graph)"
        )
    if any(np.abs(X[batch] - X[:, batch].T).max() > tolerance for batch in gen_batches(len(X), BATCH_ROWS)):
        return "the distances are not symmetric; use (D + D.T) / 2 if direction does not matter"
    return None


class Distances(Preparation):
    """Classical scaling (Torgerson), with Gower's formula for further items."""

    metric = "precomputed"
    why_unusable = "with missing distances"

    def __init__(self, points: Points, seed: int) -> None:
        super().__init__(points)
        if sparse.issparse(points.X):
            raise ValueError(
                "a sparse matrix lacks most distances; turn it into similarities, for `matr graph` "
                "(cluster_graph)"
            )
        if points.X.shape[0] != points.X.shape[1]:
            raise ValueError(
                f"a matrix of distances must be square, but has {points.X.shape[0]:,} rows and "
                f"{points.X.shape[1]:,} numeric columns; --header, --id or --drop may help"
            )
        self._leave_out(list(points.categories), "not numeric, so not distances")
        ids = list(map(str, points.ids))
        if points.has_names and len(set(ids)) == len(ids) and set(ids) == set(points.columns):
            index_of = {name: index for index, name in enumerate(points.columns)}
            self.indices = np.array([index_of[name] for name in ids])
        D = _mirrored(points.X[:, self.indices])
        if problem := _why_not_distances(D):
            raise ValueError(problem)

        # Sorted first, so that the landmarks do not depend on the order of the input.
        order = np.argsort(D.sum(axis=1).astype(np.float32), kind="stable")
        self.landmarks = np.random.default_rng(seed).permutation(order)[:N_LANDMARKS]
        self.unit = D.max() or 1.0
        among = D[np.ix_(self.landmarks, self.landmarks)] / self.unit
        self.power, self.centre, self.axes = fit_scaling(among, seed)
        self.notes.append(f"placed the items in {self.axes.shape[1]} dimensions that keep their distances")

    def apply(self, points: Points) -> tuple[Array, Array]:
        return self.transform(_mirrored(points.X[:, self.indices]), [])

    def transform(self, X: Matrix, categories: list[Array]) -> tuple[Array, Array]:
        squares = (dense(X[:, self.landmarks]) / self.unit) ** self.power
        usable = np.isfinite(squares.sum(axis=1))
        return usable, ((self.centre - squares[usable]) @ self.axes / 2).round(10)
