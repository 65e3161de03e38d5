"""The interface between the Snakefile and the rest of the package.

The rules ask a `Pipeline` which jobs exist, and for each job's inputs, `params` and resources. Snakemake
reruns a job when those change. Its records do not travel with the results, so a job is also forced if its
output shows that other code or another config made it.

Snakemake evaluates the Snakefile again in every cluster job. Only the main process composes the configs, and
the jobs read what it wrote to the steps file.
"""

import atexit
import os
import re
import shutil
import signal
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from typing import Any

import psutil
from filelock import FileLock, Timeout

from matr._utils.atomic import write_text
from matr.experiments.calls import to_json
from matr.experiments.config.errors import ConfigError, suggest
from matr.experiments.config.schema import Config
from matr.experiments.jobs import slurm
from matr.experiments.jobs.fingerprint import canonical_json
from matr.experiments.jobs.parts import Part
from matr.experiments.jobs.store import discard_checkpoints, part_path
from matr.experiments.jobs.task import Task
from matr.experiments.messages import say
from matr.experiments.monitor import Monitor
from matr.experiments.options import is_dry_run, read_options
from matr.experiments.preset import Preset
from matr.experiments.process import descendants, without_garbage_collection
from matr.experiments.snakemake_internals import Internals
from matr.experiments.steps import STATE_FOLDER, Steps, read_steps

WORKERS = "matr_workers"  # a resource of which each job needs one, so that a batch runs one at a time
Wildcards = Any  # the object that Snakemake passes to input and `params` functions


