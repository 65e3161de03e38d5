"""The paths of the files that the rule `simulate` writes in ``results/PRESET/jobs/STUDY/METHOD/``.

Each job computes one *part* of the method's runs. Its output, ``NUMBER.jsonl``, has a line for each `Task`,
that is, for each combination of swept values. Snakemake removes the output of a job that fails, so each
finished run is also saved in ``checkpoints/`` until the job has succeeded.
"""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from matr._utils.atomic import write_text
from matr.experiments.calls import from_json, to_json
from matr.experiments.config.errors import ConfigError
from matr.experiments.jobs.records import RunRecord, TaskRecord
from matr.experiments.jobs.task import Task


def part_path(results: Path, part: str) -> Path:
    return results / "jobs" / f"{part}.jsonl"


def read_part(path: Path) -> list[TaskRecord]:
    try:
        return [from_json(line) for line in path.read_text(encoding="utf-8").removesuffix("\n").split("\n")]
    except ValueError:
        raise ConfigError(f"{path} is damaged; delete it, and run again") from None


def checkpoint_path(results: Path, task: Task, run: int) -> Path:
    return results / "jobs" / task.experiment / task.name / "checkpoints" / f"{task.config_hash}.{run}.json"


def write_checkpoint(results: Path, task: Task, run: RunRecord, versions: dict[str, str]) -> None:
    saved = {"job": task.with_runs([]).as_json(), "versions": versions, "run": run}
    write_text(checkpoint_path(results, task, run["run"]), to_json(saved))


def read_checkpoint(results: Path, task: Task, run: int, versions: dict[str, str]) -> RunRecord | None:
    """Return the run, unless its checkpoint is absent, damaged, or from other code or libraries."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        saved = from_json(checkpoint_path(results, task, run).read_text(encoding="utf-8"))
        if saved["versions"] == versions and task.can_use(Task(**saved["job"]), saved["run"]):
            return saved["run"]
    return None


def checkpoint_paths(results: Path, tasks: Iterable[Task]) -> list[Path]:
    return [checkpoint_path(results, task, run) for task in tasks for run in task.runs]


def count_checkpoints(results: Path, tasks: Iterable[Task]) -> int:
    return sum(path.exists() for path in checkpoint_paths(results, tasks))


def discard_checkpoints(results: Path, tasks: Iterable[Task]) -> None:
    for path in checkpoint_paths(results, tasks):
        path.unlink(missing_ok=True)
