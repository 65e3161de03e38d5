"""The interface between the Snakefile and the rest of the package.

The rules ask a `Pipeline` which jobs exist, and for each job's inputs, `params` and resources. Snakemake
alone decides from these which jobs to run. A job of the rule `simulate` computes one *part*: some runs of one
method, held as one `Task` for each combination of swept values. The other rules summarise the stored runs.

Snakemake evaluates the Snakefile in its main process and again in every cluster job. Only the main process
composes the configs. It writes a description of each job, its *spec*, to the *steps file* (see steps.py),
which the cluster jobs read.
"""

import atexit
import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from matr._utils.atomic import write_text
from matr.experiments.config.errors import ConfigError, suggest
from matr.experiments.config.schema import Config
from matr.experiments.jobs import slurm
from matr.experiments.jobs.fingerprint import canonical_json, digest, source_hash
from matr.experiments.jobs.parts import Part
from matr.experiments.jobs.store import discard_checkpoints
from matr.experiments.jobs.task import Task
from matr.experiments.messages import say
from matr.experiments.monitor import Monitor
from matr.experiments.options import is_dry_run, read_options
from matr.experiments.preset import Preset
from matr.experiments.process import without_garbage_collection
from matr.experiments.steps import STATE_FOLDER, SUMMARY_MODULES, Steps

Wildcards = Any  # the object that Snakemake passes to input and `params` functions


