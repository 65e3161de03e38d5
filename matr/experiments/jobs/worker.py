"""Running a batch of jobs. Each run is stored as it finishes, so a cancel loses one at most."""

import json
import shlex
import subprocess
import sys
import time
import traceback
import warnings
from collections.abc import Iterator
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path

from matr._files import write_text
from matr.experiments.config.errors import one_line
from matr.experiments.jobs import store
from matr.experiments.jobs.fingerprint import job_source_hash, targets
from matr.experiments.jobs.inputs import changed, named_files
from matr.experiments.jobs.job import Job
from matr.experiments.jobs.provenance import FORMAT_VERSION, environment, peak_memory_mb, reset_peak_memory
from matr.experiments.jobs.records import JobRecord, RunRecord
from matr.experiments.jobs.run import run_once
from matr.experiments.jobs.seeds import run_seed
from matr.sdp._result import recorded_solves


class JobFailed(Exception):
    """One line that says where and why."""


def run_batch(jobs: list[Job], results: Path) -> Iterator[str]:
    """Yields a line for each job that fails. The others still run."""
    _load_code(jobs)
    since = 0.0  # the first job bears the start-up
    for planned in jobs:
        path = store.relative_path(planned)
        done = store.Store(results / "jobs" / path.parent)  # by an earlier attempt at this batch
        if missing := done.missing(planned):
            job = planned.with_runs(planned.runs[planned.runs.index(missing[0]) :])
            log = results / "logs/jobs" / path.with_suffix(".log")
            try:
                _run_logged(job, results / "jobs", log, since)
            except JobFailed as failure:
                shown = log.relative_to(Path.cwd()) if log.is_relative_to(Path.cwd()) else log
                yield f"{failure} (log: {shown})"
            since = time.process_time()


def run_alone(job: Job, output: str) -> None:
    """What the end of a failed job's log offers."""
    *_, result = _results_so_far(job, 0.0)
    write_text(output, json.dumps(result))


def _load_code(jobs: list[Job]) -> None:
    """A process imports its source once and hashes it once. Done together, no later edit can part the two."""
    for target in dict.fromkeys(targets([[job.data, job.method] for job in jobs])):
        with suppress(Exception, SystemExit):  # the job that needs it will fail, with the reason in its log
            import_module(target.rpartition(".")[0])
    for job in jobs:
        job_source_hash(job.data, job.method)


def _run_logged(job: Job, folder: Path, log: Path, since: float) -> None:
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("w", encoding="utf-8") as stream, redirect_stdout(stream), redirect_stderr(stream):
        _check_unchanged(job)
        for result in _results_so_far(job, since):
            _check_unchanged(job)
            store.save(folder, job.with_runs(result["job"]["runs"]), result)


def _check_unchanged(job: Job) -> None:
    """A result of edited code or data must not be stored under the old one's key."""
    # A folder, or a method's file, may be where the job itself writes. The run warns of those when it ends.
    outputs = set(named_files(job.method))
    files = {
        name: code for name, code in job.files.items() if name not in outputs and not Path(name).is_dir()
    }
    edited = changed(files)
    if job_source_hash(job.data, job.method) != job.source:
        edited.append("its code")
    if edited:
        raise JobFailed(
            f"{_place(job)}: {edited[0]} changed after the run started; run the same command again"
        )


def _results_so_far(job: Job, since: float) -> Iterator[JobRecord]:
    """The job's file, after each run."""
    reset_peak_memory()
    startup = time.process_time() - since
    runs: list[RunRecord] = []
    for run in job.runs:
        seed = run_seed(job.master_seed, job.data, run)
        place = f"{_place(job)}, run {run}, seed {seed}"
        print(place, flush=True)
        try:
            runs.append(_timed(job, run, seed))
        except (Exception, SystemExit) as error:
            print(traceback.format_exc())
            print(f"To repeat this run alone:\n{_repeat(job, run)}", flush=True)
            raise JobFailed(f"{place}: {type(error).__name__}: {one_line(error)}") from None
        yield {
            "format_version": FORMAT_VERSION,
            "job": job.with_runs(job.runs[: len(runs)]).as_json(),
            "environment": environment(),
            "startup_seconds": startup,
            "peak_mb": peak_memory_mb(),
            "runs": runs,
        }


def _timed(job: Job, run: int, seed: int) -> RunRecord:
    start = time.process_time()
    with recorded_solves() as solves, warnings.catch_warnings():  # so that each log has its own warnings
        rows = run_once(job, seed)
    return {"run": run, "seed": seed, "rows": rows, "solves": solves, "seconds": time.process_time() - start}


def _place(job: Job) -> str:
    return f"experiment {job.experiment}, setting {job.setting}, method {job.name}"


def _repeat(job: Job, run: int) -> str:
    spec = json.dumps(job.with_runs([run]).as_json() | {"sys_path": sys.path})
    command = [sys.executable, "-m", "matr.experiments", "run", spec, "run.json"]
    return subprocess.list2cmdline(command) if sys.platform == "win32" else shlex.join(command)
