"""Reporting what Snakemake is about to compute and why, its progress, and how it ended.

The monitor has no influence on which jobs run. It counts the runs' checkpoints, and at the end deletes those
of the jobs that succeeded.
"""

from collections import Counter, defaultdict
from contextlib import chdir
from pathlib import Path

from matr.experiments.config.errors import one_line
from matr.experiments.jobs.inputs import changed_files
from matr.experiments.jobs.parts import Part
from matr.experiments.jobs.progress import duration, show_progress
from matr.experiments.jobs.store import count_checkpoints, discard_checkpoints
from matr.experiments.messages import RESULTS_PAGE_PREFIX, say
from matr.experiments.preset import Preset
from matr.experiments.snakemake_internals import Internals, Job

Simulation = tuple[Job, Preset, Part]  # a Snakemake job, with the preset and the part that it computes
MAX_REASONS = 6
ADVICE = {
    "TIMEOUT": "raise the study's resources.runtime",
    "OUT_OF_MEMORY": "raise the study's resources.mem_mb",
}


class Monitor:
    """`presets` is shared with the `Pipeline`, which adds each preset when it is first needed."""

    def __init__(self, snakemake: Internals, presets: dict[str, Preset], home: Path) -> None:
        self.snakemake, self.presets, self.home = snakemake, presets, home
        self.folder = Path.cwd()  # Snakemake changes back to another folder before the process exits
        self._scheduler_errors = {""}

    def explain_scheduler_error(self, message: str) -> None:
        reason = one_line(message.partition("sbatch call:")[0])
        if reason not in self._scheduler_errors:
            self._scheduler_errors.add(reason)
            advice = [advice for state, advice in ADVICE.items() if state in reason]
            say("; ".join([reason.rstrip(". "), *advice]), "error")

    def start(self) -> None:
        """Announce the runs to compute, and start printing progress."""
        simulations = self._simulations()
        self._announce(simulations)

        def count() -> list[tuple[Part, int]]:
            return [
                (part, part.n_runs if job.is_finished else count_checkpoints(preset.results, part.tasks))
                for job, preset, part in self._simulations()
            ]

        if simulations and not self.snakemake.only_touches:
            show_progress(count)

    def finish(self) -> None:
        """Report the outcome or, after a dry run, what would be computed.

        This is called when the process exits. Snakemake's `onsuccess` would not do, because it is called
        neither in a module nor when everything is up to date.
        """
        if not self.presets or self.snakemake.jobs() is None:
            return
        if self.snakemake.is_dry_run:
            self._announce(self._simulations())
            return
        with chdir(self.folder):
            self._report(self._simulations())

    def _report(self, simulations: list[Simulation]) -> None:
        """Delete the checkpoints of finished parts, explain failures, and name the results page."""
        for job, preset, part in simulations:
            if job.is_finished:
                discard_checkpoints(preset.results, part.tasks)
            elif job.has_failed:
                self._explain_failure(Path(job.logs[0]))
        if not all(job.is_finished for job, _, _ in simulations):
            say("the runs that finished are kept; the same command computes the rest")
            return
        tasks = [task for *_, part in simulations for task in part.tasks]
        files = {name: file_hash for task in tasks for name, file_hash in task.files.items()}
        with chdir(self.home):
            for name in changed_files(files):
                advice = f"run again or, if the study itself writes there, add '!{name}' to its `inputs`"
                say(f"{name} changed while the workflow was running; {advice}", "warning")
        pages = tuple(f"results/{preset}/index.html" for preset in self.presets)
        for job in self.snakemake.jobs(to_run=False) or []:
            for page in (output for output in job.outputs if job.is_finished and output.endswith(pages)):
                say(RESULTS_PAGE_PREFIX + page)

    def _explain_failure(self, log: Path) -> None:
        """Print the reason for a failure from its log, unless the job has printed it already.

        The output of a job on a cluster does not reach the terminal, and a killed job prints nothing.
        """
        lines = log.read_text(encoding="utf-8", errors="replace").splitlines() if log.exists() else []
        reason = next((line.removeprefix("failed: ") for line in lines if line.startswith("failed: ")), None)
        started_runs = [line for line in lines if line.startswith("experiment ")]
        if reason and self.snakemake.on_cluster:
            say(f"{reason} (log: {log})", "failed")
        elif started_runs and not reason and lines[-1] != "done":
            problem = "the process was killed, perhaps for lack of memory or time"
            say(f"{started_runs[-1]}: {problem} (log: {log})", "failed")

    def _simulations(self) -> list[Simulation]:
        """Return the jobs of `simulate` that Snakemake decided to run, finished or not."""
        found = []
        for job in self.snakemake.jobs() or []:
            preset = self.presets.get(job.wildcards.get("preset", ""))
            name = "/".join(str(job.wildcards.get(wildcard)) for wildcard in ("study", "method", "part"))
            if preset and name in preset.parts:
                found.append((job, preset, preset.parts[name]))
        return found

    def _announce(self, simulations: list[Simulation]) -> None:
        """Print how many runs are left to compute and, if it is known, their CPU time."""
        if not simulations:
            say("all runs are already computed")
            return
        runs, reasons = Counter[str](), defaultdict[str, set[str]](set)
        for _, preset, part in simulations:
            n_kept = 0 if part.is_stored() else len(part.reusable)
            runs[part.study] += part.n_runs - max(count_checkpoints(preset.results, part.tasks), n_kept)
            reasons[part.study].update(part.changes())
        for study in filter(reasons.get, sorted(reasons)):
            found = sorted(reasons[study], key=lambda reason: (reason.startswith("matr/"), reason))
            more = f"; and {len(found) - MAX_REASONS} more" if len(found) > MAX_REASONS else ""
            say(f"{study} is out of date: {'; '.join(found[:MAX_REASONS])}{more}")
        if self.snakemake.is_dry_run:
            for study, count in sorted(runs.items()):
                say(f"{study}: {count:,} runs to compute")
        line = f"{runs.total():,} runs to compute; jobs: {len(simulations)}"
        # The CPU time is shown only if the project's own reference run has measured every one of these runs.
        if all(preset.costs.is_in_reference(task) for _, preset, part in simulations for task in part.tasks):
            line += f"; about {duration(sum(part.seconds for *_, part in simulations))} of CPU time"
        say(line)
