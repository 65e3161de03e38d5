"""Samples of rows on which a question is decided, so that neither their order nor their repeats matter."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import sparse

from matr._utils.matrices import Array, Matrix

SAMPLE_ROWS = 2_000  # enough to decide a question about a table, where all its rows would be slow
# The copies of so few distinct rows are evidence of clusters, if each has so many on average.
MAX_DISTINCT_ROWS, MIN_DUPLICATES = 20, 5


def subsample(values: Array, size: int = SAMPLE_ROWS) -> Array:
    """Return at most `size` of the values. Their positions are scattered, as the values may be sorted."""
    if len(values) <= size:
        return values
    return values[np.sort(np.random.default_rng(0).choice(len(values), size, replace=False))]


def shuffled_rows(X: Matrix, seed: int, with_duplicates: bool = False) -> Array:
    """Return row indices in a random order that does not depend on the input's; by default, no duplicates."""
    rng = np.random.default_rng(seed)
    keys = row_keys(X, rng)
    return rng.permutation(np.argsort(keys) if with_duplicates else np.unique(keys, return_index=True)[1])


def row_keys(X: Matrix, rng: np.random.Generator) -> Array:
    """Return a random projection, in which only equal rows are equal. π stands for a missing value."""
    direction = rng.standard_normal(X.shape[1])
    # The rounding in BLAS can depend on a row's position in the matrix; in these products it cannot.
    return (
        X @ direction if sparse.issparse(X) else np.einsum("ij,j->i", np.nan_to_num(X, nan=np.pi), direction)
    )


def are_few(counts: Array) -> bool:
    """Tell whether the distinct rows that occur `counts` times are few, and have many copies each."""
    return len(counts) <= min(MAX_DISTINCT_ROWS, counts.sum() / MIN_DUPLICATES)


def n_copies(counts: Array) -> int:
    """Return how often a table is repeated whole, from the `counts` of its distinct rows."""
    return 1 if are_few(counts) else int(np.gcd.reduce(counts))


def one_copy(columns: Iterable[Array], n_rows: int) -> Array:
    """Return the rows of one copy of a table. If it was pasted in twice, it holds no more evidence."""
    groups, counts = np.zeros(n_rows, np.int64), np.array([n_rows])
    for column in columns:
        groups = pd.factorize(groups * (n_rows + 1) + pd.factorize(column)[0])[0]
        if np.gcd.reduce(counts := np.bincount(groups)) == 1:
            return np.arange(n_rows)
    return np.flatnonzero(pd.Series(groups).groupby(groups).cumcount() < counts[groups] // n_copies(counts))
