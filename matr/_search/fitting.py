"""Building and fitting the candidates that MATR and MATR-CV choose among."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Protocol, runtime_checkable

import numpy as np
from joblib import Parallel, delayed
from sklearn.base import clone
from sklearn.model_selection import ParameterGrid

from matr._matrices import Array, Matrix
from matr._pipelines import Clusterer, Grid, Params, n_clusters_parameter


class Fitted(Protocol):
    """A clusterer after `fit`."""

    labels_: Array


@runtime_checkable
class Sharing(Protocol):
    """A clusterer whose candidates can share work; see clusterers/_base.py."""

    def prepare(self, X: Matrix, candidates: Sequence[object]) -> object: ...

    def fit_prepared(self, shared: object) -> Fitted: ...


@dataclass
class Fit:
    """A candidate after fitting: its labels, and the error if it could not be fitted or scored."""

    estimator: Clusterer
    labels: Array | None = None
    error: Exception | None = None

    def labels_or_raise(self) -> Array:
        if self.error is not None:
            raise self.error
        return np.asarray(self.labels)


def expand_grid(param_grid: Grid | None) -> list[Params]:
    """Return every combination in a grid or a list of grids; ranges are allowed as values."""
    grids = param_grid if isinstance(param_grid, Sequence) else [param_grid or {}]
    grids = [{key: list(v) if isinstance(v, range) else v for key, v in grid.items()} for grid in grids]
    if not (combinations := list(ParameterGrid(grids))):
        raise ValueError("param_grid has no candidates")
    return combinations


def configure(
    estimator: Clusterer | None, params: Params, n_clusters: int | None, seed: int | None
) -> Clusterer:
    """Return a fresh copy with `params` set. The key "estimator" swaps the estimator itself."""
    params = clone(params, safe=False)
    estimator = params.pop("estimator", estimator)
    if estimator is None:
        raise ValueError("no estimator: pass one, or name one under the key 'estimator' in each grid")
    copy: Clusterer = clone(estimator).set_params(**params)
    if n_clusters is not None and (name := n_clusters_parameter(copy)) and name not in params:
        # AgglomerativeClustering rejects n_clusters when distance_threshold is set.
        threshold = copy.get_params().get(name.removesuffix("n_clusters") + "distance_threshold")
        copy.set_params(**{name: n_clusters if threshold is None else None})
    unseeded = [k for k, v in copy.get_params().items() if k.endswith("random_state") and v is None]
    return copy.set_params(**dict.fromkeys(unseeded, seed))


def fit_all(estimators: list[Clusterer], X: Matrix, n_jobs: int | None = None) -> Iterator[Fit]:
    """Fit each estimator, lazily and in order. The list is emptied, so that rejected fits can be freed.

    Consecutive estimators of a class that has ``prepare`` share work (a warm start, an eigendecomposition)
    and are fitted in turn, so that no result depends on `n_jobs`. If what they share is
    ``read_only``, the order cannot matter, and they are fitted in threads.
    """
    groups = [list(group) for _, group in groupby(estimators, _sharing_class)]
    estimators.clear()
    for group in groups:
        if isinstance(group[0], Sharing):
            try:
                shared = group[0].prepare(X, group)
            except Exception as error:  # one setting may be at fault, so each is then fitted alone
                if len(group) == 1:
                    yield Fit(group.pop(), error=error)
                shared = None
            if getattr(shared, "read_only", False):
                jobs = (delayed(_fit)(group.pop(0), X, shared) for _ in range(len(group)))
                yield from Parallel(n_jobs, require="sharedmem", return_as="generator")(jobs)
            while group:
                yield _fit(group.pop(0), X, shared)
        else:
            jobs = (delayed(_fit)(group.pop(0), X) for _ in range(len(group)))
            yield from Parallel(n_jobs, return_as="generator")(jobs)


def _sharing_class(estimator: Clusterer) -> type | None:
    return type(estimator) if isinstance(estimator, Sharing) else None


def _fit(estimator: Clusterer, X: Matrix, shared: object = None) -> Fit:
    try:
        if shared is not None and isinstance(estimator, Sharing):
            labels = estimator.fit_prepared(shared).labels_
        else:
            labels = estimator.fit_predict(X)
    except Exception as error:  # any clusterer may fail on some setting; the caller reports it
        return Fit(estimator, error=error)
    return Fit(estimator, np.asarray(labels))
