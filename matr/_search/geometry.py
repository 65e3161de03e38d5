"""Turning whatever a clusterer takes into numbers, among which Euclidean distance follows its metric."""

import warnings
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist
from sklearn.cluster import AgglomerativeClustering
from sklearn.decomposition import TruncatedSVD
from sklearn.metrics import pairwise_distances
from sklearn.preprocessing import normalize
from sklearn.utils import check_array

from matr._ensemble.classical_scaling import TOLERANCE, fit_scaling
from matr._ensemble.latent_classes import EncodedRows
from matr._ensemble.numeric_candidates import LOW_DIMENSION
from matr._ensemble.sample import MAX_COLUMNS
from matr._search.data import take
from matr._utils.anndata import is_anndata, matrix_of
from matr._utils.matrices import Array, Matrix, dense, is_square, n_rows
from matr._utils.pipelines import Estimator, Params
from matr._utils.warnings import SearchWarning

N_LANDMARKS = 500  # in classical scaling, all other items are placed by their distances to these
MAX_VALUES = 100  # of a categorical column; rarer ones count as missing
SAME_AS_EUCLIDEAN = "None", "l2", "nan_euclidean", "precomputed"
NORMS = "manhattan", "cityblock", "l1", "chebyshev", "minkowski"
METRICS_OF_KERNELS = {"cosine": "cosine", "laplacian": "manhattan"}


@dataclass(frozen=True)
class Metric:
    """How an estimator compares rows: a name or a function, and its arguments."""

    name: Any = "euclidean"
    params: Params = field(default_factory=dict)
    takes_matrix: bool = False  # whether a function maps all rows to their distances, and not two rows to one

    @classmethod
    def of(cls, estimator: Estimator) -> Self:
        name = getattr(estimator, "metric", METRICS_OF_KERNELS.get(str(getattr(estimator, "affinity", ""))))
        params = dict(getattr(estimator, "metric_params", None) or {})
        if str(name) == "minkowski":
            params.setdefault("p", getattr(estimator, "p", None) or 2)
        if str(name) in SAME_AS_EUCLIDEAN or (str(name), params) == ("minkowski", {"p": 2}):
            return cls()
        return cls(name, params, takes_matrix=isinstance(estimator, AgglomerativeClustering))

    @property
    def is_euclidean(self) -> bool:
        return self.name in ("euclidean", "sqeuclidean")

    def distances(self, first: Matrix, second: Matrix) -> Array:
        if callable(self.name) and self.takes_matrix:
            return self.name(np.concatenate([first, second]))[: len(first), len(first) :]
        if callable(self.name) and not sparse.issparse(first):  # it may compare series or texts
            first, second = (
                items if isinstance(items, list) else np.asarray(items) for items in (first, second)
            )
            return np.array([[self.name(a, b, **self.params) for b in second] for a in first], dtype=float)
        if self.name in ("seuclidean", "mahalanobis"):  # only scipy estimates their variances itself
            return cdist(dense(first), dense(second), self.name, **self.params)
        return pairwise_distances(first, second, metric=self.name, **self.params)


def encode(X: Matrix, as_categories: bool = False) -> tuple[Matrix, list[int]]:
    """Return a row of numbers for each item, and how many values each of the last, categorical columns has.

    A series is flattened, and a column that is not numeric becomes codes. Missing numbers are NaN.
    """
    X = matrix_of(X) if is_anndata(X) else X
    if sparse.issparse(X):
        return check_array(X, accept_sparse="csr", dtype=np.float64), []
    if not isinstance(X, pd.DataFrame):
        X = np.asarray(X)
        X = X.reshape(len(X), -1) if X.ndim and X.size else X
        if X.dtype.kind not in "OUS" and not as_categories:
            return check_array(X, dtype=np.float64, ensure_all_finite=False), []
    numbers, codes, n_values = [], [], []
    for _, column in pd.DataFrame(X).items():
        if not as_categories and (values := _as_floats(column)) is not None:
            numbers.append(values)
        elif len(repeated := column.value_counts().loc[lambda counts: counts > 1].index[:MAX_VALUES]):
            codes.append(repeated.get_indexer(column))
            n_values.append(len(repeated))
    if not numbers + codes:
        raise ValueError(
            "the rows cannot be compared, as they have no numbers and no value occurs twice; put the step "
            "that turns them into numbers before the clusterer in a Pipeline"
        )
    return np.column_stack(numbers + codes).astype(np.float64), n_values


def _as_floats(column: pd.Series) -> Array | None:
    if isinstance(column.dtype, pd.CategoricalDtype) and column.cat.categories.dtype.kind not in "iuf":
        return None
    try:
        return column.to_numpy(np.float64, na_value=np.nan)
    except (TypeError, ValueError):
        return None


def filled(rows: Matrix) -> Matrix:
    """Return the rows with each missing or infinite number replaced by the median of its column."""
    if sparse.issparse(rows) or (is_finite := np.isfinite(rows)).all():
        return rows
    medians = np.ma.median(np.ma.masked_invalid(rows), axis=0).filled(0)
    return np.where(is_finite, rows, medians)


