"""Telling the user what Snakemake is about to compute, how far it is, and how it ended."""

from collections import Counter
from contextlib import chdir
from pathlib import Path
from typing import Any

from matr.experiments.jobs.inputs import changed
from matr.experiments.jobs.parts import Part
from matr.experiments.jobs.progress import duration, show_progress
from matr.experiments.jobs.store import checkpoint_paths, discard_checkpoints
from matr.experiments.messages import PAGE_IS_IN, say
from matr.experiments.preset import Preset


class Monitor:
    """`workflow` is Snakemake's. `presets` fills as the rules ask about them."""

    def __init__(self, workflow: Any, presets: dict[str, Preset], home: Path) -> None:
        self.workflow, self.presets, self.home = workflow, presets, home
        self.folder = Path.cwd()  # Snakemake has left it by the time that the process ends

    def start(self) -> None:
        simulations = self._simulations()
        self._announce(simulations)

        def count() -> list[tuple[Part, int]]:
            return [(part, self._runs_done(job, preset, part)) for job, preset, part in simulations]

        if simulations and not self.workflow.touch:
            show_progress(count)

    def finish(self) -> None:
        """Called as the process ends, as `onsuccess` runs neither in a module nor when all is up to date."""
        if not self.presets or self.workflow.scheduler is None:
            return
        if self.workflow.dryrun:
            self._announce(self._simulations())
            return
        with chdir(self.folder):
            self._report(self._simulations())

    def _report(self, simulations: list[tuple[Any, Preset, Part]]) -> None:
        dag = self.workflow.dag
        submissions = self.workflow.scheduler.failed
        failed = {job for unit in submissions for job in (unit if unit.is_group() else [unit])}
        for job, preset, part in simulations:
            if dag.finished(job):
                discard_checkpoints(preset.results, part.jobs)
            elif job in failed:
                self._explain_failure(Path(job.log[0]))
        if not all(dag.finished(job) for job, _, _ in simulations):
            say("the runs that finished are kept; the same command computes the rest")
            return
        jobs = [job for *_, part in simulations for job in part.jobs]
        files = {name: code for job in jobs for name, code in job.files.items()}
        with chdir(self.home):
            for name in changed(files):
                advice = f"run again or, if the study itself writes there, add '!{name}' to its `inputs`"
                say(f"{name} changed during the run; {advice}", "warning")
        pages = tuple(f"results/{preset}/index.html" for preset in self.presets)
        for job in dag.jobs:
            is_made = dag.finished(job) or not dag.needrun(job)
            for page in (output for output in job.output if is_made and output.endswith(pages)):
                say(PAGE_IS_IN + page)

    def _explain_failure(self, log: Path) -> None:
        """A job on a cluster cannot say why it failed, and one that was killed says nothing."""
        lines = log.read_text(encoding="utf-8").splitlines() if log.exists() else []
        reason = next((line.removeprefix("failed: ") for line in lines if line.startswith("failed: ")), None)
        runs = [line for line in lines if line.startswith("experiment ")]
        if reason and self.workflow.non_local_exec:
            say(f"{reason} (log: {log})", "failed")
        elif runs and not reason and lines[-1] != "done":
            say(f"{runs[-1]}: the process was killed, as when memory or time runs out (log: {log})", "failed")

    def _simulations(self) -> list[tuple[Any, Preset, Part]]:
        """The jobs of `simulate` that Snakemake decided to run."""
        found = []
        for job in self.workflow.dag.needrun_jobs(exclude_finished=False):
            names = job.wildcards_dict
            preset = self.presets.get(names.get("preset"))
            name = "/".join(str(names.get(wildcard)) for wildcard in ("study", "method", "part"))
            if preset and name in preset.parts:
                found.append((job, preset, preset.parts[name]))
        return found

    def _runs_done(self, job: Any, preset: Preset, part: Part) -> int:
        if self.workflow.dag.finished(job):
            return part.n_runs
        return sum(path.exists() for path in checkpoint_paths(preset.results, part.jobs))

    def _announce(self, simulations: list[tuple[Any, Preset, Part]]) -> None:
        if not simulations:
            say("every run is stored already")
            return
        runs: Counter[str] = Counter()
        for _, preset, part in simulations:
            kept = sum(path.exists() for path in checkpoint_paths(preset.results, part.jobs))
            runs[part.jobs[0].experiment] += part.n_runs - kept
        for study, count in sorted(runs.items()) if self.workflow.dryrun else ():
            say(f"{study}: {count:,} runs to compute")
        line = f"{runs.total():,} runs to compute; jobs: {len(simulations)}"
        if all(preset.costs.is_published(job) for _, preset, part in simulations for job in part.jobs):
            line += f"; about {duration(sum(part.seconds for *_, part in simulations))} of CPU time"
        say(line)
