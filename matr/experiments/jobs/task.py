"""A task: some runs of one method at one setting, that is, at one combination of a study's swept values."""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

from matr.experiments.calls import Call
from matr.experiments.jobs.fingerprint import digest
from matr.experiments.jobs.records import OK, TIMED_OUT, RunRecord


@dataclass(frozen=True)
class Task:
    """Everything that is needed to compute some runs of one method at one setting.

    A Snakemake job computes one or more tasks. The fields are stored with the results, under the key "job".
    """

    experiment: str  # the study's name
    setting: str  # the setting's name, such as "n=100; rho=0.5"
    name: str  # the method's key under the study's `methods`
    master_seed: int  # the seed from which each run's own seed is derived
    data: Call  # the `_target_` that generates the data, with its arguments
    method: Call  # the `_target_` that clusters the data, with its arguments
    n_clusters_known: bool  # whether the method is told the true number of clusters
    keep_labels: bool  # whether to store the labels and memberships
    source: str  # a hash of the code that it imports
    files: dict[str, str]  # a hash of each file or folder that it reads
    runs: list[int]  # the numbers of the runs
    on_error: str = "stop"
    timeout: float | None = None  # seconds for one run

    @cached_property
    def call_hash(self) -> str:
        """A hash of the data and method configs, without the code or the seed, for look-ups in costs.csv."""
        return digest([self.data, self.method, self.n_clusters_known])

    @property
    def config(self) -> dict[str, Any]:
        """Everything that a run's result depends on, except the code. Renaming a method changes nothing."""
        names = "data", "method", "n_clusters_known", "master_seed", "files"
        return {name: getattr(self, name) for name in names}

    @cached_property
    def config_hash(self) -> str:
        """A hash of `config`, by which stored runs and checkpoints are matched to this task."""
        return digest(self.config)

    def can_use(self, stored: "Task", run: RunRecord) -> bool:
        """Whether computing this task would give the `run` that was made for the task `stored`."""
        if (stored.config_hash, stored.source) != (self.config_hash, self.source):
            return False
        status, limit = run.get("status", OK), self.timeout or math.inf
        if status == OK:
            return stored.keep_labels >= self.keep_labels and run["rows"][0].get("seconds", 0) <= limit
        return self.on_error == "record" and (status != TIMED_OUT or limit <= (stored.timeout or 0))

    def as_json(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def with_runs(self, runs: list[int]) -> Self:
        return replace(self, runs=runs)
