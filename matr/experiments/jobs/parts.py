"""Dividing a study's runs into parts. A part is one job of the rule `simulate`, and one output.

A part that is on disk keeps its runs, so a new setting or a further run goes into a new part and changes
no other's `params`. Whether a part must be computed is for Snakemake to say.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, groupby
from pathlib import Path

from matr.experiments.config.schema import Config, Resources
from matr.experiments.jobs.costs import Costs
from matr.experiments.jobs.job import Job
from matr.experiments.jobs.plan import Cell
from matr.experiments.jobs.store import read_part

CHEAP_SECONDS = 60  # settings share a part up to this cost, as a process takes a second or two to start


@dataclass(frozen=True)
class Part:
    name: str  # STUDY/METHOD/NUMBER
    jobs: list[Job]  # what the config asks of it
    stored: list[Job]  # what its output holds, if there is one
    resources: Resources
    seconds: float  # expected

    @property
    def n_runs(self) -> int:
        return sum(len(job.runs) for job in self.jobs)

    def is_stored(self) -> bool:
        """Whether its output holds all its runs, from the present config and code."""
        stored = {(job.config_key, job.source, run) for job in self.stored for run in job.runs}
        return all((job.config_key, job.source, run) in stored for job in self.jobs for run in job.runs)


def divide(cells: list[Cell], config: Config, costs: Costs, results: Path) -> Iterator[Part]:
    for _, in_study in groupby(cells, lambda cell: cell.study.name):
        own = list(in_study)
        # Settings of unknown cost share parts only where there are more than a cluster would take.
        n_blocks = sum(math.ceil(len(cell.job.runs) / cell.block_size) for cell in own)
        fitting = config.batch_runtime // own[0].study.experiment.resources.runtime
        sharing = max(min(n_blocks // config.batches, fitting), 1)
        for _, of_method in groupby(own, lambda cell: cell.job.name):
            yield from _parts_of_method(list(of_method), sharing, costs, results)


def _parts_of_method(cells: list[Cell], sharing: int, costs: Costs, results: Path) -> Iterator[Part]:
    folder, experiment = f"{cells[0].job.experiment}/{cells[0].job.name}", cells[0].study.experiment
    paths = (path for path in (results / "jobs" / folder).glob("*.jsonl") if path.stem.isdecimal())
    stored = {int(path.stem): [Job(**record["job"]) for record in read_part(path)] for path in paths}
    # Settings that differ only in another method's parameter are one to this method.
    wanted = {cell.job.config_key: cell for cell in reversed(cells)}
    left = {cell.job.config_key: set(cell.job.runs) for cell in cells}
    settings = {cell.job.setting for cell in cells}

    parts: dict[int, list[Job]] = {}
    for number in sorted(stored):
        parts[number] = []
        for job in stored[number]:
            if runs := sorted(left.get(job.config_key, set()) & set(job.runs)):
                parts[number].append(wanted[job.config_key].job.with_runs(runs))
                left[job.config_key] -= set(runs)
        is_changed = any(job.setting in settings and job.config_key not in wanted for job in stored[number])
        if is_changed and not parts[number]:
            del parts[number]  # it is written anew; the part of a setting that was only dropped is left alone

    blocks = [
        (index, wanted[key].job.with_runs(list(block)))
        for key, runs in left.items()
        for index, block in groupby(sorted(runs), lambda run, size=wanted[key].block_size: run // size)  # type: ignore[misc]
    ]
    free = (number for number in count() if number not in parts)
    for index in sorted({index for index, _ in blocks}):
        filled = math.inf
        for job in (job for own, job in blocks if own == index):
            seconds = costs.at_most(job, experiment.reduced)
            share = 1 / sharing if seconds is None else seconds / CHEAP_SECONDS
            if filled + share > 1 + 1e-9:
                number, filled = next(free), 0.0
            parts.setdefault(number, []).append(job)
            filled += share

    for number, jobs in sorted(parts.items()):
        unmeasured = sum(costs.at_most(job, experiment.reduced) is None for job in jobs)
        runtime = experiment.resources.runtime * max(unmeasured, 1)
        resources = experiment.resources.model_copy(update={"runtime": runtime})
        if jobs:
            yield Part(
                f"{folder}/{number}", jobs, stored.get(number, []), resources, sum(map(costs.expected, jobs))
            )
