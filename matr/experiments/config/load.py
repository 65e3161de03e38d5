"""Choosing the studies of a run, and loading them. Only what the run uses can stop it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from matr.experiments.config import tree, unused
from matr.experiments.config.checks import check_study, check_styles, doubts
from matr.experiments.config.compose import Composition
from matr.experiments.config.errors import BadKey, ConfigError, suggest
from matr.experiments.config.files import Files
from matr.experiments.config.schema import Config
from matr.experiments.config.study import Study
from matr.experiments.config.sweep import expand
from matr.experiments.config.validation import validated


class LoadedConfig:
    """The checked studies that are named or, by default, those of the preset.

    `roots` are config folders, of which the first wins. `overrides` are Hydra's, in one string.
    """

    def __init__(
        self, roots: Sequence[Path], preset: str = "paper", overrides: str = "", names: Sequence[str] = ()
    ) -> None:
        self.preset, self.files = preset, Files([root.resolve() for root in roots])
        self.known = self.files.names("experiment")
        self.warnings = list(self.files.strays)
        self.skipped: list[str] = []
        self._require("preset", preset)
        for name in names:
            self._require("experiment", name)
        self.composition = Composition(self.files, preset, overrides)
        with self.locating():
            self.config = self._top_level()
            chosen = sorted(set(names)) or [name for name in self.known if self._in_preset(name)]
            self.studies = [self._study(name) for name in chosen if self._find_sets(name)]
        if not self.studies:
            raise ConfigError("; ".join(self.skipped) or f"no study is in the suites {self.config.suites}")
        self.config.experiments = {study.name: study.experiment for study in self.studies}
        self.warnings += unused.faulty_files(self.composition, chosen)
        self.warnings += unused.idle_values(self.composition, self.studies, self.config.runs)

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Turn a problem at a key into a message that names its file."""
        try:
            yield
        except BadKey as error:
            raise ConfigError(self.composition.explain(error)) from None

    def warn(self, doubt: BadKey) -> None:
        self.warnings.append(self.composition.explain(doubt))

    def _require(self, group: str, name: str) -> None:
        if name not in self.files.names(group):
            strays = [stray for stray in self.files.strays if f"/{name}." in stray]
            hint = strays[0] if strays else suggest(name, self.files.names(group))
            raise ConfigError(f"unknown {group} {name!r}; {hint}")

    def _top_level(self) -> Config:
        root = self.composition.root
        if not isinstance(root.get("experiments"), dict):
            raise BadKey(("experiments",), "must map the names of studies to their changes")
        for name in root["experiments"]:
            if name not in self.known:
                raise BadKey(("experiments", name), f"unknown experiment; {suggest(name, self.known)}")
        config = validated(Config, tree.resolve(root, (), without=("experiments",)) | {"experiments": {}})
        for name in config.skip:
            if name not in self.known:
                raise BadKey(("skip",), f"unknown experiment {name!r}; {suggest(name, self.known)}")
        check_styles(config.styles)
        if config.folder and not Path(config.folder).is_dir():
            raise BadKey(("folder",), f"{config.folder!r} is not a folder")
        return config

    def _in_preset(self, name: str) -> bool:
        if name in self.config.skip or not self._is_study(name):
            return False
        if tree.get(self.composition.root, ("experiments", name, "suite")) is not tree.ABSENT:
            suite = tree.resolve(self.composition.root, ("experiments", name, "suite"))
        else:
            suite = self._likely_suite(name) if name in self.composition.broken else "paper"
        return str(suite) in self.config.suites

    def _is_study(self, name: str) -> bool:
        """Not if an override deleted it, if it is only a part of others, or if it holds no study's key."""
        if name in self.composition.broken:
            return bool(re.search(r"^(defaults|data|methods):", self._text(name), re.MULTILINE))
        content = self.composition.root["experiments"].get(name)
        if not isinstance(content, dict) or self.composition.is_only_a_part(name):
            return False
        return bool({"data", "method", "methods"} & set(content))

    def _text(self, name: str) -> str:
        return self.files.by_name[f"experiment/{name}"].text

    def _likely_suite(self, name: str, children: tuple[str, ...] = ()) -> str:
        """The suite of a study that cannot be composed, as far as its text tells."""
        if stated := re.search(r"^suite:\W*([\w-]+)", self._text(name), re.MULTILINE):
            return stated[1]
        parent = re.search(r"^defaults:[\s\[-]*([\w-]+)", self._text(name), re.MULTILINE)
        if parent and parent[1] in self.known and parent[1] not in children:
            return self._likely_suite(parent[1], (*children, name))
        return "paper"

    def _find_sets(self, name: str) -> bool:
        """A study with `sets` runs on each data set in that part of the user's folder; False if none."""
        root, key = self.composition.root, ("experiments", name)
        if tree.get(root, (*key, "sets")) in (tree.ABSENT, None):
            return True
        sets, folder = str(tree.resolve(root, (*key, "sets"))), self.config.folder
        found = sorted(path.parent.name for path in Path(folder, sets).glob("*/data.csv")) if folder else []
        if not found:
            self.skipped.append(f"{name} is skipped: no `folder` with {sets}/*/data.csv is named")
        elif tree.get(root, (*key, "sweep", "name")) is tree.ABSENT:
            tree.merge(root, {"sweep": {"name": found}}, key)
        return bool(found)

    def _study(self, name: str) -> Study:
        if name in self.composition.broken:
            raise self.composition.broken[name]
        if not isinstance(self.composition.root["experiments"].get(name), dict):
            raise ConfigError(f"the experiment {name} is asked for, but an override or the preset removes it")
        study = expand(self.composition, name)
        check_study(study)
        for doubt in doubts(study):
            self.warn(doubt)
        return study
