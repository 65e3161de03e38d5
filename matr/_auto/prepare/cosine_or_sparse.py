"""The preparation for sparse tables and for the cosine, which suits word counts, genes and embeddings."""

import numpy as np
from scipy import sparse
from sklearn.metrics.pairwise import cosine_similarity
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import randomized_svd

from matr._auto.prepare.preparation import Preparation
from matr._ensemble.sample import MAX_COLUMNS, MAX_ROWS
from matr._utils.matrices import Array, Matrix, dense
from matr._utils.order import column_order
from matr._utils.samples import MAX_DISTINCT_ROWS, SAMPLE_ROWS, shuffled_rows
from matr.io.tables.points import Points

# The thresholds by which a table is recognised as counts of words or genes, or as embeddings.
MANY_COLUMNS = 32  # embeddings and vocabularies have at least so many
MOSTLY_ZEROS = 2 / 3  # a smaller share of zeros is common in images, and in answers of yes or no
# An income beside indicators would decide the cosine alone. The commonest words of a text hold only half.
N_DOMINANT, DOMINANT_SHARE = 5, 0.75
# These three are ratios of a 90th percentile to a 10th.
UNEVEN_COLUMN_TOTALS = 10  # as between common and rare genes, and not between a survey's ratings
UNEVEN_ROW_TOTALS = 2  # as between long and short documents, and not between images
UNEVEN_NORMS = 1.5  # for the rows' norms, noise alone gives under 1.4, even with few columns
# In an embedding, the quarter of the rows with the smallest norms are at least this share as close to their
# neighbours, by the cosine, as that with the largest. Without this test, a cluster at the origin is lost.
MIN_CLOSENESS_RATIO = 0.75

N_POWER_ITERATIONS = 7  # more than usual, as sparse counts have a flat spectrum


def reason_for_cosine(X: Matrix, seed: int) -> str | None:
    """Return why the cosine suits this table better than Euclidean distance, or None if it does not."""
    if X.shape[1] < MANY_COLUMNS or _has_dominant_columns(X):
        return None
    if _share_of_zeros(X) >= MOSTLY_ZEROS:
        return "most entries are zero, as in counts of words or genes"
    rows = np.nan_to_num(dense(X[shuffled_rows(X, seed)[:SAMPLE_ROWS]]))
    norms = np.linalg.norm(rows, axis=1)
    if np.allclose(norms, 1, atol=0.01):
        return "every row has length 1, as embeddings do"
    if _are_counts(rows):
        are_uneven = _is_uneven(rows.sum(axis=1), UNEVEN_ROW_TOTALS) and _is_uneven(
            rows.sum(axis=0), UNEVEN_COLUMN_TOTALS
        )
        return "the rows are counts with uneven totals" if are_uneven else None
    if len(rows) > MAX_DISTINCT_ROWS and (rows < 0).mean() > 1 / 4 and _is_uneven(norms, UNEVEN_NORMS):
        closeness = np.sort(cosine_similarity(rows), axis=1)[:, -6:-1].mean(axis=1)
        smallest, *_, largest = np.array_split(closeness[np.argsort(norms)], 4)
        if smallest.mean() >= MIN_CLOSENESS_RATIO * largest.mean():
            return "the rows differ in length, and are alike by direction, as embeddings are"
    return None


def _share_of_zeros(X: Matrix) -> float:
    return 1 - (X.count_nonzero() if sparse.issparse(X) else np.count_nonzero(X)) / (X.shape[0] * X.shape[1])


def _has_dominant_columns(X: Matrix) -> bool:
    totals = np.sort(abs(X if sparse.issparse(X) else np.nan_to_num(X)).sum(axis=0))
    return bool(totals[-N_DOMINANT:].sum() > DOMINANT_SHARE * totals.sum())


