"""Checks of a study's data and methods that import its code and generate a data set.

The data and each method are given as a *call*: a ``_target_`` with its arguments. These checks take seconds,
so `Preset.check` runs them only for calls that are not yet known to work. An error is raised as a `BadKey`,
and warnings are returned as a list of `BadKey`. An argument `key` is the call's path in the config.
"""

import inspect
import shutil
import warnings
from functools import partial
from typing import Any

import numpy as np
from hydra.errors import InstantiationException
from scipy import sparse

from matr._utils.pipelines import Clusterer, n_clusters_parameter
from matr.datasets._dataset import ArgumentError, Dataset
from matr.experiments.calls import Call, command_words
from matr.experiments.config import tree
from matr.experiments.config.errors import BadKey, KeyPath, dotted, one_line, suggest
from matr.experiments.config.schema import Method
from matr.experiments.config.signatures import check_argument, check_call
from matr.experiments.config.targets import NotADataset, bind_call, make_data, stated_n_clusters
from matr.experiments.recipes import external
from matr.experiments.recipes.peers import at_both_scalings, igraph_communities
from matr.experiments.recipes.plug_in import choose_n_clusters, choose_parameter
from matr.experiments.recipes.selection import cross_validate
from matr.experiments.recipes.tuning import scan
from matr.tune import MATR


def check_data(config: Call, seed: int, key: KeyPath) -> tuple[str, list[BadKey]]:
    """Generate one data set, so that the generator validates its own arguments.

    Return the kind of the data, "graph" or "points", and the warnings.
    """
    if "_target_" not in config:
        raise BadKey((*key, "_target_"), "is missing; name a file of configs/data under `defaults`")
    check_call(config, key, "data")
    try:
        with warnings.catch_warnings(record=True, action="ignore") as caught:
            warnings.simplefilter("always", UserWarning)
            data = make_data(config, seed)
        problems = [BadKey(key, one_line(warning.message)) for warning in caught]
        if not config["_target_"].startswith("matr.") and (problem := _seeding_problem(config, seed, data)):
            problems.append(BadKey((*key, "_target_"), problem))
        return "graph" if sparse.issparse(data.X) else "points", problems
    except ArgumentError as error:
        raise BadKey((*key, error.argument), error.problem) from None
    except NotADataset as error:
        raise BadKey((*key, "_target_"), str(error)) from None
    except (ValueError, OSError) as error:
        raise BadKey(key, one_line(error)) from None
    except Exception as error:  # the user's code can raise anything
        raise BadKey(key, f"{config['_target_']} raised {type(error).__name__}: {one_line(error)}") from None


def _seeding_problem(config: Call, seed: int, data: Dataset) -> str | None:
    """Return a warning if a user's data function does not follow the run's seed, and None if it does."""
    parameters = inspect.signature(bind_call(config)).parameters
    if "random_state" not in parameters and "seed" in parameters and "seed" not in config:
        advice = "rename `seed` to `random_state`"
        return f"is not given the run's seed, so every run may see the same data; {advice}"
    with warnings.catch_warnings(action="ignore"):
        if not _same_data(data, make_data(config, seed)):
            advice = "draw from `random_state`"
            return f"ignores the seed, so the methods are not compared on the same data; {advice}"
    return None


def _same_data(first: Dataset, second: Dataset) -> bool:
    if sparse.issparse(first.X):
        return first.X.shape == second.X.shape and (first.X != second.X).nnz == 0
    one, other = np.asarray(first.X), np.asarray(second.X)
    return np.array_equal(one, other, equal_nan=one.dtype.kind == "f")


def check_method(method: Method, data_kind: str, n_clusters_known: bool, key: KeyPath) -> list[BadKey]:
    """Check that a method can be built and suits the data. Return warnings about values that it ignores."""
    if method.takes != data_kind:
        hint = "; a graph's X is a scipy sparse matrix" if method.takes == "graph" else ""
        raise BadKey(key, f"this method takes {method.takes!r} data, but the data is {data_kind!r}{hint}")
    try:
        check_call(method.call, key, "method")
        call = bind_call(method.call)
        estimator = call() if isinstance(call.func, type) else None
    except (InstantiationException, TypeError, ValueError) as error:
        raise BadKey(key, one_line(error)) from None
    if estimator is not None and not all(hasattr(estimator, name) for name in ("fit_predict", "get_params")):
        problem = "is not a scikit-learn clusterer, with fit_predict and get_params"
        raise BadKey((*key, "_target_"), f"{type(estimator).__name__} {problem}")

    stated = stated_n_clusters(method.call, key)
    _check_stated_n_clusters(call, stated)
    if not (n_clusters_known or stated) and (name := _required_n_clusters(call, estimator)):
        raise BadKey(key, f"this method needs {name}, but n_clusters_known is false")
    if call.func is external.run:
        _check_command(call.keywords["command"], n_clusters_known or bool(stated), (*key, "command"))
    if not method.target.startswith("matr."):
        return []
    _check_tuning_arguments(method.call, call, key)
    return _overwritten_arguments(method.call, key)


