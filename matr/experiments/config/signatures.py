"""Checking the arguments in a config against the signature of their ``_target_``.

A *call* is a mapping with a ``_target_`` and its arguments. An argument `key` is a path in the config.
"""

import inspect
import math
from collections.abc import Callable
from importlib import import_module
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin

from pydantic import TypeAdapter, ValidationError

from matr.experiments.calls import Call
from matr.experiments.config.errors import BadKey, KeyPath, one_line, suggest
from matr.experiments.config.targets import bind_call

HYDRA_KEYS = ("_target_", "_partial_", "_args_", "_convert_", "_recursive_")
# These arguments of matr's own functions must lie strictly between the two bounds.
RANGES = {
    **dict.fromkeys(["train_size", "holdout", "tol"], (0, 1)),
    **dict.fromkeys(["n_splits", "steps", "bandwidth", "oversplit"], (0, math.inf)),
}
SUPPLIED = {
    "measure": ["a data set", "an outcome"],
    "table": ["a data frame"],
    "figure": ["a data frame", "a matplotlib figure"],
}
PLAIN_TYPES = (int, float, bool, str, int | None, float | None)
NOT_NEGATIVE = ("gap_scale", "regularization")


def check_call(node: Call, key: KeyPath, role: str) -> None:
    """Check that the call's target exists, and that its arguments are known, valid and complete.

    `role` says which arguments the workflow supplies itself. The data gets `random_state`. A method also gets
    the data, `n_clusters` and `ground_truth`. An "argument" of another call gets nothing. `SUPPLIED` has the
    other roles.
    """
    target = _import_target(node["_target_"], (*key, "_target_"))
    parameters = _parameters(target)
    named = {name: p for name, p in parameters.items() if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}
    takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters.values())
    for name, value in node.items():
        if name in HYDRA_KEYS and (role == "argument" or name == "_target_"):
            _check_nested(value, (*key, name))
        elif name in named or takes_any:
            _check_nested(value, (*key, name), may_be_empty=name not in named or not _is_in_matr(target))
            check_argument(target, name, value, (*key, name))
        else:
            raise BadKey((*key, name), f"{_name(target)} has no such argument; {suggest(name, named)}")
    if node.get("_partial_"):
        return

    given = {*node, *list(named)[: len(node.get("_args_", []))]}
    if role not in ("argument", "table", "figure"):
        given.add("random_state")
    if supplied := SUPPLIED.get(role):
        takes_more = any(p.kind is p.VAR_POSITIONAL for p in parameters.values())
        if len(named) < len(supplied) and not takes_more:
            raise BadKey((*key, "_target_"), f"{_name(target)} must take {' and '.join(supplied)}")
        given.update(list(named)[: len(supplied)])
    if role == "method":
        given.update(["n_clusters", "ground_truth"])
        if not isinstance(target, type):
            given.update(list(named)[:1])  # the data, whatever the function calls it
    for name, parameter in named.items():
        if name not in given and parameter.default is parameter.empty:
            may_be_partial = role == "argument" and not isinstance(target, type)
            hint = " (or add `_partial_: true`)" if may_be_partial else ""
            raise BadKey((*key, name), f"is missing; {_name(target)} needs it{hint}")
    if hasattr(target, "_parameter_constraints"):
        _check_with_scikit_learn(target, node, key)


def check_argument(target: Callable[..., Any], name: str, value: object, key: KeyPath) -> None:
    """Check one value against the argument's annotation and, for matr's own functions, its range."""
    if _is_in_matr(target):
        _check_form(name, value, key)
    parameter = _parameters(target).get(name)
    if parameter is None or isinstance(value, dict):
        return
    if (choices := _choices(parameter.annotation)) and isinstance(value, str) and value not in choices:
        raise BadKey(key, f"unknown value {value!r}; {suggest(value, choices)}")
    if parameter.annotation in PLAIN_TYPES or get_origin(parameter.annotation) is Literal:
        try:
            TypeAdapter(parameter.annotation).validate_python(value, strict=True)
        except ValidationError as error:
            raise BadKey(key, f"{error.errors()[0]['msg']}, not {value!r}") from None
    if _is_in_matr(target) and isinstance(value, int | float):
        if name in RANGES and not RANGES[name][0] < value < RANGES[name][1]:
            low, high = RANGES[name]
            raise BadKey(key, f"must lie strictly between {low} and {high}, not {value}")
        if name in NOT_NEGATIVE and value < 0:
            raise BadKey(key, f"must be at least 0, not {value}")


