"""Doing the work of one job of the rule `simulate`: a list of tasks, each some runs of one method.

Each run is saved as a checkpoint when it finishes, so a job that is killed loses at most one run. What this
module prints goes to the job's log, which monitor.py reads to explain a failure.
"""

import json
import shlex
import subprocess
import sys
import time
import traceback
import warnings
from pathlib import Path

from matr._utils.atomic import write_text
from matr.experiments.config.errors import one_line
from matr.experiments.jobs.fingerprint import run_source_hash
from matr.experiments.jobs.inputs import changed_files, named_files
from matr.experiments.jobs.provenance import FORMAT_VERSION, environment, peak_memory_mb
from matr.experiments.jobs.records import RunRecord, TaskRecord
from matr.experiments.jobs.run import run_once
from matr.experiments.jobs.seeds import run_seed
from matr.experiments.jobs.store import checkpoint_path
from matr.experiments.jobs.task import Task
from matr.sdp._result import recorded_solves


class JobFailed(Exception):
    """A run failed. The message names the run, and `command_to_repeat` computes it again on its own."""

    def __init__(self, message: str, command_to_repeat: str = "") -> None:
        super().__init__(message)
        self.command_to_repeat = command_to_repeat


def simulate(tasks: list[Task], results: Path, output: Path) -> None:
    """Compute the runs of `tasks`, reusing any checkpoints, and write them to `output`."""
    startup = time.process_time()
    lines: list[str] = []
    for task in tasks:
        runs = [_load_or_compute_run(task, run, checkpoint_path(results, task, run)) for run in task.runs]
        lines.append(json.dumps(_record(task, runs, 0.0 if lines else startup)) + "\n")
    write_text(output, "".join(lines))
    print("done")


def run_alone(task: Task, output: str) -> None:
    """Compute the runs of `task` without checkpoints, and write them to `output`."""
    startup = time.process_time()
    write_text(output, json.dumps(_record(task, [_compute_run(task, run) for run in task.runs], startup)))


def _load_or_compute_run(task: Task, run: int, checkpoint: Path) -> RunRecord:
    """Return a run from its checkpoint if the code is unchanged. Otherwise compute and save it."""
    code = [task.source, environment()["versions"]]
    if checkpoint.exists() and (saved := json.loads(checkpoint.read_bytes()))["code"] == code:
        return saved["run"]
    _check_unchanged(task)
    record = _compute_run(task, run)
    _check_unchanged(task)
    write_text(checkpoint, json.dumps({"code": code, "run": record}))
    return record


def _check_unchanged(task: Task) -> None:
    """Raise `JobFailed` if the task's code or data has been edited since the workflow started.

    The result would otherwise be stored under the hashes of the old code and data.
    """
    # The method may itself write to a folder, or to a file that its config names. Changes to those are not
    # errors, and only get a warning when the workflow ends.
    possible_outputs = set(named_files(task.method))
    input_files = [name for name in set(task.files) - possible_outputs if not Path(name).is_dir()]
    edited = changed_files({name: task.files[name] for name in input_files})
    if run_source_hash(task.data, task.method) != task.source:
        edited.append("its code")
    if edited:
        problem = f"{edited[0]} changed after the workflow started; run the same command again"
        raise JobFailed(f"{_describe(task)}: {problem}")


def _compute_run(task: Task, run: int) -> RunRecord:
    seed = run_seed(task.master_seed, task.data, run)
    description = f"{_describe(task)}, run {run}, seed {seed}"
    print(description, flush=True)
    start = time.process_time()
    try:
        with recorded_solves() as solves, warnings.catch_warnings():  # so that each run logs its own warnings
            rows = run_once(task, seed)
    except (Exception, SystemExit) as error:
        traceback.print_exc(file=sys.stdout)
        message = f"{description}: {type(error).__name__}: {one_line(error)}"
        raise JobFailed(message, _command_to_repeat(task, run)) from None
    return {"run": run, "seed": seed, "rows": rows, "solves": solves, "seconds": time.process_time() - start}


def _record(task: Task, runs: list[RunRecord], startup: float) -> TaskRecord:
    return {
        "format_version": FORMAT_VERSION,
        "job": task.as_json(),
        "environment": environment(),
        "startup_seconds": startup,
        "peak_mb": peak_memory_mb(),
        "runs": runs,
    }


def _describe(task: Task) -> str:
    """Return the words that identify `task` in logs and messages."""
    return f"experiment {task.experiment}, setting {task.setting}, method {task.name}"


def _command_to_repeat(task: Task, run: int) -> str:
    """Return a shell command that computes one run on its own."""
    as_json = json.dumps(task.with_runs([run]).as_json() | {"sys_path": sys.path})
    command = [sys.executable, "-m", "matr.experiments", "run", as_json, "run.json"]
    return subprocess.list2cmdline(command) if sys.platform == "win32" else shlex.join(command)
