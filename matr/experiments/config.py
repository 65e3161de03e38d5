"""Composing the Hydra configs, and checking them before any job starts."""

import re
import shlex
import typing
import warnings
from pathlib import Path
from typing import Any

import yaml
from hydra import compose, initialize_config_dir
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException
from pydantic import BaseModel, ValidationError

from matr.experiments.checks import check_experiment
from matr.experiments.errors import BadKey, ConfigError, Key, suggest
from matr.experiments.schema import Config


class ConfigFolder:
    """A folder of configs, with one preset and a list of Hydra overrides."""

    def __init__(self, root: Path, preset: str = "paper", overrides: str = "") -> None:
        self.root, self.preset = root.resolve(), preset
        self.skipped: list[str] = []
        try:
            self.overrides = shlex.split(overrides)
        except ValueError as error:
            raise ConfigError(f"overrides: {error}") from None
        self.files = {path: self._parse(path) for path in sorted(self.root.rglob("*.y*ml"))}

    def load(self, experiments: list[str] | None = None) -> Config:
        """The checked config of the named experiments; by default, those of the preset."""
        known = self._names("experiment")
        if self.preset not in self._names("preset"):
            raise ConfigError(
                f"unknown preset {self.preset!r}; {suggest(self.preset, self._names('preset'))}"
            )
        for name in set(experiments or ()) - set(known):
            raise ConfigError(f"unknown experiment {name!r}; {suggest(name, known)}")
        self._check_defaults()
        try:
            config = _validated(self._compose(known), known)
            for name in set(config.skip) - set(known):
                raise BadKey(("skip",), f"unknown experiment {name!r}; {suggest(name, known)}")
            wanted = experiments or [
                name
                for name, e in config.experiments.items()
                if e.suite in config.suites and name not in config.skip
            ]
            config.experiments = {name: config.experiments[name] for name in known if name in wanted}
            self._sweep_over_sets(config)
            for name, experiment in config.experiments.items():
                check_experiment(experiment, ("experiments", name))
        except BadKey as error:
            raise ConfigError(f"{self._locate(error.key)}: {error.problem}") from None
        return config

    def _sweep_over_sets(self, config: Config) -> None:
        """An experiment with `sets` runs on each data set in that part of the user's folder."""
        if config.folder and not Path(config.folder).is_dir():
            raise BadKey(("folder",), f"{config.folder!r} is not a folder")
        for name, experiment in list(config.experiments.items()):
            if experiment.sets is None:
                continue
            found = Path(config.folder, experiment.sets).glob("*/data.csv") if config.folder else []
            experiment.sweep["name"] = sorted(path.parent.name for path in found)
            if not experiment.sweep["name"]:
                self.skipped.append(
                    f"{name} is skipped: no `folder` with {experiment.sets}/*/data.csv is named"
                )
                del config.experiments[name]

    def _names(self, group: str) -> list[str]:
        return sorted(path.stem for path in self.files if path.parent == self.root / group)

    def _show(self, path: Path) -> str:
        return path.relative_to(self.root.parent).as_posix()

    def _parse(self, path: Path) -> dict[str, Any]:
        if path.suffix != ".yaml" or not re.fullmatch(r"\w[\w-]*", path.stem, re.ASCII):
            raise ConfigError(f"{self._show(path)}: name it with letters, digits, _ and -, ending in .yaml")
        try:
            content = OmegaConf.to_container(OmegaConf.load(path))
        except UnicodeDecodeError:
            raise ConfigError(f"{self._show(path)}: save it as UTF-8") from None
        except (yaml.YAMLError, OmegaConfBaseException, OSError) as error:
            reason = " ".join(str(error).replace(f'in "{path}",', "at").split())
            raise ConfigError(f"{self._show(path)}: not valid YAML: {reason}") from None
        if not isinstance(content, dict):
            raise ConfigError(f"{self._show(path)}: must be a mapping of keys to values")
        return typing.cast(dict[str, Any], content)

    def _includes(self, path: Path) -> list[tuple[Key, Path]]:
        """The files that `path` lists under `defaults`, each with the key that it is put under."""
        found: list[tuple[Key, Path]] = []
        for entry in self.files.get(path, {}).get("defaults") or []:
            if isinstance(entry, str) and entry != "_self_":
                found.append(((), path.with_name(f"{entry.partition('@')[0]}.yaml")))
            for where, name in entry.items() if isinstance(entry, dict) else ():
                group, _, package = where.lstrip("/").partition("@")
                found.append((tuple((package or group).split(".")), self.root / group / f"{name}.yaml"))
        return found

    def _check_defaults(self) -> None:
        for path in self.files:
            for _, included in self._includes(path):
                if included not in self.files:
                    group, name = included.parent.name, included.stem
                    hint = suggest(name, self._names(group)) if self._names(group) else "no such group"
                    raise ConfigError(f"{self._show(path)}: defaults: unknown {group} {name!r}; {hint}")

    def _compose(self, experiments: list[str]) -> dict[str, Any]:
        choices = [f"+experiment@experiments.{name}={name}" for name in experiments]
        choices.append(f"+preset@_global_={self.preset}")
        # With ++, an override can set a key that the files leave at its default. The schema catches typos.
        overrides = [f"++{text}" if re.match(r"\w[\w.-]*=", text) else text for text in self.overrides]
        try:
            with (
                warnings.catch_warnings(action="ignore"),  # Hydra's, about a `defaults` without `_self_`
                initialize_config_dir(str(self.root), version_base="1.3"),
            ):
                composed = compose("config", [*choices, *overrides])
            return typing.cast(dict[str, Any], OmegaConf.to_container(composed, resolve=True))
        except OmegaConfBaseException as error:
            raise BadKey(tuple(str(error.full_key).split(".")), str(error).splitlines()[0]) from None
        except (HydraException, ValueError) as error:
            source = "overrides" if self.overrides else self.root.name
            raise ConfigError(f"{source}: {str(error).splitlines()[0]}") from None

    def _locate(self, key: Key) -> str:
        """The file that sets `key`, or the most of it, and the key as that file spells it."""
        dotted = ".".join(map(str, key))
        for override in self.overrides:
            overridden = override.lstrip("+~").partition("=")[0] + "."
            if f"{dotted}.".startswith(overridden) or (len(key) < 3 and overridden.startswith(f"{dotted}.")):
                return f"overrides: {dotted}"
        sources = [(self.root / "preset" / f"{self.preset}.yaml", key), (self.root / "config.yaml", key)]
        if key[0] == "experiments" and len(key) > 1:
            sources.insert(1, (self.root / "experiment" / f"{key[1]}.yaml", key[2:]))
        for path, inner in sources:  # grows as it goes
            sources += [(f, inner[len(at) :]) for at, f in self._includes(path) if inner[: len(at)] == at]

        def distance(source: tuple[Path, Key]) -> tuple[int, bool]:
            path, inner = source
            node, left = self.files.get(path), list(inner)
            while left and isinstance(node, dict) and left[0] in node:
                node = node[left.pop(0)]
            return len(left) if inner else len(key), bool(left) and path.parent.name == "preset"

        path, inner = min((s for s in sources if s[0] in self.files), key=distance)
        if len(key) == 4 and key[2] == "methods":  # a whole method is the experiment's choice
            path, inner = sources[1]
        return f"{self._show(path)}: {'.'.join(map(str, inner))}"


