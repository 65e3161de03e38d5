"""Dividing the runs of each study into parts. A part is one job of the rule `simulate`, with one output.

A *cell* is all the runs of one method at one setting (one combination of the study's swept values). Its runs
are cut into *blocks* of `block_size` consecutive runs. A new part takes one block, at one setting or at
several cheap ones. The part's runs at one setting are a `Task`.

A stored part keeps its runs. A new setting or an additional run goes into a new part, so the `params` of the
other parts do not change.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import count, groupby
from pathlib import Path
from typing import NamedTuple

from matr.experiments.config import tree
from matr.experiments.config.schema import Config, Resources
from matr.experiments.jobs.costs import Costs
from matr.experiments.jobs.fingerprint import digest, run_source_files
from matr.experiments.jobs.plan import Cell
from matr.experiments.jobs.records import RunRecord
from matr.experiments.jobs.store import read_part
from matr.experiments.jobs.task import Task

# Cheap settings share a part up to this total time, because each part pays for starting a process.
MAX_SHARED_SECONDS = 60


class Stored(NamedTuple):
    """One line of a part's output file."""

    task: Task
    runs: list[RunRecord]
    versions: dict[str, str]
    code: dict[str, str]  # a hash of each source file; empty if an earlier version wrote it


@dataclass(frozen=True)
class Part:
    """The runs that one job of the rule `simulate` computes, and the resources that it asks for."""

    name: str  # STUDY/METHOD/NUMBER
    tasks: list[Task]  # the runs that the present config wants from this part
    stored: list[Stored]  # its output file, if that exists
    earlier: dict[str, Stored]  # what any part of its method has stored, by setting
    resources: Resources
    seconds: float  # the expected time

    @property
    def study(self) -> str:
        return self.tasks[0].experiment

    @property
    def n_runs(self) -> int:
        return sum(len(task.runs) for task in self.tasks)

    @cached_property
    def reusable(self) -> list[tuple[Stored, RunRecord]]:
        """The wanted runs that the output file holds, as the present config and code would compute them."""
        wanted = (
            {(task.config_hash, run): task for task in self.tasks for run in task.runs} if self.stored else {}
        )
        return [
            (stored, run)
            for stored in self.stored
            for run in stored.runs
            if (task := wanted.pop((stored.task.config_hash, run["run"]), None))
            and task.can_use(stored.task, run)
        ]

    def is_stored(self) -> bool:
        return len(self.reusable) == self.n_runs

    def changes(self) -> Iterator[str]:
        """Yield the reasons why runs that were stored are out of date."""
        for task in [] if self.is_stored() else self.tasks:
            own = (line for line in self.stored if line.task.config_hash == task.config_hash)
            if old := next(own, self.earlier.get(task.setting)):
                yield from _changes(task, old)


def _changes(task: Task, old: Stored) -> Iterator[str]:
    def keys(task: Task) -> dict[str, object]:
        own = {"data": task.data, f"methods.{name}": task.method, "n_clusters_known": task.n_clusters_known}
        return tree.flatten(own | {"seed": task.master_seed}) | task.files

    def differing(now: Mapping[str, object], before: Mapping[str, object]) -> list[str]:
        return [key for key in {**now, **before} if digest(now.get(key)) != digest(before.get(key))]

    name = task.name
    changed = differing(keys(task), keys(old.task))
    if task.source != old.task.source and not any(key.endswith("_target_") for key in changed):
        files = differing(run_source_files(task.data, task.method), old.code) if old.code else []
        changed += files or ["the code"]
    yield from (f"{key} changed" for key in changed)
    if task.keep_labels and not old.task.keep_labels:
        yield f"{name} was stored without the labels that measures need"
    elif not changed and (
        len(old.runs) < len(old.task.runs) or not all(task.can_use(old.task, r) for r in old.runs)
    ):
        yield f"{name} has runs that failed or passed the timeout"


