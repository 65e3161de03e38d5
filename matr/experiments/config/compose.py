"""Laying the files and the overrides over each other, and remembering which wrote what."""

import re
import shlex
from dataclasses import dataclass
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException

from matr.experiments.config import tree
from matr.experiments.config.defaults import Defaults
from matr.experiments.config.errors import BadKey, ConfigError, Key, dotted, one_line, suggest
from matr.experiments.config.files import Files
from matr.experiments.config.schema import Config
from matr.experiments.config.tree import ABSENT, Tree

OVERRIDES = "overrides"


@dataclass(frozen=True, eq=False)
class Layer:
    """One file, or one override."""

    name: str  # such as method/cl
    shown: str
    package: Key  # where its own keys start
    content: Tree  # from the root

    def writes(self, key: Key) -> bool:
        return tree.get(self.content, key) is not ABSENT


class Composition:
    """The merged, unresolved config. A study whose `defaults` fail is left out, and listed in `broken`."""

    def __init__(self, files: Files, preset: str, overrides: str) -> None:
        self.files = files
        self.root: Tree = {"experiments": {}}
        self.layers: list[Layer] = []
        defaults = Defaults(files, preset, _parse_overrides(overrides))
        self.broken = defaults.broken
        try:
            for name, package in defaults.first:
                self._add_file(name, package)
            for study, placed in defaults.studies.items():
                self._add_study(study, placed)
            for name, package in defaults.last:
                self._add_file(name, package)
            for override in defaults.value_overrides:
                self._add_override(override)
        except BadKey as error:
            raise ConfigError(f"{self.layers[-1].shown}: {dotted(error.key)}: {error.problem}") from None
        self.root.pop("hydra", None)

    def ancestors(self, study: str) -> list[str]:
        """The studies that this one inherits from."""
        files = (layer.name for layer in self.layers if layer.package == ("experiments", study))
        names = (name.rpartition("/")[2] for name in files if name.startswith("experiment/"))
        return [name for name in names if name != study]

    def own(self, study: str) -> Tree:
        return self.files.by_name[f"experiment/{study}"].content

    def last_writer(self, key: Key) -> Layer | None:
        """The parent, study, preset or override that has the last word on a study's `key`."""
        writers = [layer for layer in self.layers if _rank(layer, key[1]) and layer.writes(key)]
        return max(reversed(writers), key=lambda layer: _rank(layer, key[1]), default=None)

    def overrules(self, later: Layer | None, earlier: Layer | None, study: str) -> bool:
        """Of two parents, one overrules the other only if it inherits from it."""
        if later is None or earlier is None:
            return later is not None
        if _rank(later, study) != _rank(earlier, study):
            return _rank(later, study) > _rank(earlier, study)
        if later.name.startswith("experiment/"):
            return earlier.name.rpartition("/")[2] in self.ancestors(later.name.rpartition("/")[2])
        return self.layers.index(later) > self.layers.index(earlier)

    def is_only_a_part(self, study: str) -> bool:
        """Whether others inherit this file, and it lacks what it takes to run."""
        shown, key = self.files.by_name[f"experiment/{study}"].shown, ("experiments", study)
        inherited = any(layer.shown == shown and layer.package != key for layer in self.layers)
        return inherited and any(tree.get(self.root, (*key, part)) is ABSENT for part in ("data", "methods"))

    def explain(self, error: BadKey) -> str:
        place = self._locate(error.key)
        study = error.key[1] if error.key[0] == "experiments" and len(error.key) > 2 else None
        named = study is None or f"/{study}.yaml" in place or f"experiments.{study}." in place
        return f"{place}: {error.problem}" + ("" if named else f" (in the study {study})")

    def _locate(self, key: Key) -> str:
        """The file that sets `key`, or the most of it, and the key as that file spells it."""
        own = f"experiment/{key[1]}" if key[0] == "experiments" and len(key) > 1 else "config"
        if len(key) != 4 or key[2] != "methods":  # a whole method is its study's choice
            writers = [layer for layer in self.layers if layer.writes(key) and len(layer.package) < len(key)]
            if writers:
                return _place(writers[-1], key)
            for length in range(len(key) - 1, 2, -1):
                for layer in self.layers:  # the first to write a mapping should hold what it lacks
                    if layer.writes(key[:length]) and len(layer.package) <= length:
                        return _place(layer, key)
        for layer in self.layers:
            if layer.name == own and key[: len(layer.package)] == layer.package:
                return _place(layer, key)
        return f"{self.layers[0].shown}: {dotted(key)}"

    def _add_study(self, study: str, placed: list[tuple[str, Key]]) -> None:
        """A fault here is only this study's, so it leaves nothing behind that could stop the others."""
        shown, n_layers = self.files.by_name[f"experiment/{study}"].shown, len(self.layers)
        try:
            for name, package in placed:
                for key in package[:1] or self.files.by_name[name].content:
                    if key not in (*Config.model_fields, "defaults", "hydra"):
                        raise BadKey((key,), "lands outside the study; remove `_global_`")
                self._add_file(name, package)
        except BadKey as error:
            self.broken[study] = ConfigError(
                f"{shown}: {dotted(error.key[2:] or error.key)}: {error.problem}"
            )
            self.root["experiments"].pop(study, None)
            del self.layers[n_layers:]

    def _add_file(self, name: str, package: Key) -> None:
        file = self.files.by_name[name]
        content = {key: value for key, value in file.read().items() if key != "defaults"}
        self._add(Layer(name, file.shown, package, _with_flat_sweeps(tree.nest(package, content))))

    def _add_override(self, override: Override) -> None:
        key: Key = tuple(re.findall(r"[^.\[\]]+", override.key_or_group))
        if override.package is not None:
            groups = {name.partition("/")[0] for name in self.files.by_name if "/" in name}
            raise ConfigError(f"{OVERRIDES}: there is no group {key[0]!r}; {suggest(key[0], groups)}")
        is_swept_method = key[:1] == ("experiments",) and key[2:4] == ("sweep", "methods")
        if is_swept_method:
            key = (*key[:3], dotted(key[3:]))
        for length in range(1, len(key)):
            tree.expand_alias(self.root, key[:length])
        value, old = override.value(), tree.get(self.root, key)
        at = f"{OVERRIDES}: {dotted(key)}"
        if override.is_delete():
            parent = tree.get(self.root, key[:-1])
            if old is ABSENT:
                hint = suggest(key[-1], parent if isinstance(parent, dict) else [])
                raise ConfigError(f"{at}: there is no such key to delete; {hint}")
            if value not in (None, old):
                raise ConfigError(f"{at}: is {old!r}, not {value!r}")
            del parent[int(key[-1]) if isinstance(parent, list) else key[-1]]
        elif override.is_add() and old not in (ABSENT, None) and not isinstance(value, dict | list):
            raise ConfigError(f"{at}: is {old!r} already; to change it, leave out the +")
        else:  # unlike in Hydra, a key that the files leave out needs no +: the schema catches typos
            self._add(Layer(OVERRIDES, OVERRIDES, (), _with_flat_sweeps(tree.nest(key, value))))

    def _add(self, layer: Layer) -> None:
        self.layers.append(layer)
        tree.merge(self.root, layer.content)