def as_numbers(X: Matrix, as_categories: bool = False) -> Matrix:
    """Return a finite matrix, dense or sparse, with the categories one-hot encoded."""
    rows, n_values = encode(X, as_categories)
    return EncodedRows.of(filled(rows), n_values).coordinates() if n_values else filled(rows)


def embed(X: Matrix, metric: Metric, seed: int) -> Matrix:
    """Return a row for each item, such that their Euclidean distances follow the `metric`."""
    if metric.is_euclidean or metric.name == "hamming":
        return as_numbers(X, as_categories=metric.name == "hamming")
    if metric.name == "cosine":
        return normalize(as_numbers(X))
    if metric.name == "correlation":
        rows = dense(as_numbers(X))
        return normalize(rows - rows.mean(axis=1, keepdims=True))
    items = X if callable(metric.name) and not is_anndata(X) else as_numbers(X)
    # In so few dimensions these metrics differ less from the Euclidean than classical scaling would.
    if metric.name in NORMS and items.shape[1] <= LOW_DIMENSION and "w" not in metric.params:
        return items
    landmarks = np.random.default_rng(seed).permutation(n_rows(items))[:N_LANDMARKS]
    try:
        lengths = metric.distances(items, take(items, landmarks))
    except (TypeError, ValueError):
        message = f"matr cannot compute the metric {metric.name!r}, so it scores by Euclidean distance; "
        warnings.warn(
            SearchWarning(message + "give the clusterer precomputed distances instead"), stacklevel=2
        )
        return as_numbers(X)
    return _placed(lengths, lengths[landmarks], seed)


def embed_distances(distances: Matrix, items: Array, seed: int) -> Array:
    """Return coordinates of the `items` that keep the distances. Those not stored are shortest paths."""
    distances = check_array(distances, accept_sparse="csr", ensure_all_finite=False)
    if not is_square(distances):
        raise ValueError(
            f"the estimator takes a square matrix of distances, but X has shape {distances.shape}"
        )
    if distances.min() < -TOLERANCE * distances.max():
        raise ValueError("the estimator takes a square matrix of distances, but X has negative values")
    landmarks = np.random.default_rng(seed).permutation(len(items))[:N_LANDMARKS]
    if sparse.issparse(distances):
        batches = np.array_split(items[landmarks], min(10, len(landmarks)))  # to limit the memory
        paths = [shortest_path(abs(distances), directed=False, indices=each)[:, items] for each in batches]
        lengths = np.concatenate(paths).T
    else:
        lengths = distances[np.ix_(items, items[landmarks])]
    return _placed(lengths, lengths[landmarks], seed)


def _placed(lengths: Array, among_landmarks: Array, seed: int) -> Array:
    """Place items by their `lengths` to the landmarks. An unknown length counts as twice the longest."""
    longest = float(lengths[np.isfinite(lengths)].max(initial=0)) or 1
    lengths, among = (
        np.where(np.isfinite(each), each.astype(np.float64) / longest, 2).clip(min=0)
        for each in (lengths, among_landmarks)
    )
    power, centre, axes = fit_scaling((among + among.T) / 2, seed)
    return ((centre - lengths**power) @ axes / 2).round(8) if axes.size else np.zeros((len(lengths), 1))


def are_similarities(matrix: Matrix) -> bool:
    """Tell similarities, such as a kernel or minus a distance, from the adjacency matrix of a network.

    Most pairs have one. Some are negative, or else each item is most similar to itself.
    """
    n = matrix.shape[0]
    if (matrix.count_nonzero() if sparse.issparse(matrix) else np.count_nonzero(matrix)) <= n * n / 2:
        return False
    return bool(
        matrix.min() < 0 or (matrix.diagonal() >= (1 - TOLERANCE) * dense(matrix.max(axis=1)).ravel()).all()
    )


def dissimilarities(similarities: Matrix) -> Array:
    """Return sᵢᵢ + sⱼⱼ − 2sᵢⱼ, which for a kernel is the squared distance in its feature space."""
    similarities = dense(similarities)
    if similarities.min() >= 0:  # a kernel that decays exponentially would put all far pairs equally far
        similarities = np.log(similarities.clip(min=similarities[similarities > 0].min()))
    own = similarities.max(axis=1)  # the diagonal may hold something else, such as preferences
    differences = own[:, None] + own - 2 * similarities
    np.fill_diagonal(differences, 0)
    return differences


def as_points(rows: Matrix, seed: int) -> Array:
    """Return dense rows, with many sparse columns reduced by a truncated SVD."""
    if sparse.issparse(rows) and min(rows.shape) > MAX_COLUMNS:
        # Equal rows must stay equal, which only `transform` ensures.
        rows = TruncatedSVD(MAX_COLUMNS, random_state=seed).fit(rows).transform(rows)
    return dense(rows)
