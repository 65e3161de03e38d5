"""Every use of the attributes of Snakemake and its plugins that they do not document.

tests/experiments/test_snakemake_internals.py has a test for each, which shows what an upgrade breaks.
"""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo


class Job(NamedTuple):
    wildcards: dict[str, str]
    outputs: list[str]
    logs: list[str]
    is_finished: bool
    has_failed: bool


class Internals:
    """`workflow` is the Snakefile's global variable of that name."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self.root = Path(workflow.modifier.modify_path("results")).parent  # a module can have a prefix
        self.folder = Path(str(workflow.current_basedir)).resolve()  # of our Snakefile, also in a module
        self.config_entries: list[str] = workflow.config_settings.config_args or []  # KEY=VALUE, unparsed
        self.is_main_process: bool = workflow.is_main_process

    @property
    def is_dry_run(self) -> bool:
        return self._workflow.dryrun

    @property
    def only_touches(self) -> bool:
        return self._workflow.touch

    @property
    def executes(self) -> bool:
        """Whether this command executes jobs, unlike --dry-run, --summary or --dag."""
        return self._workflow.executor_plugin is not None and not self.is_dry_run

    @property
    def on_cluster(self) -> bool:
        """Whether jobs are submitted to a cluster. A dry run has no executor, so --jobs decides there."""
        return self._workflow.non_local_exec or bool(
            self.is_dry_run and self._workflow.resource_settings.nodes
        )

    @property
    def slurm_settings(self) -> Any:
        """The settings of the SLURM plugin, or None if that is not the executor."""
        settings = self._workflow.executor_settings
        return settings if self._workflow.non_local_exec and hasattr(settings, "status_command") else None

    def output_patterns(self) -> list[str]:
        return [str(output) for rule in self._workflow.rules for output in rule.output]

    def is_forced(self, output: str, wildcards: set[str]) -> bool:
        """Whether this output is forced, or a rule that has these `wildcards`."""
        dag = self._workflow.dag
        return output in dag.forcefiles or any(wildcards <= rule.wildcard_names for rule in dag.forcerules)

    def force(self, output: str) -> None:
        self._workflow.dag.forcefiles.add(output)

    def jobs(self, to_run: bool = True) -> list[Job] | None:
        """Return the jobs that Snakemake decided to run, or else all; None if it never got that far."""
        dag, scheduler = self._workflow.dag, self._workflow.scheduler
        if scheduler is None:
            return None
        failed = {job for entry in list(scheduler.failed) for job in (entry if entry.is_group() else [entry])}
        return [
            Job(
                job.wildcards_dict,
                job.output,
                job.log,
                dag.finished(job) or not dag.needrun(job),
                job in failed,
            )
            for job in list(dag.needrun_jobs(exclude_finished=False) if to_run else dag.jobs)
        ]

    def submit_together(self, groups: Iterable[str], max_jobs: int) -> None:
        """Jobs that do not depend on each other would be submitted separately, even within one group."""
        settings = self._workflow.group_settings
        settings.group_components = dict.fromkeys(groups, max_jobs) | dict(settings.group_components)

    def limit_to_one(self, resource: str) -> None:
        self._workflow.register_resource(resource, 1)

    def hide_from_jobs(self, option: str) -> None:
        """Leave a --config entry out of the cluster jobs' command line, where a shell would expand a $."""
        settings = self._workflow.config_settings
        settings.config_args = [entry for entry in self.config_entries if not entry.startswith(f"{option}=")]

    def report_scheduler_errors(self, report: Callable[[str], None]) -> None:
        """Pass on why a submission failed. Snakemake drops that message for a group."""
        executor = self._workflow.scheduler._executor
        report_job_error, run_job = executor.report_job_error, executor.run_job

        def report_with_reason(job_info: SubmittedJobInfo, msg: str | None = None, **details: object) -> None:
            report(msg or "")
            report_job_error(job_info, msg, **details)

        def run_or_report(job: object) -> None:
            try:
                run_job(job)
            except AttributeError as error:  # the plugin's own handler fails on a group, and it then hangs
                executor._report_job_error_threadsafe(SubmittedJobInfo(job), str(error.__context__ or error))

        executor.report_job_error = report_with_reason
        if self.slurm_settings:
            executor.run_job = run_or_report

    def do_not_ask_for_an_account(self) -> None:
        """The SLURM plugin asks sacct for a default account, and fails where that is not installed."""
        self._workflow.scheduler._executor._fallback_account_arg = ""