def _rank(layer: Layer, study: str) -> int:
    """0 for config.yaml and the files of data and methods, whose values are only defaults."""
    if layer.name == OVERRIDES or layer.name.startswith("preset/"):
        return 3
    if layer.name.startswith("experiment/"):
        return 2 if layer.name == f"experiment/{study}" else 1
    return 0


def _place(layer: Layer, key: Key) -> str:
    inner = key[len(layer.package) :]
    return f"{layer.shown}: {dotted(inner)}" if inner else layer.shown


def _parse_overrides(text: str) -> list[Override]:
    try:
        overrides = OverridesParser.create().parse_overrides(shlex.split(text)) if text else []
    except (HydraException, ValueError) as error:
        problem = one_line(str(error).partition("See https")[0])
        raise ConfigError(f"{OVERRIDES}: {problem}; each is key=value, without spaces or in quotes") from None
    for override in overrides:
        if override.is_sweep_override():
            raise ConfigError(f"{OVERRIDES}: {override.input_line}: a list needs brackets, as in [1,2]")
    return overrides


def _with_flat_sweeps(content: Tree) -> Tree:
    studies = content.get("experiments")
    if not isinstance(studies, dict):
        return content
    flat = {
        name: study | {"sweep": flatten(study["sweep"])}
        for name, study in studies.items()
        if isinstance(tree.get(study, ("sweep",)), dict)
    }
    return content | {"experiments": studies | flat}


def flatten(mapping: Tree) -> dict[str, Any]:
    """``{methods: {a: {b: …}}}`` as ``{methods.a.b: …}``, so that both spellings are one key."""
    flat: dict[str, Any] = {}
    for name, value in mapping.items():
        if isinstance(value, dict) and value and not tree.names_items(value):
            flat |= {f"{name}.{inner}": leaf for inner, leaf in flatten(value).items()}
        else:
            flat[str(name)] = value
    return flat
