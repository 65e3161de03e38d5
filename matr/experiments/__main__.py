"""The command that every Snakemake rule executes.

::

    python -m matr.experiments RULE STEPS LOG THREADS [NAME]
    python -m matr.experiments run TASK_AS_JSON OUTPUT [THREADS]

STEPS is the JSON file that describes every job (see steps.py). NAME is the study, table or figure to make or,
for the rule `simulate`, the part: the runs that one job computes.

The second form repeats one run without Snakemake; the log of a failed job ends with such a command. Imports
are made inside the functions, so that each job loads only the code that it needs.
"""

import gc
import os
import sys
import traceback
from importlib import import_module
from pathlib import Path

from matr._utils.atomic import write_text
from matr.experiments import process
from matr.experiments.calls import from_json, to_json
from matr.experiments.config.errors import one_line
from matr.experiments.messages import say
from matr.experiments.steps import SUMMARY_MODULES, Steps, read_steps


def run_job(rule: str, steps_file: str, log_file: str, threads: str, name: str = "") -> None:
    """Execute one job of `rule`. If it fails, print a one-line reason and exit with status 1."""
    process.limit_threads(threads)
    steps_path, log = Path(steps_file).resolve(), Path(log_file).resolve()
    steps = read_steps(steps_path)
    results, figures = Path(steps["results"]).resolve(), Path(steps["figures"]).resolve()
    # The user's paths and modules are relative to their folder, which need not be that of the outputs.
    folders = [Path(folder).resolve() for folder in steps["module_folders"]]
    sys.path[:0] = map(str, folders)
    sys.path += steps["added_to_path"]
    os.chdir(steps["home"])
    log.write_text("")
    if rule == "simulate":
        with process.output_to(log):
            failure = _simulate(steps, steps_path, name, results, project=folders[-1])
    else:
        failure = _summarise(
            steps, rule, name, (results, figures) if rule in ("figure", "page") else (results,), log
        )
    if failure:
        say(f"{failure} (log: {log_file})", "failed")
        sys.exit(1)


def _simulate(steps: Steps, steps_path: Path, part: str, results: Path, project: Path) -> str | None:
    """Compute one part. Return the reason if it fails, and None if it succeeds."""
    with process.without_garbage_collection():
        from matr.experiments.jobs.fingerprint import import_targets
        from matr.experiments.jobs.store import discard_checkpoints, part_path
        from matr.experiments.jobs.task import Task
        from matr.experiments.jobs.worker import JobFailed, simulate

        wanted = steps["specs"]["simulate"][part]
        tasks = [Task(**task) for task in wanted["tasks"]]
        import_targets([[task.data, task.method] for task in tasks])
    try:
        content = simulate(tasks, results, project)
        # A job can outlive the command that started it, and must not replace what a later one computes.
        latest = read_steps(steps_path)["specs"]["simulate"].get(part, wanted)
        if to_json(latest["tasks"]) != to_json(wanted["tasks"]):
            raise JobFailed(f"{part}: a later command asks for other runs")
    except JobFailed as failure:
        print(f"failed: {failure}", *getattr(failure, "__notes__", []), sep="\n")
        return str(failure)
    write_text(part_path(results, part), content)
    print("done")
    # On a cluster the checkpoints are still needed, because Snakemake removes this job's output if another
    # job of its group fails.
    if not steps["on_cluster"]:
        discard_checkpoints(results, tasks)
    return None


def _summarise(steps: Steps, rule: str, name: str, folders: tuple[Path, ...], log: Path) -> str | None:
    """Write a table, a figure or another summary. Return the reason if that fails."""
    with process.without_garbage_collection():
        module = import_module(f"matr.experiments.summaries.{SUMMARY_MODULES[rule]}")
    try:
        getattr(module, f"write_{rule}")(steps["specs"][rule][name], *folders)
    except Exception as error:
        log.write_text(traceback.format_exc(), encoding="utf-8")
        kind = "" if isinstance(error, ValueError) else f"{type(error).__name__}: "
        return f"{rule} {name}".strip() + f": {kind}{one_line(error)}"
    log.write_text(steps["stamps"][rule][name], encoding="utf-8")
    return None


def repeat_run(task_as_json: str, output: str, threads: str = "1") -> None:
    """Compute the runs of one `Task`, ignoring any checkpoints, and write them to `output`."""
    process.limit_threads(threads)
    task, output = from_json(task_as_json), str(Path(output).resolve())
    sys.path[:0] = task.pop("sys_path", [])
    os.chdir(task.pop("home", "."))
    from matr.experiments.jobs.task import Task
    from matr.experiments.jobs.worker import run_alone

    run_alone(Task(**task), output)


if __name__ == "__main__":
    try:
        if sys.argv[1] == "run":
            repeat_run(*sys.argv[2:])
        else:
            run_job(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()  # skips the garbage collection that Python would otherwise do as it exits
