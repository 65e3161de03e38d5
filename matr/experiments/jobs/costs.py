"""What runs are expected to cost, from those that were measured before."""

import csv
from pathlib import Path

from matr.experiments.jobs.job import Job

COLUMNS = ["experiment", "method", "call", "seconds_per_run"]
GUESS = 2.0  # seconds for a run like none that was measured


class Costs:
    """`published` is configs/costs.csv, of the reference run; `own` is the last run's in this folder."""

    def __init__(self, published: list[Path], own: Path) -> None:
        self._published, self._measured = _read(published), _read([own, *published])

    def is_published(self, job: Job) -> bool:
        """Whether the reference run made this very call, which is then known to be valid."""
        return job.call in self._published

    def at_most(self, job: Job, is_reduced: bool) -> float | None:
        """Seconds, if the reference run made this call, or larger ones of which this is a reduced form."""
        key = f"{job.experiment}/{job.name}" if is_reduced else job.call
        return self._published[key] * len(job.runs) if key in self._published else None

    def expected(self, job: Job) -> float:
        like_it = self._measured.get(f"{job.experiment}/{job.name}", GUESS)
        return self._measured.get(job.call, like_it) * len(job.runs)


def _read(paths: list[Path]) -> dict[str, float]:
    """Seconds per run: of each call, and the mean of each STUDY/METHOD."""
    seconds: dict[str, list[float]] = {}
    for path in filter(Path.exists, paths):
        for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
            for key in (
                (row["call"], f"{row['experiment']}/{row['method']}") if set(COLUMNS) <= set(row) else ()
            ):
                seconds.setdefault(key, []).append(float(row["seconds_per_run"]))
    return {key: sum(values) / len(values) for key, values in seconds.items()}
