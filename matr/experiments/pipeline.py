"""What the Snakefile asks: which steps a run has, and what to do when it starts and ends."""

import gc
import os
import sys
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import Any

from matr.experiments.config.errors import ConfigError
from matr.experiments.config.load import LoadedConfig
from matr.experiments.frozen import Frozen, freeze
from matr.experiments.jobs.batches import Batch, Work, pack
from matr.experiments.jobs.costs import Costs
from matr.experiments.jobs.fingerprint import source_hash
from matr.experiments.jobs.inputs import changed
from matr.experiments.jobs.plan import Plan
from matr.experiments.jobs.progress import Progress, duration
from matr.experiments.jobs.slurm import do_not_ask_for_an_account, ensure_job_states
from matr.experiments.jobs.store import Store
from matr.experiments.messages import say
from matr.experiments.options import read_options
from matr.experiments.summaries.planning import Summaries

BATCHES_PER_CORE = 4  # on one machine: enough to even out wrong guesses of cost


class Pipeline:
    """`workflow` is Snakemake's object of that name."""

    def __init__(self, workflow: Any) -> None:
        self.workflow = workflow
        self._work: list[Work] = []
        self._markers: list[str] | None = None
        self._progress: Progress | None = None
        gc.freeze()  # or the collector goes through Snakemake's many objects again and again
        with _one_line_errors():
            self.options = options = read_options(workflow.config, workflow.config_settings.config_args or [])
            self.results = Path("results", options.preset)
            self.store = Store(self.results / "jobs")
            shipped = Path(workflow.basedir, "configs").resolve()
            roots = [options.configs, shipped] if options.configs else [shipped]
            self.costs = Costs([root / "costs.csv" for root in roots], self.results / "costs.csv")
            sys.path[:0] = [str(folder.resolve()) for folder in options.module_folders]
            usual_path = list(sys.path)
            with chdir(options.home):
                self.plan = Plan(LoadedConfig(roots, options.preset, options.overrides, options.experiments))
                self.summaries = Summaries(self.plan)
                never_run = (cell for cell in self.plan.cells if not self.costs.is_published(cell.job))
                self.plan.check(cell for cell in never_run if self.store.missing(cell.job))
            self._added_to_path = [str(entry) for entry in sys.path if entry not in usual_path]

            self.collect = self._freeze_summary("collect", self.summaries.collect)
            self.comparison = self._freeze_summary("comparison", self.summaries.comparison)
            self.tables = {n: self._freeze_summary("tables", t) for n, t in self.summaries.tables.items()}
            self.figures = {n: self._freeze_summary("figures", f) for n, f in self.summaries.figures.items()}
        for warning in dict.fromkeys(self.plan.loaded.warnings + self.plan.skipped):
            say(warning, "warning")

    def batches(self, wildcards: object = None) -> list[str]:
        """The file that each batch leaves when done. Snakemake knows its executor only when it asks this."""
        if self._markers is None:
            self._work = list(self._pending())
            self._markers = [self._freeze_batch(batch) for batch in pack(self._work, *self._limits())]
            self._announce()
        return self._markers

    def start(self) -> None:
        if not self._work or self.workflow.touch:
            return
        settings = self.workflow.executor_settings
        with _one_line_errors():
            if hasattr(settings, "status_command"):  # SLURM's plugin
                do_not_ask_for_an_account(self.workflow.scheduler)
                if note := ensure_job_states(settings):
                    say(note, "warning")
        if self._forced():
            for item in self._work:
                self.store.forget(item.job)
        for log in map(self._log, self.batches()):
            log.unlink(missing_ok=True)
        self._progress = Progress(self._work, self.results / "jobs")
        self._progress.start()

    def finish(self, succeeded: bool) -> None:
        if self._progress:
            self._progress.stop()
        if succeeded:
            with chdir(self.options.home):
                for name in changed({n: code for item in self._work for n, code in item.job.files.items()}):
                    advice = f"run again or, if the study itself writes there, add '!{name}' to its `inputs`"
                    say(f"{name} changed during the run; {advice}", "warning")
            return
        if self.workflow.non_local_exec:  # a local job has said so itself
            for log in filter(Path.exists, map(self._log, self.batches())):
                sys.stderr.write(log.read_text(encoding="utf-8"))
        if self._progress:
            say("the runs that finished are kept; the same command computes the rest")

    def _pending(self) -> Iterator[Work]:
        planned: set[tuple[str, int]] = set()
        for cell in self.plan.cells:
            missing = cell.job.runs if self._forced() else self.store.missing(cell.job)
            runs = [run for run in missing if (cell.job.key, run) not in planned]
            planned.update((cell.job.key, run) for run in runs)
            per_run, measured = self.costs.per_run(cell.job), self.costs.is_published(cell.job)
            for job in cell.blocks(runs):
                yield Work(job, cell.study.experiment.resources, per_run * len(job.runs), measured)

    def _forced(self) -> bool:
        settings = self.workflow.dag_settings
        return settings.forceall or "simulate" in settings.forcerun

    def _limits(self) -> tuple[int, float]:
        """The most batches, and the most minutes for one."""
        resources, config = self.workflow.resource_settings, self.plan.loaded.config
        # A dry run has no executor; there, --jobs tells of a cluster.
        if self.workflow.non_local_exec or (self.workflow.dryrun and resources.nodes):
            return config.batches, config.batch_runtime
        return BATCHES_PER_CORE * (resources.cores or 1), float("inf")

    def _freeze_batch(self, batch: Batch) -> str:
        spec = {
            "resources": batch.resources.model_dump(),
            "jobs": [item.job.as_json() for item in batch.work],
        }
        ending = ".placed" if batch.resources.partition else ".done"  # which of the two rules runs it
        marker = Path(self._freeze("batch", spec)).with_suffix(ending)
        marker.unlink(missing_ok=True)  # its runs are missing, whatever an earlier marker says
        return marker.as_posix()

    def _freeze_summary(self, module: str, spec: Mapping[str, object]) -> str:
        return self._freeze(module, {**spec, "source": source_hash([f"matr.experiments.summaries.{module}"])})

    def _freeze(self, kind: str, spec: Mapping[str, object]) -> str:
        frozen: Frozen = {
            "preset": self.options.preset,
            "home": str(self.options.home),
            "module_folders": list(map(str, self.options.module_folders)),
            "added_to_path": self._added_to_path,
            "spec": spec,
        }
        return freeze(kind, frozen)

    def _log(self, marker: str) -> Path:
        return self.results / "logs/batches" / f"{Path(marker).stem.removeprefix('batch-')}.log"

    def _announce(self) -> None:
        runs: Counter[str] = Counter()
        for item in self._work:
            runs[item.job.experiment] += len(item.job.runs)
        if not runs:
            say("every run is stored already")
            return
        if self.workflow.dryrun:
            for study, count in runs.items():
                say(f"{study}: {count:,} runs to compute")
        line = f"{runs.total():,} runs to compute; batches: {len(self.batches())}"
        if all(item.measured for item in self._work):
            line += f"; about {duration(sum(item.seconds for item in self._work))} of CPU time"
        say(line)


@contextmanager
def _one_line_errors() -> Iterator[None]:
    try:
        yield
    except ConfigError as error:
        say(str(error), "error")
        os._exit(2)  # Snakemake would dress SystemExit up with a traceback
