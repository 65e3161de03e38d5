"""What MATR and MATR-CV share as scikit-learn meta-estimators."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from copy import deepcopy
from dataclasses import replace
from typing import Any

import pandas as pd
from sklearn import get_config
from sklearn.base import BaseEstimator, MetaEstimatorMixin
from sklearn.pipeline import Pipeline
from sklearn.utils import Tags, get_tags
from sklearn.utils.metadata_routing import MetadataRouter, process_routing
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted

from matr._search.data import Data, call_on_copy
from matr._search.fitting import TakesData, configure, expand_grid
from matr._search.steps import router
from matr._utils.anndata import coordinates_of, is_anndata, matrix_of
from matr._utils.matrices import Array, Matrix
from matr._utils.pickles import State, split_version, with_version
from matr._utils.pipelines import Clusterer, Estimator, Grid, InputKind, Params, all_steps, input_kind
from matr.clusterers._networks import as_adjacency, is_graph_object


def fitted_clusterer(estimator: Clusterer) -> Clusterer:
    """Return the clusterer inside a fitted pipeline or search."""
    if isinstance(estimator, Pipeline):
        return fitted_clusterer(estimator[-1])
    return fitted_clusterer(estimator.best_estimator_) if isinstance(estimator, Search) else estimator


def results_table(grid: list[Params], rows: Sequence[Mapping[str, object]]) -> pd.DataFrame:
    names = dict.fromkeys(name for params in grid for name in params)
    settings = {f"param_{name}": [params.get(name) for params in grid] for name in names}
    return pd.concat([pd.DataFrame({"params": grid, **settings}), pd.DataFrame(rows)], axis=1)


def _best_estimator_has(method: str) -> Callable[["Search"], bool]:
    def check(search: "Search") -> bool:
        if not getattr(search, "refit", True):
            raise AttributeError(f"{method} needs refit=True")
        estimator = search.best_estimator_ if hasattr(search, "best_estimator_") else first_candidate(search)
        getattr(estimator, method)  # raises the AttributeError that `available_if` expects
        return True

    return check


class Search(MetaEstimatorMixin, TakesData, BaseEstimator):
    """Delegates predictions to the best estimator, and copies its candidates' scikit-learn input tags."""

    estimator: Clusterer | None
    param_grid: Grid | None
    default_estimator: Clusterer | None = None

    @available_if(_best_estimator_has("predict"))
    def predict(self, X: Matrix) -> Array:
        """Assign new items to clusters. Available if the best estimator has ``predict``.

        Parameters
        ----------
        X : array-like of shape (n, n_features)
            New items, in the form that the best estimator takes.

        Returns
        -------
        ndarray of shape (n,)
            The cluster of each item.
        """
        check_is_fitted(self, "best_estimator_")
        return call_on_copy(self.best_estimator_.predict, X, {})

    @available_if(_best_estimator_has("predict_proba"))
    def predict_proba(self, X: Matrix) -> Array:
        """Estimate cluster probabilities of new items. Available if the best estimator can.

        Parameters
        ----------
        X : array-like of shape (n, n_features)
            New items, in the form that the best estimator takes.

        Returns
        -------
        ndarray of shape (n, n_clusters)
            The probability of each cluster for each item.
        """
        check_is_fitted(self, "best_estimator_")
        return call_on_copy(self.best_estimator_.predict_proba, X, {})

    @property
    def memberships_(self) -> Array:
        """The best estimator's soft memberships, if it has any."""
        return fitted_clusterer(self).memberships_  # type: ignore[attr-defined]

    def get_metadata_routing(self) -> MetadataRouter:
        """Say how metadata such as ``sample_weight`` is routed, if scikit-learn's routing is enabled.

        Returns
        -------
        MetadataRouter
            It passes on whatever the candidates request.
        """
        return router(
            self, [configure(base_estimator(self), p, None, None) for p in expand_grid(self.param_grid)]
        )

    def __sklearn_tags__(self) -> Tags:
        tags, wrapped = super().__sklearn_tags__(), first_candidate(self)
        if hasattr(wrapped, "__sklearn_tags__"):
            inner = get_tags(wrapped)
            tags.input_tags, tags.non_deterministic = deepcopy(inner.input_tags), inner.non_deterministic
        tags.input_tags.pairwise = input_kind(wrapped) != "rows"
        return tags

    def __getstate__(self) -> State:
        return with_version(super().__getstate__())

    def __setstate__(self, state: State) -> None:
        super().__setstate__(split_version(state)[1])

    def _read(self, X: Matrix | Data, params: Params, kind: InputKind) -> Data:
        """Return the input in the form that candidates of this `kind` are fitted on."""
        data = X if isinstance(X, Data) else Data(X, params)
        if data.params and get_config()["enable_metadata_routing"]:
            process_routing(self, "fit", **data.params)  # refuses what no candidate has requested
        X, coordinates = data.X, data.coordinates
        if is_anndata(X):
            coordinates = coordinates_of(X)
            if kind == "distances":
                X = X.obsp["distances"] if "distances" in X.obsp else matrix_of(X)
        if kind == "network" or is_graph_object(X):
            coordinates = getattr(X, "coordinates", None) if is_graph_object(X) else coordinates
            X = as_adjacency(self, X)
        return replace(data, X=X, coordinates=coordinates)

    @contextmanager
    def _fresh_fit(self) -> Iterator[None]:
        """Keep nothing from an earlier fit, and nothing from one that fails."""
        self._forget()
        try:
            yield
        except BaseException:
            self._forget()
            raise

    def _forget(self) -> None:
        for name in [name for name in vars(self) if name.endswith("_") and not name.startswith("_")]:
            delattr(self, name)


def base_estimator(search: Search) -> Any:
    """Return the estimator from which the candidates are made."""
    return search.default_estimator if search.estimator is None else search.estimator


def first_candidate(search: Search) -> Clusterer | None:
    """Return the candidate that represents all of them until the search is fitted."""
    with suppress(ValueError, TypeError, AttributeError):  # `fit` says what is wrong with the grid
        return configure(base_estimator(search), expand_grid(search.param_grid)[0], None, None)
    return search.estimator


@all_steps.register
def _steps_of_a_search(search: Search) -> list[Estimator]:
    return all_steps(first_candidate(search))
