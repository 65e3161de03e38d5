"""What a search is fitted on, and how it is handed to estimators that we did not write."""

from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

import numpy as np
from scipy import sparse
from sklearn.base import clone

from matr._search.steps import Step
from matr._utils.anndata import is_anndata, matrix_of
from matr._utils.matrices import Array, Matrix, n_rows
from matr._utils.pipelines import Estimator, Params

Result = TypeVar("Result")


@dataclass(frozen=True)
class Data:
    """X with its fit parameters. What has been computed from X is cached, also for a nested search."""

    X: Matrix
    params: Params = field(default_factory=dict)
    coordinates: Array | None = None  # from which the neighbour graph of an AnnData was built
    cache: dict[object, Any] = field(default_factory=dict)

    def cached(self, key: object, compute: Callable[[], Result]) -> Result:
        if key not in self.cache:
            self.cache[key] = compute()
        return self.cache[key]

    def after(self, step: Step) -> tuple[Estimator, "Data"]:
        """Return the fitted step and its output. Equal steps are fitted only once."""
        return self.cached(step.key, lambda: self.fit_transform(step))

    def fit_transform(self, step: Step) -> tuple[Estimator, "Data"]:
        fitted = clone(step.estimator, safe=False)

        def output(X: Matrix, **params: object) -> Matrix:
            if hasattr(fitted, "fit_transform"):
                return fitted.fit_transform(X, None, **params)
            return fitted.fit(X, None, **params).transform(X)

        return fitted, Data(call_on_copy(output, self.X, step.params))

    def part(self, X: Matrix, items: Array) -> Self:
        """Return the data of a split, whose X has these `items`. Parameters with an entry for each follow."""
        n = n_rows(self.X)
        params = {
            name: take(value, items) if _length(value) == n else value for name, value in self.params.items()
        }
        coordinates = None if self.coordinates is None else self.coordinates[items]
        return replace(self, X=X, params=params, coordinates=coordinates, cache={})

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"cache": {}}  # a worker needs none of it


def call_on_copy(function: Callable[..., Result], X: Matrix, params: Params) -> Result:
    """Call a user's function, which may overwrite its input, as HDBSCAN does with distances."""
    params = {
        name: value.copy() if hasattr(value, "shape") and hasattr(value, "copy") else value
        for name, value in params.items()
    }
    if not is_anndata(X):
        return function(deepcopy(X), **params)
    # Most estimators need the matrix. One that wraps scanpy fails on it at once, for lack of an attribute.
    if X.X is not None:
        with suppress(AttributeError):
            return function(matrix_of(X).copy(), **params)
    return function(X.to_memory(copy=True), **params)


def take(X: Matrix, items: Array) -> Matrix:
    """Return some rows of an array, a table, a list or an AnnData."""
    if isinstance(X, list | tuple):
        return [X[item] for item in items]
    if hasattr(X, "iloc"):
        return X.iloc[items]
    if sparse.issparse(X):
        return X.tocsr()[items]
    return X[items] if hasattr(X, "shape") else np.asarray(X)[items]


def _length(value: object) -> int | None:
    shape = (len(value),) if isinstance(value, list | tuple) else getattr(value, "shape", ())
    return shape[0] if shape else None