def _are_counts(X: Matrix) -> bool:
    """Tell whether most positive entries are whole. Missing ones may have been filled with a mean."""
    values = X.data if sparse.issparse(X) else X
    return bool((values >= 0).all() and values.any() and np.mean(values[values > 0] % 1 == 0) > 1 / 2)


def _is_uneven(sizes: Array, ratio: float) -> bool:
    return bool(np.quantile(sizes, 0.9) >= ratio * np.quantile(sizes, 0.1))


class CosineOrSparse(Preparation):
    """Weights the columns, normalises the rows for the cosine, and reduces them by a truncated SVD."""

    def __init__(self, points: Points, metric: str, rescale: bool, seed: int) -> None:
        super().__init__(points)
        self.metric = metric
        is_mostly_zeros = sparse.issparse(points.X) or _share_of_zeros(points.X) >= MOSTLY_ZEROS
        self.is_sparse = points.X.shape[1] > MAX_COLUMNS and is_mostly_zeros
        if metric == "cosine":
            self.why_unusable = "with only zeros, which have no direction"
        self._leave_out(
            list(points.categories), "categories, which do not go with a cosine or a sparse matrix"
        )
        self._note_used(points)
        if not sparse.issparse(points.X) and np.isnan(points.X).any():
            self.warnings.append("missing values were read as zeros")

        X = self._missing_as_zeros(points.X)
        self.indices = column_order(X)
        X = X[:, self.indices]
        self.weights: Array = np.ones(X.shape[1])
        self.are_counts, self.usual_total = False, max(float(np.median(X.sum(axis=1))), 1)
        if rescale:
            self._fit_weights(X)
        self.axes: Array | None = None
        if X.shape[1] > MAX_COLUMNS:
            sample = self._weighted(X[shuffled_rows(X, seed)[:MAX_ROWS]])
            rank = min(MAX_COLUMNS, *sample.shape)
            self.axes = randomized_svd(sample, rank, n_iter=N_POWER_ITERATIONS, random_state=seed)[2].T
            self.notes.append(f"reduced the columns to {rank} components")

    def transform(self, X: Matrix, categories: list[Array]) -> tuple[Array, Array]:
        rows = self._weighted(self._missing_as_zeros(X))
        rows = dense(rows) if self.axes is None else rows @ self.axes
        if self.metric != "cosine":
            return np.ones(len(rows), bool), rows
        usable = np.linalg.norm(rows, axis=1) > 1e-12
        # Rounded, so that rows of one direction are equal.
        return usable, (rows[usable] / np.linalg.norm(rows[usable], axis=1, keepdims=True)).round(12)

    def _fit_weights(self, X: Matrix) -> None:
        if self.metric != "cosine" and _has_dominant_columns(X):
            self.weights = 1 / dense(abs(X).max(axis=0)).ravel().clip(min=1e-300)
            self.notes.append("put the columns on one scale")
            return
        self.are_counts = X.shape[1] >= MANY_COLUMNS and _are_counts(X)
        if self.are_counts and self.metric == "cosine":
            self.weights = np.log((1 + X.shape[0]) / (1 + np.asarray((X != 0).sum(axis=0)).ravel())) + 1
            self.notes.append(
                "scaled the counts to one total, took logarithms, and gave rare columns more weight (TF-IDF)"
            )
        elif self.are_counts:
            self.notes.append("took logarithms of the counts")

    def _missing_as_zeros(self, X: Matrix) -> Matrix:
        if sparse.issparse(X):
            return X if X.shape[1] > MAX_COLUMNS else dense(X)
        return sparse.csr_array(np.nan_to_num(X)) if self.is_sparse else np.nan_to_num(X)

    def _weighted(self, X: Matrix) -> Matrix:
        if self.are_counts:
            X = self.usual_total * normalize(X, norm="l1") if self.metric == "cosine" else X
            X = abs(X).log1p() if sparse.issparse(X) else np.log1p(abs(X))
        X = X @ sparse.diags_array(self.weights)
        return normalize(X, copy=False) if self.metric == "cosine" and X.shape[0] else X
