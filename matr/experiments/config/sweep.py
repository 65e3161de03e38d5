"""Expanding `settings` and `sweep`. Each combination is set first, and its ``${…}`` resolved after."""

from copy import deepcopy
from dataclasses import dataclass
from itertools import product
from typing import Any

from matr.experiments.config import tree
from matr.experiments.config.compose import Composition, flatten
from matr.experiments.config.errors import BadKey, Key, suggest
from matr.experiments.config.schema import Experiment
from matr.experiments.config.study import LABEL, Setting, Study, origin, show
from matr.experiments.config.tree import ABSENT, Tree
from matr.experiments.config.validation import validated


@dataclass(frozen=True)
class _Choice:
    """One value of a swept key, or one entry of `settings`."""

    values: dict[str, Any]
    source: Key
    label: str | None = None


def expand(composition: Composition, name: str) -> Study:
    root, key = composition.root, ("experiments", name)
    entries, sweep = _entries(root, key), _sweep(root, key)
    _let_later_values_win(composition, key, sweep, entries)
    axes = [[_Choice({swept: value}, (*key, "sweep")) for value in values] for swept, values in sweep.items()]
    if entries:
        axes.insert(0, entries)
    keys = [list(dict.fromkeys(varied for choice in axis for varied in choice.values)) for axis in axes]
    varied = [varied for axis in keys for varied in axis]

    resolved = [_at(root, key, choices, varied) for choices in product(*axes)]
    experiment, settings = resolved[0][0], [setting for _, setting in resolved]
    for other, _ in resolved:
        for field in sorted(other.model_fields_set - {"data", "methods"}):
            if getattr(other, field) != getattr(experiment, field):
                raise BadKey((*key, field), "cannot depend on a swept value; only `data` and `methods` can")
    _check_names(settings, axes)
    written = [choice.values | ({LABEL: choice.label} if choice.label else {}) for choice in entries]
    experiment = experiment.model_copy(update={"sweep": sweep, "settings": written or None})
    return Study(name, experiment, keys, settings, composition.ancestors(name), composition.own(name))


def _target(key: Key, varied: str) -> Key:
    parts = tuple(varied.split("."))
    return (*key, *parts) if parts[0] == "methods" and len(parts) > 1 else (*key, "data", *parts)


def _container(root: Tree, key: Key) -> Any:
    """The list or mapping at `key`, with what is inside it unresolved."""
    value = tree.expand_alias(root, key)
    if isinstance(value, str):
        return tree.resolve(root, key)
    return None if value is ABSENT else value


def _movable(value: Any, place: Key) -> Any:
    """In a value for the data, ``${.n}`` is its n. Any other reference means what it does at `place`."""
    varied = place[3] if place[2] == "sweep" else place[4]
    return tree.anchored(value, place, depth=0 if str(varied).partition(".")[0] == "methods" else 1)


def _sweep(root: Tree, key: Key) -> dict[str, list[Any]]:
    written = _container(root, (*key, "sweep")) or {}
    if not isinstance(written, dict):
        raise BadKey((*key, "sweep"), f"must map keys to lists, as in {{rho: [0.2, 0.4]}}, not {written!r}")
    sweep = {}
    for swept, values in written.items():
        at = (*key, "sweep", swept)
        values = _container(root, at) if isinstance(values, str) else values
        if values is None:  # drops an inherited key
            continue
        if not isinstance(values, list):
            raise BadKey(at, f"must list its values, as in [1, 2], not {values!r}")
        if not values:
            raise BadKey(at, "is empty; it needs at least one value")
        sweep[swept] = [_movable(value, (*at, index)) for index, value in enumerate(values)]
    return sweep