def _check_form(name: str, value: object, key: KeyPath) -> None:
    """Check those arguments of matr's functions whose annotations do not describe their YAML form."""
    is_call = isinstance(value, dict) and "_target_" in value
    if name in ("estimator", "selector", "rule") and not (is_call or value is None):
        raise BadKey(key, f"must be a mapping with a `_target_`, not {value!r}")
    if name in ("grid", "candidates") and not (is_call or isinstance(value, list)):
        raise BadKey(key, f"must be a list of values, not {value!r}")
    if name == "other_rules" and value is not None and not _maps_to_functions(value):
        raise BadKey(key, f"must map names to a `_target_` with `_partial_: true`, not {value!r}")
    if name == "other_gaps" and value is not None and not _maps_to_numbers(value):
        raise BadKey(key, f"must map names to numbers, as in {{half gap: 0.5}}, not {value!r}")


def _maps_to_numbers(value: object) -> bool:
    return isinstance(value, dict) and all(isinstance(number, int | float) for number in value.values())


def _maps_to_functions(value: object) -> bool:
    return isinstance(value, dict) and all(isinstance(v, dict) and v.get("_partial_") for v in value.values())


def _check_nested(value: object, key: KeyPath, may_be_empty: bool = True) -> None:
    """Check every call inside `value`, at any depth."""
    if value == [] and not may_be_empty:
        raise BadKey(key, "is empty; it needs at least one value")
    if isinstance(value, dict) and "_target_" in value:
        check_call(value, key, "argument")
    elif isinstance(value, dict | list):
        for name, child in value.items() if isinstance(value, dict) else enumerate(value):
            _check_nested(child, (*key, name), may_be_empty)


def _check_with_scikit_learn(target: Any, node: Call, key: KeyPath) -> None:
    """Let a scikit-learn estimator validate its own parameters.

    Its public API does that only in `fit`, so its private validation method is used.
    """
    arguments = {name: value for name, value in node.items() if name not in HYDRA_KEYS[1:]}
    try:
        if "_args_" not in node:
            bind_call(arguments)()._validate_params()
    except ValueError as error:
        name = next((name for name in arguments if f"The '{name}' parameter" in str(error)), None)
        if name is None:
            raise BadKey(key, one_line(error)) from None
        constraints = target._parameter_constraints[name]
        choices = [choice for constraint in constraints for choice in getattr(constraint, "options", ())]
        if choices and isinstance(node[name], str):
            problem = f"unknown value {node[name]!r}; {suggest(node[name], choices)}"
            raise BadKey((*key, name), problem) from None
        raise BadKey((*key, name), one_line(error)) from None


def _choices(annotation: object) -> list[Any]:
    """Return the values that a ``Literal`` annotation allows, or an empty list if any string is allowed."""
    options = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else [annotation]
    if str in options:
        return []
    return [choice for option in options if get_origin(option) is Literal for choice in get_args(option)]


def _parameters(target: Callable[..., Any]) -> dict[str, inspect.Parameter]:
    try:
        return dict(inspect.signature(target, eval_str=True).parameters)
    except ValueError:  # compiled code may have no signature, so any argument is accepted
        return {"arguments": inspect.Parameter("arguments", inspect.Parameter.VAR_KEYWORD)}
    except (NameError, AttributeError, TypeError, SyntaxError):  # annotations that cannot be evaluated
        return dict(inspect.signature(target).parameters)


def _import_target(path: object, key: KeyPath) -> Callable[..., Any]:
    """Import and return the function or class with this dotted path."""
    module_name, _, name = str(path).rpartition(".")
    try:
        module = import_module(module_name)
    except Exception as error:  # importing runs the user's code
        raise BadKey(key, f"cannot import {path!r}: {type(error).__name__}: {one_line(error)}") from None
    if not callable(getattr(module, name, None)):
        public = [attribute for attribute in dir(module) if not attribute.startswith("_")]
        raise BadKey(key, f"{module_name} has no {name!r}; {suggest(name, public)}")
    return getattr(module, name)


def _is_in_matr(target: object) -> bool:
    return getattr(target, "__module__", "").startswith("matr.")


def _name(target: object) -> str:
    return getattr(target, "__name__", "it")
