"""Building and fitting the candidates that MATR and MATR-CV choose among."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from sklearn.base import clone
from sklearn.model_selection import ParameterGrid
from sklearn.pipeline import Pipeline
from sklearn.utils import get_tags
from tqdm import tqdm

from matr._matrices import Array, Matrix

Params = dict[str, Any]  # one setting of an estimator


@dataclass
class Fit:
    """A candidate after fitting: its labels, or the error that it raised."""

    estimator: Any
    labels: Array | None = None
    error: Exception | None = None

    def labels_or_raise(self) -> Array:
        if self.error is not None:
            raise self.error
        return np.asarray(self.labels)


def final_step(estimator: Any) -> Any:
    return final_step(estimator[-1]) if isinstance(estimator, Pipeline) else estimator


def size_parameter(estimator: Any) -> str | None:
    """The name of the parameter that sets the number of clusters, if there is one."""
    if isinstance(estimator, Pipeline):
        name = size_parameter(estimator[-1])
        return name and f"{estimator.steps[-1][0]}__{name}"
    params = estimator.get_params(deep=False)
    return next((name for name in ("n_clusters", "n_components") if name in params), None)


def takes_square_matrix(estimator: Any) -> bool:
    return estimator is not None and get_tags(estimator).input_tags.pairwise


def expand_grid(param_grid: Any) -> list[dict[str, Any]]:
    """Every combination in a grid or a list of grids; ranges are allowed as values."""
    grids = param_grid if isinstance(param_grid, list | tuple) else [param_grid or {}]
    grids = [{key: list(v) if isinstance(v, range) else v for key, v in grid.items()} for grid in grids]
    if not (combinations := list(ParameterGrid(grids))):
        raise ValueError("param_grid has no candidates")
    return combinations


def configure(estimator: Any, params: dict[str, Any], n_clusters: int | None, seed: int | None) -> Any:
    """A fresh copy with `params` set. The key "estimator" swaps the estimator itself."""
    params = clone(params, safe=False)
    estimator = params.pop("estimator", estimator)
    if estimator is None:
        raise ValueError("no estimator: pass one, or name one under the key 'estimator' in each grid")
    estimator = clone(estimator)
    if n_clusters is not None and (name := size_parameter(estimator)):
        estimator.set_params(**{name: n_clusters})
    estimator.set_params(**params)
    unseeded = [k for k, v in estimator.get_params().items() if k.endswith("random_state") and v is None]
    return estimator.set_params(**dict.fromkeys(unseeded, seed))


def fit_all(estimators: list[Any], X: Matrix, n_jobs: int | None = None) -> Iterator[Fit]:
    """Fit each estimator, lazily and in order. The list is emptied, so that losers can be freed.

    Neighbours of one class that has ``prepare`` share its work (a warm start, an eigendecomposition)
    and are fitted in turn, so that no result depends on `n_jobs`.
    """
    groups = [list(g) for _, g in groupby(estimators, lambda e: hasattr(e, "prepare") and type(e))]
    estimators.clear()
    for group in groups:
        if hasattr(group[0], "prepare"):
            shared = group[0].prepare(X, group)
            while group:
                yield _fit(group.pop(0), X, shared)
        else:
            jobs = (delayed(_fit)(group.pop(0), X) for _ in range(len(group)))
            yield from Parallel(n_jobs, return_as="generator")(jobs)


def _fit(estimator: Any, X: Matrix, shared: Any = None) -> Fit:
    try:
        labels = estimator.fit_predict(X) if shared is None else estimator.fit_prepared(shared).labels_
    except Exception as error:  # any clusterer may fail on some setting; the caller reports it
        return Fit(estimator, error=error)
    return Fit(estimator, np.asarray(labels))


def progress(total: int | None, name: str, verbose: bool) -> Any:
    return tqdm(total=total, desc=name, unit="fit", leave=False, disable=not verbose)