def _entries(root: Tree, key: Key) -> list[_Choice]:
    written = _container(root, (*key, "settings"))
    if written is None:
        return []
    if not (isinstance(written, list) and written and all(isinstance(entry, dict) for entry in written)):
        raise BadKey(
            (*key, "settings"), "must be a list of mappings, as in [{n: 100, p: 0.5}, {n: 200, p: 0.3}]"
        )
    choices = []
    for index, entry in enumerate(written):
        at = (*key, "settings", index)
        values = {str(name): _movable(value, (*at, name)) for name, value in entry.items()}
        if isinstance(values.get("methods"), dict):
            values |= flatten({"methods": values.pop("methods")})
        label = show(tree.resolve(root, (*at, LABEL))) if values.pop(LABEL, None) is not None else None
        choices.append(_Choice(values, at, label))
    return choices


def _let_later_values_win(
    composition: Composition, key: Key, sweep: dict[str, list[Any]], entries: list[_Choice]
) -> None:
    """A child, a preset or an override that sets a swept key means that one value."""
    for swept in sweep:
        target = _target(key, swept)
        # The second is for `sweep: ${…}`.
        sweeper = composition.last_writer((*key, "sweep", swept)) or composition.last_writer((*key, "sweep"))
        writer = composition.last_writer(target)
        if writer and composition.overrules(writer, sweeper, key[1]):
            value = tree.get(composition.root, target)
            if value is ABSENT or isinstance(tree.get(writer.content, target), dict):
                raise BadKey(target, f"is swept as a whole; change sweep.{swept} instead")
            sweep[swept] = [tree.anchored(value, target)]

    lister = composition.last_writer((*key, "settings"))
    for entry in entries:
        for varied in entry.values:
            if composition.overrules(composition.last_writer(_target(key, varied)), lister, key[1]):
                raise BadKey(_target(key, varied), "is set by `settings`, which would replace this value")
            if varied in sweep:
                raise BadKey(
                    (*entry.source, varied),
                    f"is in `sweep` too; keep one (sweep: {{{varied}: null}} drops an inherited key)",
                )


def _at(root: Tree, key: Key, choices: tuple[_Choice, ...], varied: list[str]) -> tuple[Experiment, Setting]:
    own = root | {"experiments": root["experiments"] | {key[1]: deepcopy(tree.get(root, key))}}
    origins = {_target(key, name): (*choice.source, name) for choice in choices for name in choice.values}
    values = {_target(key, name): value for choice in choices for name, value in choice.values.items()}
    try:
        for target in sorted(values, key=len):  # a whole before its parts
            if target[2] == "methods":
                _check_method_exists(own, target)
            tree.assign(own, target, deepcopy(values[target]))
        content = tree.resolve(own, key, without=("sweep", "settings"))
        experiment = validated(Experiment, content, key)
    except BadKey as error:
        raise BadKey(origin(error.key, origins), error.problem) from None

    found = {name: tree.get(content, _target((), name)) for name in varied}
    found = {name: None if value is ABSENT else value for name, value in found.items()}
    parts = tuple(
        choice.label or "; ".join(f"{name}={show(found[name])}" for name in choice.values) or "default"
        for choice in choices
    )
    name = "; ".join(parts) or "default"
    return experiment, Setting(name, parts, found, origins, experiment.data, experiment.active_methods())


def _check_method_exists(root: Tree, target: Key) -> None:
    methods = tree.expand_alias(root, target[:3])
    names = [name for name, method in methods.items() if method] if isinstance(methods, dict) else []
    if target[3] not in names:
        raise BadKey(target, f"the study has no method {target[3]!r}; {suggest(target[3], names)}")


def _check_names(settings: list[Setting], axes: list[list[_Choice]]) -> None:
    """Two settings of one name would be one row of a table."""
    seen: dict[str, tuple[_Choice, ...]] = {}
    for setting, choices in zip(settings, product(*axes), strict=True):
        if setting.name in seen:
            index = next(i for i, choice in enumerate(choices) if choice is not seen[setting.name][i])
            choice = choices[index]
            if choice.source[2] == "settings":
                raise BadKey(choice.source, f"an earlier entry is also {setting.parts[index]!r}")
            swept = next(iter(choice.values))
            raise BadKey((*choice.source, swept), f"lists {show(setting.values[swept])} twice")
        seen[setting.name] = choices
