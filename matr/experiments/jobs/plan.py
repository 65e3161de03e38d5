"""The runs that some studies need."""

from dataclasses import dataclass
from importlib.util import find_spec

from matr.experiments.config.errors import BadKey, ConfigError
from matr.experiments.config.load import LoadedConfig
from matr.experiments.config.schema import Method
from matr.experiments.config.study import Setting, Study, origin
from matr.experiments.jobs.fingerprint import digest, import_targets, job_source_hash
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

    @property
    def block_size(self) -> int:
        return self.study.experiment.block_size_of(self.method)


class Plan:
    """`cells` are in the order of studies, then methods, then settings."""

    def __init__(self, loaded: LoadedConfig) -> None:
        self.loaded = loaded
        self.skipped = list(loaded.skipped)
        self.cells: list[Cell] = []
        self._kinds: dict[str, str] = {}  # of each data set that was checked: "graph" or "points"
        self._method_doubts: dict[str, list[BadKey]] = {}  # most methods are the same at every setting
        settings = [setting for study in loaded.studies for setting in study.settings]
        calls = [[s.data, *(method.call for method in s.methods.values())] for s in settings]
        import_targets(calls, only_the_users=True)
        for study in loaded.studies:
            with loaded.locating():
                self._add(study)
        if not self.cells:
            raise ConfigError("; ".join(self.skipped))

    def check(self, cell: Cell) -> None:
        """Import the cell's code and make its first data, so that a mistake stops the run at once."""
        from matr.experiments.config import call_checks  # imports scikit-learn

        job, key, doubts = cell.job, cell.study.key, list[BadKey]()
        try:
            if (data := digest(job.data)) not in self._kinds:
                seed = run_seed(job.master_seed, job.data, 0)
                self._kinds[data], doubts = call_checks.check_data(job.data, seed, (*key, "data"))
            kind, key = self._kinds[data], (*key, "methods", job.name)
            if (method := digest([key, job.method, cell.method.takes, kind])) not in self._method_doubts:
                found = call_checks.check_method(cell.method, kind, job.n_clusters_known, key)
                self._method_doubts[method] = found
            for doubt in doubts + self._method_doubts[method]:
                if doubt.key in cell.setting.origins:
                    raise doubt  # a swept value without effect would give one result under several names
                self.loaded.warn(doubt)
        except BadKey as error:
            with self.loaded.locating():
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


def _is_installed(package: str) -> bool:
    try:
        return find_spec(package) is not None
    except (ImportError, ValueError):
        return False