def _check_command(command: str | list[str], is_n_clusters_known: bool, key: KeyPath) -> None:
    try:
        external.check_command(command, is_n_clusters_known)
    except ValueError as error:
        raise BadKey(key, str(error)) from None
    if not shutil.which(program := command_words(command)[0]):
        advice = "to skip the method where it is absent, list it under `requires`"
        raise BadKey(key, f"there is no program {program!r}; {advice}")


def _required_n_clusters(call: partial[Any], estimator: Clusterer | None) -> str | None:
    """Return a name for the number of clusters if the method must be told it, and None otherwise."""
    parameter = inspect.signature(call.func).parameters.get("n_clusters")
    if (parameter and parameter.default is parameter.empty) or _igraph_algorithm(call) == "walktrap":
        return "the number of clusters"
    if call.func in (MATR, at_both_scalings):  # these would leave the estimator at its default
        estimator = call.keywords.get("estimator")
    return _n_clusters_left_at_default(estimator)


def _n_clusters_left_at_default(estimator: Clusterer | None) -> str | None:
    """Return the name of the estimator's parameter for the number of clusters, if it is set to a number."""
    if estimator is None or not hasattr(estimator, "get_params"):
        return None
    name = n_clusters_parameter(estimator)
    return name if name and isinstance(estimator.get_params()[name], int) else None


def _igraph_algorithm(call: partial[Any]) -> str | None:
    return call.keywords.get("algorithm") if call.func is igraph_communities else None


def _overwritten_arguments(config: Call, key: KeyPath) -> list[BadKey]:
    """Return a warning for each argument of the estimator that the method overwrites by tuning it."""
    grids = config.get("param_grid") or [[config.get("parameter")]]
    tuned = set.intersection(*map(set, grids if isinstance(grids, list) else [grids]))
    found = [
        BadKey((*key, "estimator", name), "has no effect, as this method chooses that value")
        for name in config.get("estimator") or ()
        if name in tuned
    ]
    if "selector" in config:  # the MATRCV object that `cross_validate` wraps
        found += _overwritten_arguments(config["selector"], (*key, "selector"))
    return found


def _check_stated_n_clusters(call: partial[Any], stated: dict[KeyPath, object]) -> None:
    """Check that the numbers of clusters in a method's config are valid, take effect, and agree."""
    for key, n_clusters in stated.items():
        if call.func in (choose_n_clusters, cross_validate):
            raise BadKey(key, "this method chooses the number of clusters; list those to try as `candidates`")
        if isinstance(n_clusters, int) and n_clusters < 1:
            raise BadKey(key, f"must be at least 1, not {n_clusters}")
        wraps_estimator = call.func in (at_both_scalings, choose_parameter, scan)
        ignores_n_clusters = wraps_estimator and not n_clusters_parameter(call.keywords["estimator"])
        finds_its_own_number = _igraph_algorithm(call) in ("leiden", "infomap")
        if n_clusters is not None and (ignores_n_clusters or finds_its_own_number):
            raise BadKey(key, "has no effect, as this method cannot be told the number of clusters")
        first = next(iter(stated))
        if n_clusters != stated[first]:
            raise BadKey(key, f"is {n_clusters}, but {dotted(first[2:])} is {stated[first]}; state it once")


def _check_tuning_arguments(config: Call, call: partial[Any], key: KeyPath) -> None:
    """Check that a built-in method's `parameter`, `grid` and `candidates` suit its `estimator` and `rule`.

    A `rule` is a baseline's function that chooses the parameter or the number of clusters.
    """
    estimator = call.keywords.get("estimator")
    name = config.get("parameter")
    if name and estimator is not None and hasattr(estimator, "get_params"):
        valid = estimator.get_params()
        if name not in valid:
            raise BadKey((*key, "parameter"), f"the estimator has no {name!r}; {suggest(name, valid)}")
        for listed in ("grid", "candidates"):
            for value in config[listed] if isinstance(config.get(listed), list) else ():
                check_argument(type(estimator), name, value, (*key, listed))
    rule = call.keywords.get("rule")
    if config.get("candidates") and callable(rule) and "candidates" not in inspect.signature(rule).parameters:
        raise BadKey((*key, "candidates"), "this method's rule takes no candidates")
    if call.func is cross_validate and tree.get(config, ("selector", "refit")) is True:
        problem = "has no effect; the method's own `estimator` gives the labels"
        raise BadKey((*key, "selector", "refit"), problem)
