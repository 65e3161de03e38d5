"""Finished runs on disk: ``jobs/STUDY/SETTING/METHOD.FIRST-LAST.KEY.json``.

They are not Snakemake's outputs, which it would delete when a batch fails or is cancelled.
"""

import json
import re
from collections import defaultdict
from pathlib import Path

from matr._files import write_text
from matr.experiments.jobs.job import Job
from matr.experiments.jobs.records import JobRecord

_NAME = re.compile(r"[^.]+\.(\d+)-(\d+)\.(\w+)\.json")


def relative_path(job: Job) -> Path:
    folder = re.sub(r"[^\w.=-]+", "_", job.setting, flags=re.ASCII)[-60:].strip(".") or "_"
    return Path(job.experiment, folder, f"{job.name}.{job.runs[0]}-{job.runs[-1]}.{job.key}.json")


class Store:
    """The runs in a folder at one moment. They are found by key, whichever study computed them."""

    def __init__(self, folder: Path) -> None:
        self._files: dict[str, list[tuple[range, Path]]] = defaultdict(list)
        for path in sorted(folder.rglob("*.json")):
            if name := _NAME.fullmatch(path.name):
                self._files[name[3]].append((range(int(name[1]), int(name[2]) + 1), path))

    def missing(self, job: Job) -> list[int]:
        finished = {run for runs, _ in self._files[job.key] for run in runs}
        return [run for run in job.runs if run not in finished]

    def read(self, key: str, n_runs: int) -> list[JobRecord]:
        """The files with runs 0 to n_runs − 1, cut so that each run is in one."""
        wanted, results = set(range(n_runs)), []
        for runs, path in sorted(self._files[key], key=lambda file: (file[0].start, -file[0].stop)):
            if taken := wanted.intersection(runs):
                try:
                    result = json.loads(path.read_text(encoding="utf-8"))
                except ValueError:
                    raise ValueError(f"{path} is damaged; delete it, and run again") from None
                results.append(result | {"runs": [run for run in result["runs"] if run["run"] in taken]})
                wanted -= taken
        if wanted:
            raise ValueError(f"run {min(wanted)} of the job {key} was deleted meanwhile; run again")
        return results

    def forget(self, job: Job) -> None:
        for _, path in self._files.pop(job.key, []):
            path.unlink(missing_ok=True)


def save(folder: Path, job: Job, result: JobRecord) -> None:
    """Write the runs so far, in place of the file that had one fewer."""
    write_text(folder / relative_path(job), json.dumps(result))
    if len(job.runs) > 1:
        (folder / relative_path(job.with_runs(job.runs[:-1]))).unlink(missing_ok=True)
