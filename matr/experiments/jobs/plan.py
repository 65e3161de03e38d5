"""Listing the runs that the selected studies need, and checking that they can be computed."""

import shutil
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from matr.experiments.calls import EXTERNAL_PROGRAM
from matr.experiments.config.errors import BadKey, ConfigError
from matr.experiments.config.load import LoadedConfig
from matr.experiments.config.schema import Method
from matr.experiments.config.study import Setting, Study, origin
from matr.experiments.jobs.fingerprint import digest, import_targets, run_source_hash
from matr.experiments.jobs.inputs import file_hashes, matching_paths, tracked_files
from matr.experiments.jobs.seeds import run_seed
from matr.experiments.jobs.task import Task


@dataclass(frozen=True)
class Cell:
    """One method at one setting (a combination of swept values). `task` describes all its runs."""

    study: Study
    setting: Setting
    method: Method
    task: Task

    @property
    def block_size(self) -> int:
        """The most runs of this cell that one Snakemake job computes."""
        return self.study.experiment.block_size_of(self.method)


class Plan:
    """The cells of all selected studies, ordered by study, then by method, then by setting.

    `skipped` has a message for each study or method that is left out for lack of data or of a package.
    """

    def __init__(self, loaded: LoadedConfig) -> None:
        self.loaded = loaded
        self.skipped = list(loaded.skipped)
        self.cells: list[Cell] = []
        self._data_kinds: dict[str, str] = {}  # of each data set that was checked: "graph" or "points"
        self._method_warnings: dict[str, list[BadKey]] = {}  # a cache, as most methods recur at every setting
        settings = [setting for study in loaded.studies for setting in study.settings]
        configs = [[s.data, *(method.call for method in s.methods.values())] for s in settings]
        import_targets(configs, user_modules_only=True)
        for study in loaded.studies:
            with loaded.locating_errors():
                self._add(study)
        if not self.cells:
            raise ConfigError("; ".join(self.skipped))

    def check(self, cell: Cell) -> None:
        """Import the cell's code and generate its first data set, to find mistakes before any job starts.

        An error raises a `ConfigError`. Warnings are added to the loaded config.
        """
        from matr.experiments.config import call_checks  # imports scikit-learn

        task, data_warnings = cell.task, list[BadKey]()
        data_path, method_path = (*cell.study.key_path, "data"), (*cell.study.key_path, "methods", task.name)
        try:
            data_hash = digest(task.data)
            if data_hash not in self._data_kinds:
                seed = run_seed(task.master_seed, task.data, 0)
                kind, data_warnings = call_checks.check_data(task.data, seed, data_path)
                self._data_kinds[data_hash] = kind
            kind = self._data_kinds[data_hash]
            method_hash = digest([method_path, task.method, cell.method.takes, kind])
            if method_hash not in self._method_warnings:
                found = call_checks.check_method(cell.method, kind, task.n_clusters_known, method_path)
                self._method_warnings[method_hash] = found
            for warning in data_warnings + self._method_warnings[method_hash]:
                if warning.key in cell.setting.origins:
                    raise warning  # sweeping a value that has no effect is an error
                self.loaded.warn(warning)
        except BadKey as error:
            with self.loaded.locating_errors():
                raise BadKey(origin(error.key, cell.setting.origins), error.problem) from None

    def _add(self, study: Study) -> None:
        """Add a cell for each method and setting of `study`."""
        config, experiment = self.loaded.config, study.experiment
        for pattern in experiment.inputs:
            if not (pattern.startswith("!") or matching_paths(pattern)):
                raise BadKey((*study.key_path, "inputs"), f"there is no file or folder {pattern!r}")
        figures = experiment.active_figures(study.name).values()
        for name in dict.fromkeys(name for setting in study.settings for name in setting.methods):
            for setting in study.settings:
                if (method := setting.methods.get(name)) is None:
                    continue
                if missing := [package for package in method.requires if not _is_installed(package, method)]:
                    reason = f"{study.name}: {method.label} is skipped: {missing[0]} is not installed"
                    if reason not in self.skipped:
                        self.skipped.append(reason)
                    continue
                task = Task(
                    experiment=study.name,
                    setting=setting.name,
                    name=name,
                    master_seed=config.seed,
                    data=setting.data,
                    method=method.call,
                    n_clusters_known=experiment.n_clusters_known,
                    keep_labels=experiment.keep_labels or any(panel.kind == "tsne" for panel in figures),
                    source=run_source_hash(setting.data, method.call),
                    files=file_hashes(tracked_files(setting.data, method.call, experiment.inputs)),
                    runs=list(range(experiment.runs or config.runs)),
                    on_error=experiment.on_error,
                    timeout=experiment.timeout,
                )
                self.cells.append(Cell(study, setting, method, task))


def _is_installed(package: str, method: Method) -> bool:
    if method.target == EXTERNAL_PROGRAM and (
        shutil.which(package) or ("/" in package and Path(package).exists())
    ):
        return True
    try:
        return find_spec(package) is not None
    except (ImportError, ValueError):
        return False
