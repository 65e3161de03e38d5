"""The jobs that some studies need, and the checks on those that have never run."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec

from matr.experiments.config.errors import BadKey, ConfigError
from matr.experiments.config.load import LoadedConfig
from matr.experiments.config.schema import Method
from matr.experiments.config.study import Setting, Study, origin
from matr.experiments.jobs.fingerprint import digest, import_own_modules, job_source_hash
from matr.experiments.jobs.inputs import file_hashes, matches, tracked
from matr.experiments.jobs.job import Job
from matr.experiments.jobs.seeds import run_seed


@dataclass(frozen=True)
class Cell:
    """One method at one setting, with all its runs."""

    study: Study
    setting: Setting
    method: Method
    job: Job

    def blocks(self, runs: list[int]) -> Iterator[Job]:
        """`runs` as jobs of consecutive runs, none crossing the end of a block."""
        size = self.study.experiment.block_size_of(self.method)
        block: list[int] = []
        for run in runs:
            if block and (run != block[-1] + 1 or run % size == 0):
                yield self.job.with_runs(block)
                block = []
            block.append(run)
        if block:
            yield self.job.with_runs(block)


class Plan:
    def __init__(self, loaded: LoadedConfig) -> None:
        self.loaded = loaded
        self.skipped = list(loaded.skipped)
        self.cells: list[Cell] = []
        settings = [setting for study in loaded.studies for setting in study.settings]
        import_own_modules([[s.data, *(method.call for method in s.methods.values())] for s in settings])
        for study in loaded.studies:
            with loaded.locating():
                self._add(study)
        if not self.cells:
            raise ConfigError("; ".join(self.skipped))

    def check(self, cells: Iterable[Cell]) -> None:
        """Import these cells' code and make their first data, so that a mistake stops the run at once."""
        checker = _Checker(self.loaded)
        for cell in cells:
            with self.loaded.locating():
                try:
                    checker.check(cell)
                except BadKey as error:
                    raise BadKey(origin(error.key, cell.setting.origins), error.problem) from None

    def _add(self, study: Study) -> None:
        config, experiment = self.loaded.config, study.experiment
        for pattern in experiment.inputs:
            if not (pattern.startswith("!") or matches(pattern)):
                raise BadKey((*study.key, "inputs"), f"there is no file or folder {pattern!r}")
        figures = experiment.active_figures(study.name).values()
        for name in dict.fromkeys(name for setting in study.settings for name in setting.methods):
            for setting in study.settings:
                if (method := setting.methods.get(name)) is None:
                    continue
                if missing := [package for package in method.requires if not _is_installed(package)]:
                    reason = f"{study.name}: {method.label} is skipped: {missing[0]} is not installed"
                    if reason not in self.skipped:
                        self.skipped.append(reason)
                    continue
                job = Job(
                    experiment=study.name,
                    setting=setting.name,
                    name=name,
                    master_seed=config.seed,
                    data=setting.data,
                    method=method.call,
                    n_clusters_known=experiment.n_clusters_known,
                    keep_labels=any(panel.kind == "tsne" for panel in figures),
                    source=job_source_hash(setting.data, method.call),
                    files=file_hashes(tracked(setting.data, method.call, experiment.inputs)),
                    runs=list(range(experiment.runs or config.runs)),
                )
                self.cells.append(Cell(study, setting, method, job))


class _Checker:
    """Checks each data set and each method once, however many cells share it."""

    def __init__(self, loaded: LoadedConfig) -> None:
        self.loaded = loaded
        self.kinds: dict[str, str] = {}  # "graph" or "points", by the data's digest
        self.generators: set[str] = set()
        self.methods: set[str] = set()

    def check(self, cell: Cell) -> None:
        data = digest(cell.job.data)
        if data not in self.kinds:
            self.kinds[data] = self._check_data(cell)
        method = digest([cell.job.method, cell.method.takes, self.kinds[data], cell.job.n_clusters_known])
        if method not in self.methods:
            self.methods.add(method)
            self._check_method(cell, self.kinds[data])

    def _check_data(self, cell: Cell) -> str:
        from matr.experiments.config import call_checks  # imports scikit-learn

        data, key = cell.job.data, (*cell.study.key, "data")
        seed = run_seed(cell.job.master_seed, data, 0)
        kind, doubts = call_checks.check_data(data, seed, key)
        for doubt in doubts:
            self.loaded.warn(BadKey(key, doubt))
        target = data["_target_"]
        if not target.startswith("matr.") and target not in self.generators:
            self.generators.add(target)
            if problem := call_checks.seeding_doubt(data, seed):
                self.loaded.warn(BadKey((*key, "_target_"), problem))
        return kind

    def _check_method(self, cell: Cell, kind: str) -> None:
        from matr.experiments.config import call_checks

        key = (*cell.study.key, "methods", cell.job.name)
        for replaced in call_checks.check_method(cell.method, kind, cell.job.n_clusters_known, key):
            if replaced.key in cell.setting.origins:
                raise replaced  # swept, it would give one result under several names
            self.loaded.warn(replaced)


@cache
def _is_installed(package: str) -> bool:
    try:
        return find_spec(package) is not None
    except (ImportError, ValueError):
        return False
