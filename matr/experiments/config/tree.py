"""Merging and interpolating configs as OmegaConf does, on plain dicts.

Composing every study out of OmegaConf's nodes takes seconds, so only interpolations are left to it.
"""

import re
from copy import deepcopy
from functools import cache
from typing import Any

from omegaconf import OmegaConf
from omegaconf.errors import InterpolationKeyError, OmegaConfBaseException

from matr.experiments.config.errors import BadKey, Key, dotted

Tree = dict[Any, Any]
ABSENT: Any = object()
_REFERENCE = re.compile(r"\$\{([\w.-]+)\}")
_RELATIVE = re.compile(r"\$\{(\.+)")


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


def merge(root: Tree, source: Tree, key: Key = ()) -> None:
    """Merge `source` into what `root` holds at `key`. Mappings merge; anything else replaces."""
    for name, value in source.items():
        at = (*key, name)
        old = expand_alias(root, at) if isinstance(value, dict) else get(root, at)
        into_mapping = isinstance(value, dict) and isinstance(old, dict) and not _clears(at, value)
        if into_mapping or (isinstance(old, list) and names_items(value)):
            merge(root, value, at)
        elif value != "???" or old is ABSENT:
            assign(root, at, deepcopy(value))


def names_items(value: Any) -> bool:
    """Whether this is a list's items by number, as the override ``sizes.0=5`` gives."""
    return isinstance(value, dict) and bool(value) and all(str(name).isdecimal() for name in value)


def _clears(key: Key, value: Tree) -> bool:
    """In Hydra `figures: {}` would change nothing, which is never what its writer means."""
    return not value and key[0] == "experiments" and key[2:] in [("sweep",), ("tables",), ("figures",)]


def assign(root: Tree, key: Key, value: Any) -> None:
    node: Any = root
    for depth, part in enumerate(key, 1):
        if isinstance(node, list):
            if get(node, (part,)) is ABSENT:
                raise BadKey(key, f"{key[depth - 2]} is a list of {len(node)}, and has no item {part!r}")
            part = int(part)
        elif not isinstance(node, dict):
            raise BadKey(key, f"cannot be set, as {key[depth - 2]} is {node!r}")
        if depth == len(key):
            node[part] = value
        else:
            if expand_alias(root, key[:depth]) is ABSENT:
                node[part] = {}
            node = node[part]


def expand_alias(root: Tree, key: Key) -> Any:
    """The value at `key`. A ``${…}`` that stands for a mapping or list becomes a copy that can be edited."""
    value = node = get(root, key)
    place, seen = key, set()
    while isinstance(node, str) and place not in seen:
        seen.add(place)
        reference = _REFERENCE.fullmatch(anchored(node, place))
        if not reference:
            break
        place = tuple(reference[1].split("."))
        node = get(root, place)
    if node is value or not isinstance(node, dict | list):
        return value
    copy = anchored(node, place)
    assign(root, key, copy)
    return copy


def anchored(node: Any, place: Key, depth: int = 0) -> Any:
    """A copy of `node`, found at `place`, that can be moved: references out of it become absolute."""
    if isinstance(node, dict):
        return {name: anchored(child, (*place, name), depth + 1) for name, child in node.items()}
    if isinstance(node, list):
        return [anchored(child, (*place, index), depth + 1) for index, child in enumerate(node)]

    def absolute(dots: re.Match[str]) -> str:
        up = len(dots[1])
        return dots[0] if up <= depth else "${" + dotted((*place[:-up], ""))

    return _RELATIVE.sub(absolute, node) if isinstance(node, str) else node


def resolve(root: Tree, key: Key, without: tuple[str, ...] = ()) -> Any:
    """A copy of the value at `key`, less the keys `without`, with every ``${…}`` replaced."""
    omega = cache(lambda study: OmegaConf.create(_reachable(root, study)))

    def walk(node: Any, at: Key) -> Any:
        if isinstance(node, dict):
            kept = (name for name in node if at != key or name not in without)
            return {name: walk(node[name], (*at, name)) for name in kept}
        if isinstance(node, list):
            return [walk(child, (*at, index)) for index, child in enumerate(node)]
        if node == "???":
            raise BadKey(at, "is ???; give it a value")
        if not (isinstance(node, str) and "${" in node):
            return node
        shared = get(root, (node[2:-1],)) if _REFERENCE.fullmatch(node) else ABSENT
        if shared is not ABSENT and "${" not in repr(shared):  # such as ${tol}
            return walk(shared, at)
        try:
            value = omega(at[:2])
            for part in at:
                value = value[part]
            return OmegaConf.to_container(value, resolve=True) if OmegaConf.is_config(value) else value
        except OmegaConfBaseException as error:
            problem = str(error).splitlines()[0]
            if isinstance(error, InterpolationKeyError):
                problem += (
                    "; ${.key} is a key beside this one, ${..key} one level up, ${key} one of config.yaml"
                )
            raise BadKey(at, problem) from None

    return walk(get(root, key), key)


def _reachable(root: Tree, key: Key) -> Tree:
    """`root` with only the studies that `key` lies in or could refer to."""
    rest = {name: value for name, value in root.items() if name != "experiments"}
    studies: Tree = {}
    text = repr((key, rest))
    while mentioned := {n: s for n, s in root["experiments"].items() if n not in studies and str(n) in text}:
        studies |= mentioned
        text = repr(mentioned)
    return rest | {"experiments": studies}
