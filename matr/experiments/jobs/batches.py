"""Packing jobs into batches of equal expected cost. A batch is one process, and one submission."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

from matr.experiments.config.schema import Resources
from matr.experiments.jobs.job import Job

SHORTEST_SECONDS = 20  # a shorter batch would be mostly start-up
SLOWER_NODE = 4  # a measured job may take this many times as long on another machine


@dataclass(frozen=True)
class Work:
    job: Job
    resources: Resources
    seconds: float
    measured: bool  # if not, `seconds` is a guess

    @property
    def minutes_allowed(self) -> float:
        if self.measured:
            return SLOWER_NODE * self.seconds / 60
        return self.resources.runtime


@dataclass
class Batch:
    work: list[Work] = field(default_factory=list)
    seconds: float = 0.0
    minutes_allowed: float = 0.0

    def add(self, work: Work) -> None:
        self.work.append(work)
        self.seconds += work.seconds
        self.minutes_allowed += work.minutes_allowed

    @property
    def resources(self) -> Resources:
        runtime = max(math.ceil(self.minutes_allowed), *(work.resources.runtime for work in self.work))
        return self.work[0].resources.model_copy(update={"runtime": runtime})


def pack(work: list[Work], most: int, longest_minutes: float = math.inf) -> list[Batch]:
    """At most `most` batches, unless their resources differ or their time limits would be too long."""
    by_needs: dict[tuple[int, int, str | None], list[Work]] = defaultdict(list)
    for item in work:
        by_needs[item.resources.mem_mb, item.resources.threads, item.resources.partition].append(item)
    groups = list(by_needs.values())
    counts = _share_out(groups, most, longest_minutes)
    batches = []
    for group, count in zip(groups, counts, strict=True):
        batches += _fill(group, count, longest_minutes)
    return sorted(batches, key=lambda batch: -batch.seconds)


def _share_out(groups: list[list[Work]], most: int, longest_minutes: float) -> list[int]:
    """Each further batch goes to the group whose batches are longest."""
    seconds = [sum(item.seconds for item in group) for group in groups]
    useful = [_useful_count(group) for group in groups]
    needed = (math.ceil(sum(item.minutes_allowed for item in group) / longest_minutes) for group in groups)
    counts = [max(count, 1) for count in needed]
    while sum(counts) < most and (growing := [i for i in range(len(groups)) if counts[i] < useful[i]]):
        counts[max(growing, key=lambda i: seconds[i] / counts[i])] += 1
    return counts


def _useful_count(group: list[Work]) -> int:
    """A job that was never measured may be long, so each could use a batch of its own."""
    measured = [item.seconds for item in group if item.measured]
    return len(group) - len(measured) + min(len(measured), math.ceil(sum(measured) / SHORTEST_SECONDS))


def _fill(group: list[Work], count: int, longest_minutes: float) -> list[Batch]:
    """The longest job first, each into the emptiest batch that has time for it."""
    batches = [Batch() for _ in range(count)]
    for item in sorted(group, key=lambda item: -item.seconds):
        room = [
            b for b in batches if not b.work or b.minutes_allowed + item.minutes_allowed <= longest_minutes
        ]
        if not room:
            room = [Batch()]
            batches += room
        min(room, key=lambda batch: (batch.seconds, len(batch.work))).add(item)
    return [batch for batch in batches if batch.work]
