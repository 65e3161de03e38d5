"""Packing parts into batches of equal expected cost. A batch is one submission to a cluster."""

import math
from collections import defaultdict

from matr.experiments.jobs.parts import Part


def pack(parts: list[Part], most: int, longest_minutes: int) -> list[list[Part]]:
    """At most `most` batches, unless their resources differ or their time limits would be too long.

    When one part fails, Snakemake removes the outputs of its whole batch. So studies are kept apart if
    there are enough batches.
    """
    apart = len({part.jobs[0].experiment for part in parts}) <= most
    by_needs: dict[object, list[Part]] = defaultdict(list)
    for part in parts:
        needs = part.resources.mem_mb, part.resources.threads, part.resources.partition
        by_needs[part.jobs[0].experiment if apart else needs].append(part)
    groups = list(by_needs.values())
    counts = [math.ceil(_minutes(group) / longest_minutes) for group in groups]
    while sum(counts) < most and (growing := [i for i, group in enumerate(groups) if counts[i] < len(group)]):
        counts[max(growing, key=lambda i: _seconds(groups[i]) / counts[i])] += 1
    return [
        batch for group, n in zip(groups, counts, strict=True) for batch in _fill(group, n, longest_minutes)
    ]


def _fill(parts: list[Part], count: int, longest_minutes: int) -> list[list[Part]]:
    """The longest part first, each into the emptiest batch that has time for it."""
    batches: list[list[Part]] = [[] for _ in range(count)]
    for part in sorted(parts, key=lambda part: -part.seconds):
        if room := [batch for batch in batches if not batch or _minutes([*batch, part]) <= longest_minutes]:
            min(room, key=lambda batch: (_seconds(batch), len(batch))).append(part)
        else:
            batches.append([part])
    return [batch for batch in batches if batch]


def _seconds(parts: list[Part]) -> float:
    return sum(part.seconds for part in parts)


def _minutes(parts: list[Part]) -> int:
    return sum(part.resources.runtime for part in parts)
