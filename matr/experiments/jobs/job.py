"""Some runs of one method at one setting."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

from matr.experiments.calls import Call
from matr.experiments.jobs.fingerprint import digest


@dataclass(frozen=True)
class Job:
    experiment: str
    setting: str
    name: str  # the method's, in the study
    master_seed: int
    data: Call
    method: Call
    n_clusters_known: bool
    keep_labels: bool
    source: str  # a hash of the code that it imports
    files: dict[str, str]  # a hash of each file or folder that it reads
    runs: list[int]

    @cached_property
    def call(self) -> str:
        """A hash of what is computed, whatever the code and the seed."""
        return digest([self.data, self.method, self.n_clusters_known])

    @property
    def config(self) -> dict[str, Any]:
        """All that a run's result depends on, except the code. Names and labels are not part of it."""
        names = "data", "method", "n_clusters_known", "master_seed", "keep_labels", "files"
        return {name: getattr(self, name) for name in names}

    @cached_property
    def config_key(self) -> str:
        return digest(self.config)

    def as_json(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def with_runs(self, runs: list[int]) -> Self:
        return replace(self, runs=runs)