def divide(
    cells: list[Cell], config: Config, costs: Costs, results: Path, retry: bool = False
) -> Iterator[Part]:
    """Yield the parts of all `cells`, which must be ordered by study and then by method.

    With `retry`, stored runs that failed count as missing.
    """
    for _, of_study in groupby(cells, lambda cell: cell.study.name):
        study_cells = list(of_study)
        # `config.batches` is the number of submissions to a cluster. Blocks of unknown cost share a part only
        # if the study has at least two blocks per submission, and only within a submission's time limit.
        n_blocks = sum(math.ceil(len(cell.task.runs) / cell.block_size) for cell in study_cells)
        blocks_per_batch = config.batch_runtime // study_cells[0].study.experiment.resources.runtime
        blocks_per_part = max(min(n_blocks // config.batches, blocks_per_batch), 1)
        for name, of_method in groupby(study_cells, lambda cell: cell.task.name):
            paths = (results / "jobs" / study_cells[0].study.name / name).glob("*.jsonl")
            stored = {int(path.stem): _read(path, retry) for path in sorted(paths) if path.stem.isdecimal()}
            yield from _parts_of_method(list(of_method), stored, blocks_per_part, costs)


def _read(path: Path, retry: bool) -> list[Stored]:
    records, found = read_part(path), []
    for record in records:
        runs = [run for run in record["runs"] if not (retry and "status" in run)]
        versions = record["environment"]["versions"]
        found.append(Stored(Task(**record["job"]), runs, versions, records[0].get("code", {})))
    return found


def _parts_of_method(
    cells: list[Cell], stored: dict[int, list[Stored]], blocks_per_part: int, costs: Costs
) -> Iterator[Part]:
    """Yield the parts of one method of one study: the stored ones that are still wanted, and new ones."""
    folder, experiment = f"{cells[0].task.experiment}/{cells[0].task.name}", cells[0].study.experiment
    earlier = {line.task.setting: line for lines in stored.values() for line in lines}

    def fraction_of_a_part(task: Task) -> float:
        seconds = costs.reference_seconds(task, experiment.reduced)
        return 1 / blocks_per_part if seconds is None else seconds / MAX_SHARED_SECONDS

    parts, unassigned = _assign_to_stored(cells, stored)
    free_numbers = (number for number in count() if number not in parts)
    for tasks in _new_parts(unassigned, fraction_of_a_part):
        parts[next(free_numbers)] = tasks
    for number, tasks in sorted(parts.items()):
        # A study's `runtime` is for one block. Blocks that are known to be cheap need no extra time.
        unmeasured = sum(costs.reference_seconds(task, experiment.reduced) is None for task in tasks)
        runtime = experiment.resources.runtime * max(unmeasured, 1)
        resources = experiment.resources.model_copy(update={"runtime": runtime})
        seconds = sum(map(costs.expected_seconds, tasks))
        if tasks:
            yield Part(f"{folder}/{number}", tasks, stored.get(number, []), earlier, resources, seconds)


def _assign_to_stored(
    cells: list[Cell], stored: dict[int, list[Stored]]
) -> tuple[dict[int, list[Task]], list[tuple[Cell, list[int]]]]:
    """Assign the wanted runs to the stored parts that hold them.

    Return the wanted tasks of each stored part that keeps its number, and each cell's runs that no stored
    part holds.
    """
    wanted: dict[str, Cell] = {}
    for cell in cells:  # settings that differ only in another method's parameter share this method's runs
        wanted.setdefault(cell.task.config_hash, cell)
    unassigned = {key: set(cell.task.runs) for key, cell in wanted.items()}
    settings = {cell.task.setting for cell in cells}
    parts = {}
    for number in sorted(stored):
        tasks, stored_tasks = [], [line.task for line in stored[number]]
        for task in stored_tasks:
            if runs := sorted(unassigned.get(task.config_hash, set()) & set(task.runs)):
                tasks.append(wanted[task.config_hash].task.with_runs(runs))
                unassigned[task.config_hash] -= set(runs)
        # If a setting was changed, its part's number is reused and the file is overwritten. If a setting was
        # removed, its part stays on disk in case the setting returns.
        unwanted = [task for task in stored_tasks if task.config_hash not in wanted]
        is_changed = any(task.setting in settings for task in unwanted)
        if tasks or not is_changed:
            parts[number] = tasks
    return parts, [(wanted[key], sorted(runs)) for key, runs in unassigned.items()]


def _new_parts(
    unassigned: list[tuple[Cell, list[int]]], fraction_of_a_part: Callable[[Task], float]
) -> Iterator[list[Task]]:
    """Yield the tasks of each new part: one block of runs, at as many settings as fit."""
    blocks: dict[int, list[Task]] = defaultdict(list)
    for cell, runs in unassigned:
        for block in sorted({run // cell.block_size for run in runs}):
            runs_in_block = [run for run in runs if run // cell.block_size == block]
            blocks[block].append(cell.task.with_runs(runs_in_block))
    for block in sorted(blocks):
        part: list[Task] = []
        for task in blocks[block]:
            if part and math.fsum(map(fraction_of_a_part, [*part, task])) > 1:
                yield part
                part = []
            part.append(task)
        yield part