class Pipeline:
    """Supplies the rules' inputs, `params` and resources.

    A preset (a config that selects studies and names their output folder) is composed when first needed.

    `workflow` and `config` are the Snakefile's global variables of those names.
    """

    def __init__(self, workflow: Any, config: dict[str, Any]) -> None:
        self.snakemake = Internals(workflow)
        self.root = self.snakemake.root
        self._presets: dict[str, Preset] = {}
        self._steps: dict[str, Steps] = {}
        self._locks: list[FileLock] = []
        self._out_of_date: set[str] = set()  # the outputs that we force, unlike those that the user does
        with _one_line_errors():
            self.options = read_options(config, self.snakemake.config_entries)
        self._folders = self.options.config_folders(self.snakemake.folder / "configs")
        self.monitor = Monitor(self.snakemake, self._presets, self.options.home)
        if not self.snakemake.is_main_process:  # an executor may start a batch without our resources
            self.snakemake.limit_to_one(WORKERS)
        else:
            atexit.register(self.monitor.finish)
            for key in sorted(set(config) & set(Config.model_fields) - {"experiments"}):
                advice = f"to change matr's config key of that name, pass overrides={key}=…"
                say(f"matr does not read --config {key}; {advice}", "warning")

    @property
    def preset_pattern(self) -> str:
        """A regular expression for the preset names, so that no rule matches results/reference/."""
        names = {path.stem for folder in self._folders for path in folder.glob("preset/*.yaml")}
        return "|".join(map(re.escape, sorted({*names, self.options.preset})))

    def steps_file(self, preset: str = "{preset}") -> str:
        """Return the path of a preset's steps file. By default, the preset is left as a wildcard."""
        return (self.root / STATE_FOLDER / f"{preset}.json").as_posix()

    def names(self, rule: str, preset: str) -> list[str]:
        """Return the names of the parts, studies, tables or figures that `rule` makes for `preset`."""
        return list(self._load(preset)["specs"][rule])

    def spec(self, rule: str, wildcards: Wildcards) -> Any:
        """Return the spec of the job of `rule` that has these wildcards."""
        specs, name = self._load(wildcards.preset)["specs"][rule], _job_name(wildcards)
        if name not in specs:
            hint = suggest(name, specs, otherwise="name its study in `experiments`")
            problem = f"no selected study has the {rule} {name!r}; {hint}"
            if any(name in output for output in self.snakemake.output_patterns()):
                raise LookupError(problem)  # Snakemake then tries the user's own rule for that file
            with _one_line_errors():
                raise ConfigError(problem)
        return specs[name]

    def stamp(self, rule: str, wildcards: Wildcards) -> str:
        """Return a hash of a summary's spec and code."""
        self.spec(rule, wildcards)
        return self._load(wildcards.preset)["stamps"][rule][_job_name(wildcards)]

    def prepare_summary(self, rule: str, wildcards: Wildcards, output: str, log: str) -> None:
        """Force a summary unless its log shows that the present config and code made it."""
        stamp, path = self.stamp(rule, wildcards), self.root / log
        if (self.root / output).exists() and not (path.exists() and path.read_bytes() == stamp.encode()):
            self.snakemake.force((self.root / output).as_posix())

    def prepare_part(self, wildcards: Wildcards) -> None:
        """Check a part's config, force it if it is out of date, and delete checkpoints if the user asks."""
        if (part := self._part(wildcards)) is None:
            return
        preset, executes = self._presets[wildcards.preset], self.snakemake.executes
        with _one_line_errors(), chdir(self.options.home):
            preset.check(part)
        if (executes and self._is_forced(wildcards)) or _deletes_all_output():
            discard_checkpoints(preset.results, part.tasks)
        elif part.stored and not part.is_stored():
            self._out_of_date.add(self._output(wildcards))
            self.snakemake.force(self._output(wildcards))
            if executes:
                preset.keep_reusable_runs(part)

    def part_config(self, wildcards: Wildcards) -> str:
        """Return the part's config and run numbers as JSON, which Snakemake tracks in `params`."""
        return canonical_json([task.config | {"runs": task.runs} for task in self._tracked_tasks(wildcards)])

    def part_code(self, wildcards: Wildcards) -> list[str]:
        """Return the hashes of the code that the part imports, which Snakemake tracks in `params`."""
        return sorted({task.source for task in self._tracked_tasks(wildcards)})

    def batch(self, wildcards: Wildcards) -> str | None:
        """Return the Snakemake group (the batch) in which the part is submitted, or None if run locally."""
        if self._part(wildcards) is None or not self.snakemake.on_cluster:
            return None
        return self._presets[wildcards.preset].batches[_job_name(wildcards)]

    def start(self) -> None:
        """Prepare the executor and start reporting progress. The Snakefile calls this in `onstart`."""
        if self.snakemake.slurm_settings and shutil.which("sacct") is None:
            self.snakemake.do_not_ask_for_an_account()
        if self.snakemake.on_cluster:
            self.snakemake.report_scheduler_errors(self.monitor.explain_scheduler_error)
        with suppress(ValueError):  # only the main thread can handle signals
            signal.signal(signal.SIGTERM, _cancel_jobs)
        self.monitor.start()

    def _tracked_tasks(self, wildcards: Wildcards) -> list[Task]:
        """Return the tasks that the part's `params` describe.

        If the output already holds every run that is wanted, these are the stored tasks. The `params` then
        stay the same when the user removes a swept value or a run, and the part is not computed again.
        """
        if (part := self._part(wildcards)) is None:
            return []
        is_kept = part.is_stored() and not self._is_forced(wildcards)
        return [stored.task for stored in part.stored] if is_kept else part.tasks

    def _part(self, wildcards: Wildcards) -> Part | None:
        """Return the part, or None in a cluster job, which only executes what the main process decided."""
        self.spec("simulate", wildcards)  # loads the preset, and rejects an unknown part
        preset = self._presets.get(wildcards.preset)
        return preset.parts[_job_name(wildcards)] if preset else None

    def _is_forced(self, wildcards: Wildcards) -> bool:
        """Whether --forceall, --forcerun or --force applies to this part."""
        output = self._output(wildcards)
        return output not in self._out_of_date and self.snakemake.is_forced(
            output, {"study", "method", "part"}
        )

    def _output(self, wildcards: Wildcards) -> str:
        return part_path(self.root / "results" / wildcards.preset, _job_name(wildcards)).as_posix()

    def _load(self, name: str) -> Steps:
        """Return a preset's steps: composed in the main process, and read from the file elsewhere."""
        if name not in self._steps:
            if self.snakemake.is_main_process:
                with _one_line_errors():
                    self._steps[name] = self._compose(name)
            else:
                self._steps[name] = read_steps(self.steps_file(name))
        return self._steps[name]

    def _compose(self, name: str) -> Steps:
        """Compose a preset and, if this command executes jobs, lock it and write its steps file."""
        if self.snakemake.executes or _deletes_all_output():
            self._lock(name)
        with without_garbage_collection():
            preset = self._presets[name] = Preset(name, self.options, self._folders, self.root)
        steps = preset.steps(on_cluster=self.snakemake.on_cluster)
        if self.snakemake.executes:
            write_text(self.steps_file(name), to_json(steps))
            preset.discard_finished_checkpoints()
        if self.snakemake.on_cluster:
            self._prepare_for_a_cluster(preset)
        return steps

    def _lock(self, preset: str) -> None:
        """Take a lock on the preset, which the operating system releases when this process ends.

        Snakemake's own lock remains after a kill, and would block the command that resumes the work.
        """
        (self.root / STATE_FOLDER).mkdir(parents=True, exist_ok=True)
        self._locks.append(FileLock(self.root / STATE_FOLDER / f"{preset}.lock"))
        try:
            self._locks[-1].acquire(blocking=False)
        except Timeout:
            problem = f"another command holds the lock on results/{preset}; wait until it ends"
            raise ConfigError(problem) from None
        except (OSError, NotImplementedError) as error:
            say(f"results/{preset} cannot be locked ({error}), so run only one command at a time", "warning")

    def _prepare_for_a_cluster(self, preset: Preset) -> None:
        """Tell Snakemake to submit each batch as one group, whose jobs run one after another."""
        self.snakemake.submit_together(preset.batches.values(), len(preset.parts))
        self.snakemake.limit_to_one(WORKERS)
        self.snakemake.hide_from_jobs("overrides")
        if (settings := self.snakemake.slurm_settings) and (note := slurm.ensure_job_states(settings)):
            say(note, "warning")


def _cancel_jobs(*_: object) -> None:
    """Stop as after Ctrl-C. Snakemake itself would wait for the running jobs, and submit no more."""
    for process in descendants(os.getpid()):
        with suppress(psutil.Error):
            process.terminate()
    raise KeyboardInterrupt


def _job_name(wildcards: Wildcards) -> str:
    """Return a job's name in the specs: a part, study, table or figure, and empty for other rules."""
    names = (wildcards.get(name) for name in ("study", "method", "part", "table", "figure"))
    return "/".join(filter(None, names))


def _deletes_all_output() -> bool:
    """Whether this command is --delete-all-output, and not a dry run of it.

    Snakemake does not pass that option to the Snakefile. It matters here because checkpoints are not declared
    as outputs, so Snakemake would leave them behind.
    """
    return any(word.startswith("--delete-all") for word in sys.argv) and not is_dry_run(sys.argv)


@contextmanager
def _one_line_errors() -> Iterator[None]:
    """Print a `ConfigError` as one line, and end the process with status 2."""
    try:
        yield
    except ConfigError as error:
        say(str(error), "error")
        os._exit(2)  # Snakemake would catch SystemExit and print a traceback
