"""Looking inside an estimator, which may be a clusterer wrapped in pipelines and searches."""

from collections.abc import Mapping, Sequence
from functools import singledispatch
from typing import Any, Literal, Protocol, Self, TypeAlias

import joblib
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import Pipeline
from sklearn.utils import get_tags

from matr._utils.matrices import Array, Matrix

Estimator: TypeAlias = Any  # a clusterer, a transformer, a Pipeline or a search
InputKind = Literal["rows", "network", "distances"]
Params = dict[str, Any]  # one setting of an estimator
Grid = Mapping[str, Any] | Sequence[Mapping[str, Any]]  # the values to try, as for GridSearchCV


class Clusterer(Protocol):
    """What matr needs of a scikit-learn clusterer."""

    def fit_predict(self, X: Matrix) -> Array: ...

    def get_params(self, deep: bool = True) -> Params: ...

    def set_params(self, **params: object) -> Self: ...


@singledispatch
def all_steps(estimator: Estimator) -> list[Estimator]:
    """Return the steps in order, with the clusterer last. _search/base.py registers the case of a search."""
    if isinstance(estimator, Pipeline):
        return [inner for _, step in estimator.steps for inner in all_steps(step)]
    return [estimator]


def preprocessing(estimator: Estimator) -> list[Estimator]:
    return [step for step in all_steps(estimator)[:-1] if step not in (None, "passthrough")]


def final_step(estimator: Estimator) -> Estimator:
    return all_steps(estimator)[-1]


def is_soft(estimator: Estimator) -> bool:
    return getattr(final_step(estimator), "soft", False)


def input_kind(estimator: Estimator) -> InputKind:
    """Return the kind of input that the first step takes. A kernel counts as a network."""
    step = [*preprocessing(estimator), final_step(estimator)][0]
    metric, affinity = (str(getattr(step, name, None)) for name in ("metric", "affinity"))
    if metric == "precomputed" or affinity == "precomputed_nearest_neighbors":
        return "distances"
    return "network" if hasattr(step, "__sklearn_tags__") and get_tags(step).input_tags.pairwise else "rows"


def named_clusterer(estimator: Estimator) -> tuple[str, Estimator]:
    """Return the prefix of the parameters of a pipeline's last step, and that step."""
    if not isinstance(estimator, Pipeline):
        return "", estimator
    prefix, clusterer = named_clusterer(estimator[-1])
    return f"{estimator.steps[-1][0]}__{prefix}", clusterer


def n_clusters_parameter(estimator: Clusterer) -> str | None:
    """Return the name of the parameter that sets the number of clusters, if there is one."""
    prefix, clusterer = named_clusterer(estimator)
    params = clusterer.get_params(deep=False) if hasattr(clusterer, "get_params") else {}
    name = next((name for name in ("n_clusters", "n_components") if name in params), None)
    if name and hasattr(params[name], "get_params"):  # Birch takes a clusterer in place of the number
        inner = n_clusters_parameter(params[name])
        name = inner and f"{name}__{inner}"
    return name and prefix + name


def signature(value: object) -> object:
    """Return a key that is equal for unfitted estimators, or lists of them, with equal parameters."""
    if isinstance(value, FrozenEstimator):  # its fit matters too, and its clones are the same object
        return id(value)
    if hasattr(value, "get_params") and not isinstance(value, type):
        return type(value), signature(sorted(value.get_params(deep=False).items()))
    if isinstance(value, list | tuple):
        return tuple(map(signature, value))
    try:
        return joblib.hash(value)
    except Exception:  # a lambda cannot be pickled, but clones share it, and its repr has its address
        return repr(value)
