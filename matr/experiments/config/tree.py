"""Reading and setting the keys of a composed config, which is held as plain dicts and lists."""

import re
from typing import Any

from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import InterpolationKeyError, MissingMandatoryValue, OmegaConfBaseException

from matr.experiments.config.errors import BadKey, Key

Tree = dict[Any, Any]
ABSENT: Any = object()
CLEARED_IF_EMPTY = ("sweep", "tables", "figures")


def split_key(dotted: str) -> Key:
    return tuple(re.findall(r"[^.\[\]]+", dotted))


def get(node: Any, key: Key) -> Any:
    """The value at `key`, or ABSENT."""
    for part in key:
        if isinstance(node, dict) and part in node:
            node = node[part]
        elif isinstance(node, list) and str(part).isdecimal() and int(part) < len(node):
            node = node[int(part)]
        else:
            return ABSENT
    return node


def nest(key: Key, value: Any) -> Any:
    return {key[0]: nest(key[1:], value)} if key else value


def flatten(mapping: Tree) -> dict[str, Any]:
    """``{methods: {a: {b: …}}}`` as ``{methods.a.b: …}``, so that both spellings are one key."""
    flat: dict[str, Any] = {}
    for name, value in mapping.items():
        if isinstance(value, dict) and value:
            flat |= {f"{name}.{inner}": leaf for inner, leaf in flatten(value).items()}
        else:
            flat[str(name)] = value
    return flat


def editable(root: Tree, key: Key) -> Any:
    """The value at `key`, after replacing a ``${…}`` that stands for a mapping or a list by a copy of it."""
    value = get(root, key)
    if isinstance(value, str) and "${" in value and OmegaConf.is_config(target := _select(root, key)):
        assign(root, key, value := OmegaConf.to_container(target))
    return value


def assign(root: Tree, key: Key, value: Any) -> None:
    if len(key) > 1 and editable(root, key[:-1]) is ABSENT:
        assign(root, key[:-1], {})
    parent = get(root, key[:-1])
    if isinstance(parent, dict):
        parent[key[-1]] = value
    elif not isinstance(parent, list):
        raise BadKey(key, f"cannot be set, as {key[-2]} is {parent!r}")
    elif get(root, key) is ABSENT:
        raise BadKey(key, f"{key[-2]} is a list of {len(parent)}, and has no item {key[-1]!r}")
    else:
        parent[int(key[-1])] = value


def update(root: Tree, key: Key, value: Any) -> None:
    """A mapping is merged into a mapping, or into a list whose items it names. Anything else replaces."""
    old = editable(root, key) if isinstance(value, dict) else ABSENT
    clears = value == {} and key[-1] in CLEARED_IF_EMPTY
    if (isinstance(old, dict) and not clears) or (isinstance(old, list) and names_items(value)):
        for name, child in value.items():
            update(root, (*key, name), child)
    else:
        assign(root, key, value)


def names_items(value: Any) -> bool:
    """Whether this is a list's items by number, as in ``sizes: {0: 5}``."""
    return isinstance(value, dict) and bool(value) and all(str(name).isdecimal() for name in value)


def resolve(config: DictConfig, key: Key) -> Any:
    """A plain copy of the value at `key`, with every ``${…}`` replaced by OmegaConf."""
    try:
        value: Any = config
        for part in key:
            value = value[part]
        is_container = OmegaConf.is_config(value)
        return OmegaConf.to_container(value, resolve=True, throw_on_missing=True) if is_container else value
    except OmegaConfBaseException as error:
        problem = str(error).splitlines()[0]
        if isinstance(error, MissingMandatoryValue):
            problem = "is ???; give it a value"
        elif isinstance(error, InterpolationKeyError):
            problem += "; ${.key} is a key beside this one, ${..key} one level up, ${key} one of config.yaml"
        raise BadKey(split_key(error.full_key or "") or key, problem) from None


def _select(root: Tree, key: Key) -> Any:
    parent = OmegaConf.select(OmegaConf.create(root), ".".join(map(str, key[:-1])))
    try:
        return parent[int(key[-1]) if OmegaConf.is_list(parent) else key[-1]]
    except OmegaConfBaseException:  # resolving it will give the reason
        return None