class Pipeline:
    """Supplies the rules' inputs, `params` and resources.

    A preset (a config that selects studies and names their output folder) is composed when first needed.

    `workflow` and `config` are the Snakefile's global variables of those names. `shipped_configs` is the
    folder ``configs/`` beside the Snakefile.
    """

    def __init__(self, workflow: Any, config: dict[str, Any], shipped_configs: object) -> None:
        self.workflow = workflow
        self.root = Path(workflow.modifier.modify_path("results")).parent  # a module can have a prefix
        self._presets: dict[str, Preset] = {}
        self._steps: dict[str, Steps] = {}
        self._locks: list[FileLock] = []
        with _one_line_errors():
            self.options = read_options(config, workflow.config_settings.config_args or [])
        self._folders = self.options.config_folders(Path(str(shipped_configs)).resolve())
        self.monitor = Monitor(workflow, self._presets, self.options.home)
        if workflow.is_main_process:
            atexit.register(self.monitor.finish)
            for key in sorted(set(config) & set(Config.model_fields) - {"experiments"}):
                advice = f"to change matr's config key of that name, pass overrides={key}=…"
                say(f"matr does not read --config {key}; {advice}", "warning")

    @property
    def preset_pattern(self) -> str:
        """A regular expression for the preset names, so that no rule matches results/reference/."""
        names = {path.stem for folder in self._folders for path in folder.glob("preset/*.yaml")}
        return "|".join(map(re.escape, sorted({*names, self.options.preset})))

    @property
    def on_cluster(self) -> bool:
        """Whether jobs are submitted to a cluster. A dry run has no executor, so --jobs decides there."""
        workflow = self.workflow
        return workflow.non_local_exec or bool(workflow.dryrun and workflow.resource_settings.nodes)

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
            if any(name in str(output) for other in self.workflow.rules for output in other.output):
                raise LookupError(problem)  # Snakemake then tries the user's own rule for that file
            with _one_line_errors():
                raise ConfigError(problem)
        return specs[name]

    def summary_hashes(self, rule: str, wildcards: Wildcards) -> dict[str, str]:
        """Return hashes of a summary's spec and code. Snakemake reruns the job if either changes."""
        code = source_hash([f"matr.experiments.summaries.{SUMMARY_MODULES[rule]}"])
        return {"config": digest(self.spec(rule, wildcards)), "code": code}

    def prepare_part(self, wildcards: Wildcards) -> None:
        """Check a part's config, and delete its checkpoints if the user forces or deletes its output."""
        if (part := self._part(wildcards)) is None:
            return
        preset = self._presets[wildcards.preset]
        with _one_line_errors(), chdir(self.options.home):
            preset.check(part)
        if (self._executes and self._is_forced(wildcards)) or _deletes_all_output():
            discard_checkpoints(preset.results, part.tasks)

    def part_is_stored(self, wildcards: Wildcards) -> bool:
        """Whether the part's output is up to date. In a cluster job this is always true."""
        part = self._part(wildcards)
        return part is None or part.is_stored()

    def part_config(self, wildcards: Wildcards) -> str:
        """Return the part's config and run numbers as JSON, which Snakemake tracks in `params`."""
        return canonical_json([task.config | {"runs": task.runs} for task in self._tracked_tasks(wildcards)])

    def part_code(self, wildcards: Wildcards) -> list[str]:
        """Return the hashes of the code that the part imports, which Snakemake tracks in `params`."""
        return sorted({task.source for task in self._tracked_tasks(wildcards)})

    def batch(self, wildcards: Wildcards) -> str | None:
        """Return the Snakemake group (the batch) in which the part is submitted, or None if run locally."""
        if self._part(wildcards) is None or not self.on_cluster:
            return None
        return self._presets[wildcards.preset].batches[_job_name(wildcards)]

    def start(self) -> None:
        """Prepare the executor and start reporting progress. The Snakefile calls this in `onstart`."""
        if self._submits_to_slurm:
            slurm.do_not_ask_for_an_account(self.workflow.scheduler)
        self.monitor.start()

    def _tracked_tasks(self, wildcards: Wildcards) -> list[Task]:
        """Return the tasks that the part's `params` describe.

        If the output already holds every run that is wanted, these are the stored tasks. The `params` then
        stay the same when the user removes a swept value or a run, and the part is not computed again.
        """
        if (part := self._part(wildcards)) is None:
            return []
        return part.stored if part.is_stored() and not self._is_forced(wildcards) else part.tasks

    def _part(self, wildcards: Wildcards) -> Part | None:
        """Return the part, or None in a cluster job, which only executes what the main process decided."""
        self.spec("simulate", wildcards)  # loads the preset, and rejects an unknown part
        preset = self._presets.get(wildcards.preset)
        return preset.parts[_job_name(wildcards)] if preset else None

    def _is_forced(self, wildcards: Wildcards) -> bool:
        """Whether --forceall, --forcerun or --force applies to this part."""
        dag, output = self.workflow.dag, f"{wildcards.preset}/jobs/{_job_name(wildcards)}.jsonl"
        rule_is_forced = any({"study", "method", "part"} <= rule.wildcard_names for rule in dag.forcerules)
        return rule_is_forced or any(str(file).endswith(output) for file in dag.forcefiles)

    @property
    def _executes(self) -> bool:
        """Whether this command executes jobs, unlike --dry-run, --summary or --dag."""
        return self.workflow.executor_plugin is not None and not self.workflow.dryrun

    @property
    def _submits_to_slurm(self) -> bool:
        return self.workflow.non_local_exec and hasattr(self.workflow.executor_settings, "status_command")

    def _load(self, name: str) -> Steps:
        """Return a preset's steps: composed in the main process, and read from the file elsewhere."""
        if name not in self._steps:
            if self.workflow.is_main_process:
                with _one_line_errors():
                    self._steps[name] = self._compose(name)
            else:
                self._steps[name] = json.loads(Path(self.steps_file(name)).read_text(encoding="utf-8"))
        return self._steps[name]

    def _compose(self, name: str) -> Steps:
        """Compose a preset and, if this command executes jobs, lock it and write its steps file."""
        (self.root / STATE_FOLDER).mkdir(parents=True, exist_ok=True)
        marker = self.root / STATE_FOLDER / "created"  # RECORDS_MARKER in workflow/rules/common.smk
        if not marker.exists():
            marker.touch()
        if self._executes or _deletes_all_output():
            self._lock(name)
        with without_garbage_collection():
            preset = self._presets[name] = Preset(name, self.options, self._folders, self.root)
        steps = preset.steps(on_cluster=self.on_cluster)
        if self._executes:
            write_text(self.steps_file(name), json.dumps(steps))
            preset.discard_finished_checkpoints()
        if self.on_cluster:
            self._prepare_for_a_cluster(preset)
        return steps

    def _lock(self, preset: str) -> None:
        """Take a lock on the preset, which the operating system releases when this process ends.

        Snakemake's own lock remains after a kill, and would block the command that resumes the work.
        """
        self._locks.append(FileLock(self.root / STATE_FOLDER / f"{preset}.lock"))
        try:
            self._locks[-1].acquire(blocking=False)
        except Timeout:
            problem = f"another command holds the lock on results/{preset}; wait until it ends"
            raise ConfigError(problem) from None

    def _prepare_for_a_cluster(self, preset: Preset) -> None:
        """Tell Snakemake to submit each batch as one group, whose jobs run one after another."""
        # The jobs of a batch do not depend on each other, so Snakemake would submit each of them separately
        # unless `group_components` allows that many in one submission.
        groups = self.workflow.group_settings
        whole_batches = dict.fromkeys(preset.batches.values(), len(preset.parts))
        groups.group_components = whole_batches | dict(groups.group_components)
        # Every job needs one unit of this resource, so a group runs only one job at a time.
        self.workflow.register_resource("matr_workers", 1)
        if self._submits_to_slurm and (note := slurm.ensure_job_states(self.workflow.executor_settings)):
            say(note, "warning")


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
