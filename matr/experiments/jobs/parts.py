"""Dividing a study's runs into parts. A part is one job of the rule `simulate`, and one output.

A part that is on disk keeps its runs, so a new setting or a further run goes into a new part and changes
no other's `params`. Whether a part must be computed is for Snakemake to say.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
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
    for _, of_study in groupby(cells, lambda cell: cell.study.name):
        own = list(of_study)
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

    def share_of_a_part(job: Job) -> float:
        seconds = costs.at_most(job, experiment.reduced)
        return 1 / sharing if seconds is None else seconds / CHEAP_SECONDS

    parts, left = _assign_to_stored(cells, stored)
    free_numbers = (number for number in count() if number not in parts)
    for jobs in _new_parts(left, share_of_a_part):
        parts[next(free_numbers)] = jobs
    for number, jobs in sorted(parts.items()):
        unmeasured = sum(costs.at_most(job, experiment.reduced) is None for job in jobs)
        runtime = experiment.resources.runtime * max(unmeasured, 1)
        resources = experiment.resources.model_copy(update={"runtime": runtime})
        seconds = sum(map(costs.expected, jobs))
        if jobs:
            yield Part(f"{folder}/{number}", jobs, stored.get(number, []), resources, seconds)


def _assign_to_stored(
    cells: list[Cell], stored: dict[int, list[Job]]
) -> tuple[dict[int, list[Job]], list[tuple[Cell, list[int]]]]:
    """The wanted runs of each stored part that stays, and the runs that are in none."""
    wanted: dict[str, Cell] = {}
    for cell in cells:  # settings that differ only in another method's parameter are one to this method
        wanted.setdefault(cell.job.config_key, cell)
    left = {key: set(cell.job.runs) for key, cell in wanted.items()}
    settings = {cell.job.setting for cell in cells}
    parts = {}
    for number in sorted(stored):
        jobs = []
        for job in stored[number]:
            if runs := sorted(left.get(job.config_key, set()) & set(job.runs)):
                jobs.append(wanted[job.config_key].job.with_runs(runs))
                left[job.config_key] -= set(runs)
        # The part of a changed setting is written anew. That of a dropped one is left alone.
        is_changed = any(job.setting in settings and job.config_key not in wanted for job in stored[number])
        if jobs or not is_changed:
            parts[number] = jobs
    return parts, [(wanted[key], sorted(runs)) for key, runs in left.items()]


def _new_parts(left: list[tuple[Cell, list[int]]], share: Callable[[Job], float]) -> Iterator[list[Job]]:
    """Each has one block of runs, at as many settings as fit."""
    blocks: dict[int, list[Job]] = defaultdict(list)
    for cell, runs in left:
        for block in sorted({run // cell.block_size for run in runs}):
            blocks[block].append(cell.job.with_runs([run for run in runs if run // cell.block_size == block]))
    for block in sorted(blocks):
        part: list[Job] = []
        for job in blocks[block]:
            if part and math.fsum(map(share, [*part, job])) > 1:
                yield part
                part = []
            part.append(job)
        yield part
