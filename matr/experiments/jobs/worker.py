"""Doing the work of one job of the rule `simulate`: a list of tasks, each some runs of one method.

Each run is saved as a checkpoint when it finishes, so a job that is killed loses at most one run. What this
module prints goes to the job's log, which monitor.py reads to explain a failure.
"""

import os
import shlex
import subprocess
import sys
import time
import traceback
import warnings
from pathlib import Path

from matr._utils.atomic import write_text
from matr.experiments.calls import to_json
from matr.experiments.config.errors import one_line
from matr.experiments.jobs.fingerprint import run_source_files, run_source_hash
from matr.experiments.jobs.inputs import changed_files, command_files, named_files
from matr.experiments.jobs.isolation import ChildProcess
from matr.experiments.jobs.provenance import FORMAT_VERSION, environment, peak_memory_mb
from matr.experiments.jobs.records import TIMED_OUT, RunRecord, TaskRecord
from matr.experiments.jobs.run import run_once
from matr.experiments.jobs.seeds import run_seed
from matr.experiments.jobs.store import read_checkpoint, write_checkpoint
from matr.experiments.jobs.task import Task
from matr.sdp._result import recorded_solves


class JobFailed(Exception):
    """A job cannot go on. The message names the run."""


def simulate(tasks: list[Task], results: Path, project: Path) -> str:
    """Compute the runs of `tasks`, reusing any checkpoints, and return the content of the job's output."""
    startup, versions, records = time.process_time(), environment(project)["versions"], list[TaskRecord]()
    child = ChildProcess()
    try:
        for task in tasks:
            runs = []
            for number in task.runs:
                if (run := read_checkpoint(results, task, number, versions)) is None:
                    _check_unchanged(task)
                    run = _attempt(task, number, child)
                    _check_unchanged(task)
                    write_checkpoint(results, task, run, versions)
                runs.append(run)
            records.append(_record(task, runs, 0.0 if records else startup, project))
    finally:
        child.stop()
    records[0]["code"] = run_source_files(tasks[0].data, tasks[0].method)
    return "".join(f"{to_json(record)}\n" for record in records)


def run_alone(task: Task, output: str) -> None:
    """Compute the runs of `task` in this process, and let any error through, so that pdb can examine it."""
    startup = time.process_time()
    write_text(
        output, to_json(_record(task, [_compute(task, run) for run in task.runs], startup, Path.cwd()))
    )


def _check_unchanged(task: Task) -> None:
    """Raise `JobFailed` if the task's code or data has been edited since the workflow started.

    The result would otherwise be stored under the hashes of the old code and data.
    """
    # The method may itself write to a folder, or to a file that its config names. Changes to those are not
    # errors, and only get a warning when the workflow ends.
    possible_outputs = set(named_files(task.method)) - set(command_files(task.method))
    input_files = [name for name in set(task.files) - possible_outputs if not Path(name).is_dir()]
    edited = changed_files({name: task.files[name] for name in input_files})
    if run_source_hash(task.data, task.method) != task.source:
        edited.append("its code")
    if edited:
        problem = f"{edited[0]} changed after the workflow started; run the same command again"
        raise JobFailed(f"{_describe(task)}: {problem}")


def _attempt(task: Task, number: int, child: ChildProcess) -> RunRecord:
    """Return the run. If it fails, return its status or raise `JobFailed`, as the task's `on_error` says."""
    seed, start = run_seed(task.master_seed, task.data, number), time.perf_counter()
    description = f"{_describe(task)}, run {number}, seed {seed}"
    print(description, flush=True)
    # No signal handler can interrupt compiled code or survive a crash, so those need another process.
    is_isolated = task.on_error == "record" or task.timeout is not None
    try:
        result = (
            child.call(task.timeout, _run_or_error, task, number)
            if is_isolated
            else _run_or_error(task, number)
        )
    except TimeoutError:
        result = TIMED_OUT
    except ChildProcessError as error:
        result = str(error)
    if not isinstance(result, str):
        return result
    if task.on_error == "stop":
        failure = JobFailed(f"{description}: {result}")
        failure.add_note(_how_to_repeat(task, number))
        raise failure
    print(f"The run ended without a result: {result}\n{_how_to_repeat(task, number)}")
    status, seconds = result if result == TIMED_OUT else f"failed: {result}", time.perf_counter() - start
    return {"run": number, "seed": seed, "rows": [], "solves": [], "seconds": seconds, "status": status}


def _run_or_error(task: Task, number: int) -> RunRecord | str:
    try:
        return _compute(task, number)
    except (Exception, SystemExit) as error:
        traceback.print_exc(file=sys.stdout)
        return f"{type(error).__name__}: {one_line(error)}"


def _compute(task: Task, number: int) -> RunRecord:
    seed, start = run_seed(task.master_seed, task.data, number), _cpu_seconds()
    with recorded_solves() as solves, warnings.catch_warnings():  # so that each run logs its own warnings
        rows = run_once(task, seed)
    return {"run": number, "seed": seed, "rows": rows, "solves": solves, "seconds": _cpu_seconds() - start}


def _cpu_seconds() -> float:
    return time.process_time() + os.times().children_user + os.times().children_system


def _record(task: Task, runs: list[RunRecord], startup: float, project: Path) -> TaskRecord:
    return {
        "format_version": FORMAT_VERSION,
        "job": task.as_json(),
        "environment": environment(project),
        "startup_seconds": startup,
        "peak_mb": peak_memory_mb(),
        "runs": runs,
    }


def _describe(task: Task) -> str:
    """Return the words that identify `task` in logs and messages."""
    return f"experiment {task.experiment}, setting {task.setting}, method {task.name}"


def _how_to_repeat(task: Task, run: int) -> str:
    as_json = to_json(task.with_runs([run]).as_json() | {"sys_path": sys.path, "home": str(Path.cwd())})
    command = [sys.executable, "-m", "matr.experiments", "run", as_json, "run.json"]
    line = subprocess.list2cmdline(command) if sys.platform == "win32" else shlex.join(command)
    return f"To debug it, put `-m pdb -c continue` before the -m. To repeat this run alone:\n{line}"
