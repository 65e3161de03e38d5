"""The preparation for sparse tables and for the cosine, which suits word counts, genes and embeddings."""

import numpy as np
from scipy import sparse
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import randomized_svd

from matr._auto.prepare.preparation import Preparation
from matr._ensemble.sample import MAX_COLUMNS, MAX_ROWS
from matr._utils.matrices import Array, Matrix, dense
from matr._utils.order import column_order
from matr._utils.samples import SAMPLE_ROWS, shuffled_rows
from matr.io.tables.points import Points

# The thresholds by which a table is recognised as counts of words or genes, or as embeddings.
MANY_COLUMNS = 32  # embeddings and vocabularies have at least so many
MOSTLY_ZEROS = 2 / 3  # a smaller share of zeros is common in images, and in answers of yes or no
# In counts, this share of the positive entries are whole numbers. Missing ones are often filled with a mean.
MOSTLY_WHOLE = 2 / 3
SOME_ZEROS = 0.1  # counts of rare things have this share of zeros, and pixels or ratings seldom do
# A few columns that are non-zero in nearly every row dominate if they hold this share of the table's sum. The
# commonest words of a text hold only about half.
DOMINANT_SHARE = 0.75
# These three are ratios of a 90th percentile to a 10th.
UNEVEN_COLUMN_TOTALS = 10  # as between common and rare genes
UNEVEN_ROW_TOTALS = 2  # as between long and short documents
UNEVEN_NORMS = 1.5  # for the rows' norms, noise alone gives under 1.4, even with few columns
# The standard deviations of an embedding's columns differ by at most this factor.
MAX_STD_RATIO = 30
# In an embedding, rows with a small norm are about as close to their neighbours, by the cosine, as rows with
# a large one. The ratio between the lowest and the highest quarter by norm is at least this.
MIN_CLOSENESS_RATIO = 0.75
# That comparison needs this many rows.
MIN_ROWS = 20

N_POWER_ITERATIONS = 7  # more than usual, as sparse counts have a flat spectrum


def reason_for_cosine(X: Matrix, seed: int) -> str | None:
    """Return why the cosine suits this table better than Euclidean distance, or None if it does not."""
    is_wide = X.shape[1] >= MANY_COLUMNS
    if is_wide and _share_of_zeros(X) >= MOSTLY_ZEROS:
        return None if _has_dominant_columns(X) else "most entries are zero, as in counts of words or genes"
    if not is_wide and not _have_unit_norm(np.nan_to_num(dense(X[:SAMPLE_ROWS]))):
        return None
    sample = np.nan_to_num(dense(X[shuffled_rows(X, seed)[:SAMPLE_ROWS]]))
    if _have_unit_norm(sample):
        return "every row has length 1, as embeddings do"
    has_uneven_counts = _are_counts(sample) and _unevenness(sample.sum(axis=1)) >= UNEVEN_ROW_TOTALS
    has_rare_things = (
        _share_of_zeros(sample) >= SOME_ZEROS or _unevenness(sample.sum(axis=0)) >= UNEVEN_COLUMN_TOTALS
    )
    if has_uneven_counts and has_rare_things and not _has_dominant_columns(sample):
        return "the rows are counts with uneven totals"
    if _is_embedding(sample):
        return "the rows differ in length, and are alike by direction, as embeddings are"
    return None


def _share_of_zeros(X: Matrix) -> float:
    return 1 - (X.count_nonzero() if sparse.issparse(X) else np.count_nonzero(X)) / (X.shape[0] * X.shape[1])


def _has_dominant_columns(X: Matrix) -> bool:
    """Tell whether a few columns without zeros, such as an income beside indicators, dominate the rows."""
    sizes = abs(X if sparse.issparse(X) else np.nan_to_num(X))
    totals, is_full = sizes.sum(axis=0), (sizes > 0).mean(axis=0) > 0.99
    return bool(is_full.sum() < MANY_COLUMNS / 2 and totals[is_full].sum() > DOMINANT_SHARE * totals.sum())


def _have_unit_norm(rows: Array) -> bool:
    return rows.shape[1] > 3 and bool(np.allclose(np.linalg.norm(rows, axis=1), 1, atol=0.01))


def _are_counts(X: Matrix) -> bool:
    values = X.data if sparse.issparse(X) else X
    return bool((values >= 0).all() and values.any() and np.mean(values[values > 0] % 1 == 0) >= MOSTLY_WHOLE)


def _unevenness(sizes: Array) -> float:
    small, large = np.quantile(sizes, [0.1, 0.9])
    return large / small if small > 0 else np.inf


def _is_embedding(rows: Array) -> bool:
    """Tell whether the columns are signed and of one scale, and the rows' norms vary but do not matter.

    Norms vary too if a cluster lies at the origin, but its rows then have random directions.
    """
    spreads, norms = rows.std(axis=0), np.linalg.norm(rows, axis=1)
    is_signed = (rows < 0).mean() > 1 / 4
    have_similar_scales = spreads.max() <= MAX_STD_RATIO * spreads.min()
    if len(rows) < MIN_ROWS or not (is_signed and have_similar_scales and _unevenness(norms) >= UNEVEN_NORMS):
        return False
    unit_vectors = normalize(rows)
    closeness = np.sort(unit_vectors @ unit_vectors.T, axis=1)[:, -6:-1].mean(axis=1)
    smallest, *_, largest = np.array_split(closeness[np.argsort(norms)], 4)
    return bool(smallest.mean() >= MIN_CLOSENESS_RATIO * largest.mean())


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
