"""Hydra's reading of the `defaults` lists: which files go where, and in what order."""

import re
import warnings
from typing import Any

from hydra import version
from hydra._internal.config_repository import ConfigRepository
from hydra._internal.defaults_list import DefaultsList, create_defaults_list
from hydra.core.default_element import ResultDefault
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException, MissingConfigException
from hydra.plugins.config_source import ConfigResult, ConfigSource
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from matr.experiments.config.errors import ConfigError, Key, one_line, suggest
from matr.experiments.config.files import File, Files

ROOT = "<root>"


class Defaults:
    """config.yaml, each study under `experiments`, then the preset on top.

    Each study is read alone. That keeps a broken one from stopping the others, and Hydra's time grows
    with the square of what it reads at once.
    """

    def __init__(self, files: Files, preset: str, overrides: list[Override]) -> None:
        version.setbase("1.3")
        self._repository = _Repository(files)
        self.broken: dict[str, ConfigError] = {}
        alone = {}
        for name in files.names("experiment"):
            try:
                alone[name] = self._read([_study(name)], f"experiment/{name}").defaults
            except ConfigError as error:
                self.broken[name] = error

        # The preset and the overrides can swap a study's files, so the studies they name are read with them.
        presets = "".join(files.by_name[f"preset/{name}"].text for name in files.names("preset"))
        named = _studies_in(presets) & set(alone)
        named |= _studies_in(" ".join(o.input_line or "" for o in overrides)) & {*alone, *self.broken}
        first = self._read(["config@_global_"], "config").defaults
        entries = ["config@_global_", *map(_study, sorted(named)), {"preset@_global_": preset}]
        if overrides and not named & set(self.broken):
            self._read(entries, f"preset/{preset}")  # so that its own fault is not laid on the overrides
        last = self._read(entries, ROOT if overrides else f"preset/{preset}", overrides)

        self.broken = {name: error for name, error in self.broken.items() if name not in named}
        # Each file, and the key that it goes under.
        self.first, self.last = _placed(last.defaults[: len(first)]), _placed(last.defaults[len(first) :])
        self.studies = {name: _placed(entries) for name, entries in alone.items() if name not in named}
        self.value_overrides = last.config_overrides

    def _read(
        self, entries: list[Any], suspect: str, overrides: list[Override] | None = None
    ) -> DefaultsList:
        repository = self._repository
        repository.set_root(["_self_", *entries])
        try:
            with warnings.catch_warnings(action="ignore"):  # about a `defaults` without `_self_`
                return create_defaults_list(
                    repository, ROOT, overrides or [], prepend_hydra=False, skip_missing=False
                )
        except (HydraException, OmegaConfBaseException, ValueError, RecursionError) as error:
            raise ConfigError(repository.explain(error, suspect)) from None


def _placed(entries: list[ResultDefault]) -> list[tuple[str, Key]]:
    files = (entry for entry in entries if entry.config_path != ROOT)
    return [(str(file.config_path), tuple(filter(None, str(file.package).split(".")))) for file in files]


def _study(name: str) -> dict[str, str]:
    return {f"experiment@experiments.{name}": name}


def _studies_in(text: str) -> set[str]:
    return set(re.findall(r"@experiments\.([\w-]+)", text))


class _Repository(ConfigRepository):
    """Gives Hydra the `defaults` of our parsed files, and none of their other content."""

    def __init__(self, files: Files) -> None:
        self.files, self.by_name, self.sources = files, dict(files.by_name), []
        self.loaded: dict[str, ConfigResult] = {}

    def set_root(self, entries: list[Any]) -> None:
        self.by_name[ROOT] = File("overrides", content={"defaults": entries})
        self.loaded.pop(ROOT, None)

    def config_exists(self, config_path: str) -> bool:
        return config_path in self.by_name

    def group_exists(self, config_path: str) -> bool:
        return any(name.startswith(f"{config_path}/") for name in self.by_name)

    def get_group_options(self, group_name: str, results_filter: object = None) -> list[str]:
        return self.files.names(group_name)

    def load_config(self, config_path: str) -> ConfigResult | None:
        if config_path in self.by_name and config_path not in self.loaded:
            file = self.by_name[config_path]
            entries = file.read().get("defaults", [])
            if not isinstance(entries, list):
                raise ConfigError(f"{file.shown}: defaults: must be a list, each entry after a dash")
            if config_path.startswith("experiment/"):
                entries = [self._inherited_in_place(entry) for entry in entries]
            self.loaded[config_path] = ConfigResult(
                provider="matr",
                path=config_path,
                config=OmegaConf.create(),
                header=ConfigSource._get_header_dict(file.text),
                defaults_list=self._create_defaults_list(config_path, OmegaConf.create(entries)),
            )
        return self.loaded.get(config_path)

    def _inherited_in_place(self, entry: Any) -> Any:
        """A parent named with its folder is still a parent; Hydra would put it under the folder's name."""
        if isinstance(entry, dict) and list(entry) == ["/experiment"]:
            entry = f"/experiment/{entry['/experiment']}"
        if isinstance(entry, str) and "/" in entry and "@" not in entry:
            name = entry[1:] if entry.startswith("/") else f"experiment/{entry}"
            if name.startswith("experiment/") and name in self.by_name:
                return f"/experiment/{name.rpartition('/')[2]}@_here_"
        return entry

    def explain(self, error: Exception, suspect: str) -> str:
        """The file `suspect` is blamed unless Hydra names another."""
        file, problem = self.by_name[suspect], one_line(error)
        if named := re.match(r"In '?([^':]+)'?: ", problem):
            problem = problem[named.end() :]
            if suspect != ROOT:  # the files were read without the overrides before, and passed
                file = self.files.by_name.get(named[1], file)
        if isinstance(error, RecursionError):
            problem = "it inherits from itself, or from a file that does"
        elif isinstance(error, MissingConfigException):
            group, _, name = str(error.missing_cfg_file).rpartition("/")
            problem = f"unknown {group} {name!r}; {suggest(name, self.files.names(group))}"
            if not self.group_exists(group):
                groups = {f"/{known.partition('/')[0]}" for known in self.by_name if "/" in known}
                problem = f"there is no group {group!r}; {suggest('/' + group.rpartition('/')[2], groups)}"
        return (
            f"{file.shown}: {problem}" if file is self.by_name[ROOT] else f"{file.shown}: defaults: {problem}"
        )
