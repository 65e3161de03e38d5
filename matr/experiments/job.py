"""One Snakemake job: a block of runs of one method at one setting, saved as one file."""

import json
import shlex
import sys
import time
import traceback
from contextlib import redirect_stderr
from typing import Any

from matr._files import write_text
from matr.experiments.provenance import FORMAT_VERSION, environment, peak_memory_mb
from matr.experiments.run import bound, run_once
from matr.experiments.seeds import run_seed
from matr.sdp._result import recorded_solves


def run_job(job: dict[str, Any], output: str) -> None:
    """Progress goes to standard output, which is the job's log; a failure also goes to standard error."""
    bound(job["data"]), bound(job["method"])  # import them now, so that it counts as start-up
    startup = time.process_time()
    runs = [_timed_run(job, run) for run in job["runs"]]
    usage = {"startup_seconds": startup, "peak_mb": peak_memory_mb()}
    result = {
        "format_version": FORMAT_VERSION,
        "job": job,
        "environment": environment(),
        **usage,
        "runs": runs,
    }
    write_text(output, json.dumps(result))


def _timed_run(job: dict[str, Any], run: int) -> dict[str, Any]:
    seed = run_seed(job["master_seed"], job["data"], run)
    place = "experiment {experiment}, setting {setting}, method {name}".format(**job)
    place += f", run {run}, seed {seed}"
    print(place, flush=True)
    start = time.process_time()
    try:
        with recorded_solves() as solves, redirect_stderr(sys.stdout):  # warnings belong in the log
            rows = run_once(job, seed)
    except Exception as error:
        alone = [
            sys.executable,
            "-m",
            "matr.experiments",
            "run",
            json.dumps(job | {"runs": [run]}),
            "run.json",
        ]
        print(traceback.format_exc(), "To repeat this run alone:", shlex.join(alone), sep="\n", flush=True)
        sys.exit(f"failed: {place}: {type(error).__name__}: {error}")
    return {"run": run, "seed": seed, "rows": rows, "solves": solves, "seconds": time.process_time() - start}
