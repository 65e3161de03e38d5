"""Validating a config with pydantic, and rewording its errors as one problem at one key."""

import re
import typing
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from matr.experiments.config.errors import BadKey, KeyPath, suggest
from matr.experiments.config.schema import Config

Model = TypeVar("Model", bound=BaseModel)


def validated(model: type[Model], content: Any, key: KeyPath = ()) -> Model:
    """Return `content` as an instance of `model`, or raise a `BadKey`. `key` is where `content` lies."""
    try:
        return model.model_validate(content)
    except ValidationError as failure:
        raise _explained(model, failure.errors(), key) from None


def unknown_key(model: type[BaseModel], content: Any) -> BadKey | None:
    """Return the first unknown key in `content`, if any. Other errors may vanish once a file is composed."""
    try:
        model.model_validate(content)
    except ValidationError as failure:
        if errors := [error for error in failure.errors() if error["type"] == "extra_forbidden"]:
            return _explained(model, errors, ())
    return None


def _explained(model: type[BaseModel], errors: list[Any], prefix: KeyPath) -> BadKey:
    """Return the most informative of pydantic's `errors`. `prefix` is the model's path in the config."""
    # A misspelt key is reported as both unknown and missing. The unknown one is more helpful.
    error = min(errors, key=lambda e: e["type"] != "extra_forbidden")
    key, value = tuple(name for name in error["loc"] if name != "[key]"), error["input"]
    if error["type"] == "extra_forbidden" and key == ("method",):
        problem = "unknown key; under `defaults` write /method@methods.NAME: FILE, else use `methods`"
    elif error["type"] == "extra_forbidden" and key[-1] == "measure" and "figures" in key:
        problem = "means the same as `y`, which this figure has too; state one of them"
    elif error["type"] == "extra_forbidden" and prefix and len(key) == 1 and key[0] in Config.model_fields:
        problem = "is not a study's key; set it in a preset, in config.yaml or as an override"
    elif error["type"] == "extra_forbidden":
        problem = f"unknown key; {suggest(key[-1], _fields_at(model, key[:-1]))}"
    elif error["type"] == "missing":
        near = suggest(key[-1], value).replace("did you mean", "is it misspelt as")
        problem = f"is missing; {near}" if near.endswith("?") else "is missing"
    elif error["type"] == "too_short":
        problem = "is empty; it needs at least one value"
    elif key[:1] == ("settings",) and error["type"] in ("list_type", "dict_type"):
        problem = "must be a list of mappings, as in [{n: 100, p: 0.5}, {n: 200, p: 0.3}]"
    elif key[:1] == ("sweep",) and error["type"] == "list_type":
        problem = f"must list its values, as in [1, 2], not {value!r}"
    elif error["type"] == "literal_error":
        valid = re.findall(r"[\w-]+(?=')|\d+", error["ctx"]["expected"])
        problem = f"unknown value {value!r}; {suggest(value, valid)}"
    else:
        problem = f"{error['msg']}, not {value!r}"
    return BadKey((*prefix, *key), problem)


def _fields_at(model: Any, key: KeyPath) -> list[str]:
    """Return the valid names inside the mapping at `key`."""

    def model_in(annotation: Any) -> Any:
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            return annotation
        return next(filter(None, map(model_in, typing.get_args(annotation))), None)

    names = iter(key)
    for name in names:
        annotation = model.model_fields[name].annotation
        model = model_in(annotation)
        if annotation is not model:
            next(names)  # the user's own name for an entry of a mapping or list
    return [field.alias or name for name, field in model.model_fields.items()]
