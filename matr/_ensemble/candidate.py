"""A candidate partition, which may be chosen and may also be a member of the ensemble."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import TypeVar

import numpy as np
from sklearn.metrics import adjusted_rand_score

from matr._utils.matrices import Array
from matr._utils.partitions import code_length
from matr._utils.pipelines import Params

Trial = TypeVar("Trial")

RESOLUTION_STEP = 2**0.5  # the ratio between one resolution of a sweep and the next
N_STARTS = 6  # how many finer partitions are each merged down to the given number of clusters


@dataclass(eq=False)
class Candidate:
    labels: Array
    params: Params
    weight: float = 0.0  # in the consensus; a candidate with a positive weight is a member of the ensemble
    stability: float = 0.0  # the adjusted Rand index with a replicate, a second run of the same setting
    may_be_level: bool = True  # whether it may be offered as a coarser or finer level
    source: object = None  # shared by candidates whose weights vary together, as those of one search do

    @property
    def n_clusters(self) -> int:
        return int(self.labels.max()) + 1

    @property
    def effective_n_clusters(self) -> float:
        """The number of equal clusters with the same entropy. Small clusters add little to it."""
        return math.exp(code_length(self.labels) / len(self.labels))


def as_replicates(*runs: Candidate) -> list[Candidate]:
    """Set the stability of runs of one setting to their mean agreement with the others, and return them."""
    for pair in combinations(runs, 2):
        agreement = max(adjusted_rand(pair[0].labels, pair[1].labels), 0)
        for run in pair:
            run.stability += agreement / (len(runs) - 1)
    return list(runs)


def with_enough_clusters(
    sweep: list[Candidate], n_clusters: int, run: Callable[[float], Candidate] | None
) -> list[Candidate]:
    """Return the runs of a resolution sweep that have enough clusters. If they are few, `run` adds more."""
    starts = [candidate for candidate in sweep if candidate.n_clusters >= n_clusters]
    resolution = max(candidate.params["resolution"] for candidate in sweep)
    while run and len(starts) < N_STARTS and resolution < len(sweep[0].labels):
        resolution *= RESOLUTION_STEP if starts else 2
        if (candidate := run(resolution)).n_clusters >= n_clusters:
            starts.append(candidate)
    return starts


def adjusted_rand(first: Array, second: Array) -> float:
    return 1.0 if np.array_equal(first, second) else adjusted_rand_score(first, second)


def numbers_to_try(largest: int) -> Iterator[int]:
    """Yield numbers of components from 2 on, in steps that grow with them."""
    count = 2
    while count <= largest:
        yield count
        count += 1 + count // 12


def while_improving(trials: Iterable[Trial], score: Callable[[Trial], float], patience: int) -> list[Trial]:
    """Take `trials` until `patience` in a row score no higher than the best before them."""
    taken: list[Trial] = []
    scores: list[float] = []
    for trial in trials:
        taken.append(trial)
        scores.append(score(trial))
        if len(scores) - np.argmax(scores) > patience:
            break
    return taken
