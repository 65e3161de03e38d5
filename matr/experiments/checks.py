"""What the schema cannot see: targets and their arguments, the data, and whether methods fit it."""

import inspect
import warnings
from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from hydra.utils import get_object
from pydantic import TypeAdapter, ValidationError
from scipy import sparse

from matr._candidates import size_parameter
from matr.datasets._dataset import ArgumentError
from matr.experiments.errors import BadKey, Key, suggest
from matr.experiments.run import bound, make_data
from matr.experiments.schema import Experiment, Method

RANGES = {
    "train_size": (0, 1),
    "holdout": (0, 1),
    "tol": (0, 1),
    "n_splits": (0, float("inf")),
    "steps": (0, float("inf")),
}


def missing_packages(method: Method) -> list[str]:
    return [name for name in method.requires if find_spec(name) is None]


def targets(node: Any) -> Iterator[Any]:
    """Every class and function that a config names."""
    if isinstance(node, dict) and "_target_" in node:
        yield get_object(node["_target_"])
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from targets(child)


def check_experiment(experiment: Experiment, key: Key) -> None:
    kinds = {_check_data(experiment, data, key) for data in experiment.settings().values()}
    for name, values in experiment.sweep.items():
        if repeated := [value for value in values if values.count(value) > 1]:
            raise BadKey((*key, "sweep", name), f"lists {repeated[0]} twice")
    labels: list[str] = []
    for name, method in experiment.active_methods().items():
        at = (*key, "methods", name)
        if kinds != {method.takes}:
            raise BadKey(at, f"this method takes {method.takes!r} data, but the data is {min(kinds)!r}")
        if method.label in labels:
            raise BadKey(
                (*at, "label"), f"another method of this experiment is also labelled {method.label!r}"
            )
        labels.append(method.label)
        if not missing_packages(method):
            _check_method(method, experiment, at)
    if not labels:
        raise BadKey((*key, "methods"), "needs at least one method")
    for name, panel in (experiment.figures or {}).items():
        for field, valid in (
            ("x", [*experiment.sweep, "mean_degree"]),
            ("setting", list(experiment.settings())),
        ):
            if (value := getattr(panel, field)) not in (None, *valid):
                raise BadKey((*key, "figures", name, field), f"unknown {value!r}; {suggest(value, valid)}")


def _check_data(experiment: Experiment, data: dict[str, Any], key: Key) -> str:
    """Make the data once: its generator knows best what it accepts."""
    try:
        if "_target_" not in data:
            raise BadKey(("_target_",), "is missing; name a file of configs/data under `defaults`")
        _check_node(data, (), outermost=True)
        try:
            with warnings.catch_warnings(action="ignore"):
                return "graph" if sparse.issparse(make_data(data, 0).X) else "points"
        except ArgumentError as error:
            raise BadKey((error.argument,), error.problem) from None
        except (ValueError, TypeError, OSError) as error:
            raise BadKey((), str(error)) from None
    except BadKey as error:
        section = "sweep" if error.key and error.key[0] in experiment.sweep else "data"
        raise BadKey((*key, section, *error.key), error.problem) from None


def _check_method(method: Method, experiment: Experiment, key: Key) -> None:
    _check_node(method.call, key, outermost=True)
    call = bound(method.call)
    wanted = inspect.signature(call).parameters.get("n_clusters")
    if wanted and wanted.default is wanted.empty and not experiment.n_clusters_known:
        raise BadKey(key, "this method needs the number of clusters, but n_clusters_known is false")
    if isinstance(call.func, type):
        if not hasattr(call.func, "fit_predict"):
            raise BadKey(
                (*key, "_target_"), f"{call.func.__name__} is not a clusterer: it has no fit_predict"
            )
        name = size_parameter(call())
        default = name and name not in call.keywords and call().get_params()[name]
        if isinstance(default, int) and default and not experiment.n_clusters_known:
            raise BadKey(key, f"this method needs {name}, but n_clusters_known is false")
    if (estimator := call.keywords.get("estimator")) and (name := call.keywords.get("parameter")):
        valid = estimator.get_params()
        if name not in valid:
            raise BadKey((*key, "parameter"), f"the estimator has no {name!r}; {suggest(name, valid)}")


def _check_node(node: Any, key: Key, outermost: bool = False) -> None:
    if isinstance(node, list):
        if not node:
            raise BadKey(key, "is empty; it needs at least one value")
        node = dict(enumerate(node))
    if not isinstance(node, dict):
        return
    for name, child in node.items():
        _check_node(child, (*key, name))
    if "_target_" not in node:
        return

    target = _load(node["_target_"], (*key, "_target_"))
    parameters = inspect.signature(target).parameters
    arguments = {name: value for name, value in node.items() if name not in ("_target_", "_partial_")}
    for name, value in arguments.items():
        if name in parameters:
            _check_value(name, value, parameters[name].annotation, (*key, name))
        elif not any(p.kind is p.VAR_KEYWORD for p in parameters.values()):
            raise BadKey((*key, name), f"{target.__name__} has no such argument; {suggest(name, parameters)}")
    if node.get("_partial_"):
        return
    required = [p.name for p in parameters.values() if p.default is p.empty and p.kind != p.VAR_KEYWORD]
    if outermost and "methods" in key and not isinstance(target, type):
        required = required[1:]  # the data, whatever the function calls it
    supplied = ("n_clusters", "random_state") if "methods" in key else ("random_state",)
    for name in required:
        if name not in arguments and not (outermost and name in supplied):
            hint = "" if outermost or isinstance(target, type) else " (or add `_partial_: true`)"
            raise BadKey((*key, name), f"is missing; {target.__name__} needs it{hint}")
    if hasattr(target, "_parameter_constraints"):  # scikit-learn's estimators know their own ranges
        try:
            bound(node)()._validate_params()
        except ValueError as error:
            raise BadKey(
                (*key, *[name for name in arguments if f"'{name}'" in str(error)][:1]), str(error)
            ) from None


def _check_value(name: str, value: Any, annotation: Any, key: Key) -> None:
    if annotation in (int, float, bool, str, int | None, float | None):
        try:
            TypeAdapter(annotation).validate_python(value, strict=True)
        except ValidationError as error:
            raise BadKey(key, f"{error.errors()[0]['msg']}, not {value!r}") from None
    low, high = RANGES.get(name, (None, None))
    if (
        low is not None
        and annotation is not inspect.Parameter.empty
        and value is not None
        and not low < value < high
    ):
        raise BadKey(key, f"must lie strictly between {low} and {high}, not {value}")


def _load(path: Any, key: Key) -> Any:
    module_name, _, name = str(path).rpartition(".")
    try:
        module = import_module(module_name)
    except (ImportError, ValueError, SyntaxError) as error:
        raise BadKey(key, f"cannot import {path!r}: {error}") from None
    if not callable(getattr(module, name, None)):
        public = [n for n in dir(module) if not n.startswith("_")]
        raise BadKey(key, f"{module_name} has no {name!r}; {suggest(name, public)}")
    return getattr(module, name)
