"""Choosing the studies of a run, and loading them. Only what the run uses can stop it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path

from matr.experiments.config import tree
from matr.experiments.config.checks import check_study, check_styles, doubts
from matr.experiments.config.compose import OVERRIDES, Composition
from matr.experiments.config.errors import BadKey, ConfigError, suggest
from matr.experiments.config.files import Files
from matr.experiments.config.schema import Config, Experiment
from matr.experiments.config.study import Study
from matr.experiments.config.sweep import expand
from matr.experiments.config.validation import check_unresolved, validated

GROUPS = ("experiment", "method", "data", "preset")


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
            chosen = [name for name in self.known if (name in names if names else self._in_preset(name))]
            self.studies = [self._study(name) for name in chosen if self._find_sets(name)]
        if not self.studies:
            raise ConfigError("; ".join(self.skipped) or f"no study is in the suites {self.config.suites}")
        self.config.experiments = {study.name: study.experiment for study in self.studies}
        self._warn_of_unused_files(chosen)
        self._warn_of_unused_overrides(chosen)
        if "experiments" in self.files.by_name["config"].content:
            shown = self.files.by_name["config"].shown
            self.warnings.append(f"{shown}: experiments: a study's own values win over these; use a preset")

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Turn a problem at a key into a message that names its file."""
        try:
            yield
        except BadKey as error:
            raise ConfigError(self._message(error)) from None

    def warn(self, doubt: BadKey) -> None:
        self.warnings.append(self._message(doubt))

    def _message(self, error: BadKey) -> str:
        place = self.composition.locate(error.key)
        study = error.key[1] if error.key[0] == "experiments" and len(error.key) > 2 else None
        named = study is None or f"/{study}.yaml" in place or f"experiments.{study}." in place
        return f"{place}: {error.problem}" + ("" if named else f" (in the study {study})")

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
        if not isinstance(content, dict):
            return False
        if self._is_included(name):
            return {"data", "methods"} <= set(content)
        return bool({"data", "method", "methods"} & set(content))

    def _is_included(self, name: str) -> bool:
        file = self.files.by_name[f"experiment/{name}"]
        layers = self.composition.layers
        return any(layer.shown == file.shown and layer.package != ("experiments", name) for layer in layers)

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

    def _warn_of_unused_files(self, chosen: list[str]) -> None:
        problems = [f"{file.shown}: {file.problem}" for file in self.files.by_name.values() if file.problem]
        problems += map(str, self.composition.broken.values())
        used = {layer.name for layer in self.composition.layers} | {"published"}
        for name, file in self.files.by_name.items():
            if "/" not in name and name not in used and not file.problem:
                problems.append(f"{file.shown}: a study belongs in experiment/, a method in method/")
            folder = name.rpartition("/")[0]
            if (
                name not in used
                and folder not in GROUPS
                and (near := get_close_matches(folder, GROUPS, 1, 0.8))
            ):
                problems.append(f"{file.shown}: should the folder be named {near[0]}?")
        for name, content in self.composition.root["experiments"].items():
            is_part = self._is_included(name) and not self._is_study(name)
            if (
                name not in chosen
                and name not in self.composition.broken
                and content is not None
                and not is_part
            ):
                try:
                    check_unresolved(Experiment, content, ("experiments", name))
                except BadKey as error:
                    problems.append(self._message(error))
        self.warnings += [f"{problem} (not used in this run)" for problem in dict.fromkeys(problems)]

    def _warn_of_unused_overrides(self, chosen: list[str]) -> None:
        running = repr([self.composition.root["experiments"][name] for name in chosen])
        for layer in self.composition.layers:
            if layer.name != OVERRIDES:
                continue
            for name in layer.content.get("experiments", {}):
                if name not in chosen and f"experiments.{name}." not in running:
                    self.warnings.append(f"{OVERRIDES}: experiments.{name}: that study is not in this run")
            own = [
                study.name for study in self.studies if study.experiment.runs not in (None, self.config.runs)
            ]
            if "runs" in layer.content and own:
                self.warnings.append(
                    f"{OVERRIDES}: runs: a study's own `runs` wins, as in {', '.join(own)}; "
                    f"to change that, set experiments.{own[0]}.runs"
                )
