"""What a run is expected to cost, from the runs that were measured before."""

import csv
from collections import defaultdict
from pathlib import Path
from statistics import fmean

from matr.experiments.jobs.job import Job

COLUMNS = ["experiment", "method", "call", "seconds_per_run"]
GUESS = 2.0  # seconds for a run like none that was measured; only the balance of batches rests on it


class Costs:
    """`published` is configs/costs.csv, of the reference run; `own` is the last run's in this folder."""

    def __init__(self, published: list[Path], own: Path) -> None:
        reference = [row for path in published for row in _read(path)]
        self._published = {row["call"] for row in reference}
        self._by_call = {row["call"]: float(row["seconds_per_run"]) for row in reference}
        self._by_name: dict[tuple[str, str], list[float]] = defaultdict(list)
        own_rows = _read(own)
        for row in own_rows:
            self._by_call.setdefault(row["call"], float(row["seconds_per_run"]))
        for row in own_rows + reference:
            self._by_name[row["experiment"], row["method"]].append(float(row["seconds_per_run"]))

    def is_published(self, job: Job) -> bool:
        """Whether the reference run made this very call, which is then known to be valid."""
        return job.call in self._published

    def per_run(self, job: Job) -> float:
        if job.call in self._by_call:
            return self._by_call[job.call]
        return fmean(self._by_name[job.experiment, job.name] or [GUESS])


def _read(path: Path) -> list[dict[str, str]]:
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return [row for row in csv.DictReader(file) if set(COLUMNS) <= set(row)]
