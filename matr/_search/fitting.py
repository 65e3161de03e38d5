"""Building and fitting the candidates that MATR and MATR-CV choose among."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import accumulate, chain, groupby
from typing import Any, Protocol, runtime_checkable

import numpy as np
from sklearn.base import ClusterMixin, clone
from sklearn.model_selection import ParameterGrid
from sklearn.utils.parallel import Parallel, delayed

from matr._search.data import Data, call_on_copy
from matr._search.steps import Step, steps_of, with_steps
from matr._utils.anndata import is_anndata, matrix_of
from matr._utils.matrices import Array, Matrix
from matr._utils.pipelines import Clusterer, Estimator, Grid, Params, n_clusters_parameter


class TakesData(ClusterMixin):
    """A clusterer that can be fitted on a `Data`, and so shares its cache: a nested search."""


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

    @property
    def n_clusters(self) -> int:
        """The number of clusters found, without noise."""
        return 0 if self.labels is None else len(np.unique(self.labels[self.labels >= 0]))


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
    copy: Clusterer = clone(estimator)
    copy.set_params(**params)
    if n_clusters is not None and (name := n_clusters_parameter(copy)) and name not in params:
        # AgglomerativeClustering rejects n_clusters when distance_threshold is set.
        threshold = copy.get_params().get(name.removesuffix("n_clusters") + "distance_threshold")
        copy.set_params(**{name: n_clusters if threshold is None else None})
    unseeded = [k for k, v in copy.get_params().items() if k.endswith("random_state") and v is None]
    copy.set_params(**dict.fromkeys(unseeded, seed))
    return copy


def fit_all(estimators: list[Clusterer], X: Matrix | Data, n_jobs: int | None = None) -> Iterator[Fit]:
    """Fit each estimator, lazily and in order. The list is emptied, so that rejected fits can be freed."""
    data = X if isinstance(X, Data) else Data(X)

    def sharing_class(estimator: Clusterer) -> type | None:
        return type(estimator) if isinstance(estimator, Sharing) and not data.params else None

    groups = [(bool(shares), list(group)) for shares, group in groupby(estimators, sharing_class)]
    estimators.clear()
    for shares, group in groups:
        yield from _fit_sharing(group, data.X, n_jobs) if shares else _fit_separately(group, data, n_jobs)


def fit_one(estimator: Clusterer, data: Data) -> Fit:
    """Fit an estimator whole, so that it gives its own warnings."""
    return next(_fit_separately([estimator], data, n_jobs=1))


def _fit_sharing(group: list[Any], X: Matrix, n_jobs: int | None) -> Iterator[Fit]:
    """Fit estimators of one class that share work, such as a warm start or an eigendecomposition.

    They are fitted in turn, so that no result depends on `n_jobs`. If what they share is ``read_only``, the
    order cannot matter, and they are fitted in threads.
    """
    X = matrix_of(X) if is_anndata(X) else X
    try:
        shared = group[0].prepare(X, group)
    except Exception as error:  # one setting may be at fault, so each is then fitted alone
        if len(group) == 1:
            yield Fit(group.pop(), error=error)
        shared = None
    if getattr(shared, "read_only", False):
        jobs = (delayed(_fit_prepared)(group.pop(0), X, shared) for _ in range(len(group)))
        yield from Parallel(n_jobs, require="sharedmem", return_as="generator")(jobs)
    while group:
        yield _fit_prepared(group.pop(0), X, shared)


def _fit_prepared(estimator: Any, X: Matrix, shared: object) -> Fit:
    try:
        labels = estimator.fit_predict(X) if shared is None else estimator.fit_prepared(shared).labels_
    except Exception as error:  # any clusterer may fail on some setting; the caller reports it
        return Fit(estimator, error=error)
    return Fit(estimator, np.asarray(labels))


def _fit_separately(group: list[Clusterer], data: Data, n_jobs: int | None) -> Iterator[Fit]:
    """Fit the leading steps that several pipelines have in common once, and the rest of each in a job."""
    all_steps = [steps_of(candidate, data.params) for candidate in group]
    prefixes = [list(accumulate((step.key,) for step in steps[:-1])) for steps in all_steps]
    n_users = Counter(chain.from_iterable(prefixes))
    shared_steps, jobs = [], []
    for steps, own_prefixes in zip(all_steps, prefixes, strict=True):
        n_shared = sum(n_users[prefix] >= min(2, len(group)) for prefix in own_prefixes)
        fitted, output = [], data
        with suppress(Exception):  # the job then meets the error again, and reports it
            for step in steps[:n_shared]:
                transformer, output = output.after(step)
                fitted.append(transformer)
        shared_steps.append(fitted)
        jobs.append(delayed(_fit_steps)(steps[len(fitted) :], output))
    for fitted, outcome in zip(shared_steps, Parallel(n_jobs, return_as="generator")(jobs), strict=True):
        if isinstance(outcome, Exception):
            yield Fit(group.pop(0), error=outcome)
        else:
            yield Fit(with_steps(group.pop(0), chain(fitted, outcome[0])), outcome[1])


def _fit_steps(steps: list[Step], data: Data) -> tuple[list[Estimator], Array] | Exception:
    """Return fitted copies of the steps, and the labels; or the error."""
    try:
        fitted = []
        for step in steps[:-1]:
            transformer, data = data.fit_transform(step)
            fitted.append(transformer)
        clusterer, params = clone(steps[-1].estimator), steps[-1].params
        if not hasattr(clusterer, "fit_predict"):
            raise ValueError(f"{type(clusterer).__name__} has no fit_predict, so it cannot cluster the rows")
        if isinstance(clusterer, TakesData):
            labels = clusterer.fit_predict(replace(data, params=params))
        else:
            labels = call_on_copy(clusterer.fit_predict, data.X, params)
    except Exception as error:  # any clusterer may fail on some setting; the caller reports it
        return error
    return [*fitted, clusterer], np.asarray(labels)
