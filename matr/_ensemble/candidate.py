"""A candidate partition, which may be chosen and may also be a member of the ensemble."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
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

    @property
    def n_clusters(self) -> int:
        return int(self.labels.max()) + 1

    @property
    def effective_n_clusters(self) -> float:
        """The number of equal clusters with the same entropy. Small clusters add little to it."""
        return math.exp(code_length(self.labels) / len(self.labels))


def as_replicates(first: Candidate, second: Candidate) -> list[Candidate]:
    """Set the stability of two runs of one setting from their agreement, and return both."""
    first.stability = second.stability = max(adjusted_rand(first.labels, second.labels), 0)
    return [first, second]


def adjusted_rand(first: Array, second: Array) -> float:
    """Return the adjusted Rand index. Equal partitions are common, and skip scikit-learn's input checks."""
    return 1.0 if np.array_equal(first, second) else adjusted_rand_score(first, second)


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