def _validated(composed: dict[str, Any], known: list[str]) -> Config:
    for name in set(composed.get("experiments", {})) - set(known):
        raise BadKey(("experiments", name), f"unknown experiment; {suggest(name, known)}")
    try:
        return Config.model_validate(composed)
    except ValidationError as failure:
        # A misspelt key is also a missing one, and its spelling is the better clue.
        error = min(failure.errors(), key=lambda e: e["type"] != "extra_forbidden")
        key = tuple(part for part in error["loc"] if part != "[key]")
        if error["type"] == "extra_forbidden":
            raise BadKey(key, f"unknown key; {suggest(key[-1], _fields_at(key[:-1]))}") from None
        if error["type"] == "missing":
            near = suggest(key[-1], error["input"]).replace("did you mean", "is it misspelt as")
            raise BadKey(key, "is missing" + (f"; {near}" if near.endswith("?") else "")) from None
        if error["type"] == "too_short":
            raise BadKey(key, "is empty; it needs at least one value") from None
        raise BadKey(key, f"{error['msg']}, not {error['input']!r}") from None


def _fields_at(key: Key) -> list[str]:
    def model_in(annotation: Any) -> Any:
        if isinstance(annotation, type) and issubclass(annotation, BaseModel):
            return annotation
        return next(filter(None, map(model_in, typing.get_args(annotation))), None)

    model, parts = Config, iter(key)
    for part in parts:
        annotation = model.model_fields[part].annotation
        model = model_in(annotation)
        if annotation is not model:
            next(parts)  # the user's own name for an entry of a mapping
    return list(model.model_fields)
