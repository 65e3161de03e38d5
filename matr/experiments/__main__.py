"""The steps that the Snakemake rules call: ``python -m matr.experiments STEP SPEC LOG [THREADS]``.

SPEC is a file that was frozen when the run started. No step reads YAML, and each imports only its own code.
"""

import gc
import json
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any, TextIO

from matr.experiments.config.errors import one_line
from matr.experiments.frozen import Frozen
from matr.experiments.messages import say

SUMMARIES = {  # each step's module and function
    "collect": ("collect", "collect"),
    "table": ("tables", "write_table"),
    "figure": ("figures", "write_figure"),
    "compare": ("comparison", "write_comparison"),
}


def main(step: str, spec: str, path: str, threads: str = "1") -> None:
    # Before numpy loads. A fixed number makes the last digits the same on any number of cores.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = threads
    os.environ["VECLIB_MAXIMUM_THREADS"] = threads
    if step == "run":
        _run_alone(json.loads(spec), path)
        return
    failed = False
    with Path(path).open("w", encoding="utf-8") as log:
        for failure in _failures(step, json.loads(Path(spec).read_text(encoding="utf-8")), log):
            failed = True
            print(f"failed: {failure}", file=log, flush=True)
            say(failure, "failed")
    sys.exit(failed)


def _failures(step: str, frozen: Frozen, log: TextIO) -> Iterator[str]:
    out = Path.cwd()
    results, figures = out / "results" / frozen["preset"], out / "figures" / frozen["preset"]
    # The user's paths and modules are relative to their folder, which need not be that of the outputs.
    sys.path[:0] = [str(Path(folder).resolve()) for folder in frozen["module_folders"]]
    sys.path += frozen["added_to_path"]
    os.chdir(frozen["home"])
    if step == "batch":
        with _importing():
            from matr.experiments.jobs.job import Job
            from matr.experiments.jobs.worker import run_batch
        _keep_freed_memory()
        yield from run_batch([Job(**job) for job in frozen["spec"]["jobs"]], results)
        return
    module, function = SUMMARIES[step]
    with _importing():
        write = getattr(import_module(f"matr.experiments.summaries.{module}"), function)
    try:
        folders = (results, figures) if step == "figure" else (results,)
        write(frozen["spec"], *folders)
    except Exception as error:
        traceback.print_exc(file=log)
        yield f"{step} {frozen['spec'].get('name', 'step')}: {one_line(error)}"


def _run_alone(job: dict[str, Any], output: str) -> None:
    sys.path[:0] = job.pop("sys_path", [])
    from matr.experiments.jobs.job import Job
    from matr.experiments.jobs.worker import JobFailed, run_alone

    try:
        run_alone(Job(**job), output)
    except JobFailed as failure:
        sys.exit(f"failed: {failure}")


def _keep_freed_memory() -> None:
    """glibc returns large arrays to the system, and faults them in again, until it has freed a larger one."""
    bytes(31 * 2**20)


@contextmanager
def _importing() -> Iterator[None]:
    gc.disable()  # collecting during the imports is a quarter of a step's start-up
    yield
    gc.freeze()
    gc.enable()


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
