"""What a method is asked for, and what it returns before that becomes the user's `Clustering`."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, Self, TypeVar

import numpy as np
import pandas as pd

from matr._auto.score_table import selection_table
from matr._utils.matrices import Array, Matrix
from matr._utils.pipelines import Params
from matr.select import MATRCV
from matr.tune import MATR

# Where the number of clusters comes from: our choice, the user's n_clusters, --level, or min_cluster_size.
Origin = Literal["chosen", "given", "level", "merged"]
FittedSearch = TypeVar("FittedSearch", MATR, MATRCV)


class Request(NamedTuple):
    n_clusters: int | None
    max_clusters: int | None
    seed: int
    verbose: bool

    @property
    def is_for_one(self) -> bool:
        return (self.n_clusters or self.max_clusters) == 1

    def fit(self, search: FittedSearch, X: Matrix) -> FittedSearch:
        return search.set_params(random_state=self.seed, verbose=self.verbose).fit(X)

    def count_communities(
        self, adjacency: Matrix, limit: int | None, gap: Literal["auto", "noise"]
    ) -> MATRCV:
        candidates = limit and range(1, min(limit, max(adjacency.shape[0] // 3, 1)) + 1)
        return self.fit(MATRCV(n_clusters=candidates or None, gap=gap, refit=False), adjacency)


@dataclass(eq=False)
class Level:
    """A stable partition that is coarser or finer than the chosen one."""

    labels: Array
    confidence: Array

    @property
    def n_clusters(self) -> int:
        return len(np.unique(self.labels))


@dataclass(eq=False)
class Solution:
    """A partition of the items that a method was given, and how it was chosen.

    Unless a comment says otherwise, each field becomes the attribute of `Clustering` with a similar name.
    """

    labels: Array
    params: Params
    results: pd.DataFrame
    confidence: Array
    levels: list[Level] = field(default_factory=list)
    memberships: Array | None = None
    agreement: float | None = None
    runner_up: int | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    origin: Origin = "chosen"
    assign: Callable[[Array], Array] | None = None  # for a table, gives new prepared rows their clusters

    def record_selection(self, selector: MATRCV) -> None:
        """Add the scores and the agreement of the search that chose the number of clusters."""
        self.results = pd.concat([selection_table(selector), self.results], ignore_index=True)
        self.agreement, self.runner_up = selector.agreement_, selector.runner_up_

    def take(self, indices: Array) -> Self:
        """Return the solution for other items, of which the i-th is labelled like item ``indices[i]``."""
        return replace(
            self,
            labels=self.labels[indices],
            confidence=self.confidence[indices],
            levels=[Level(level.labels[indices], level.confidence[indices]) for level in self.levels],
            memberships=None if self.memberships is None else self.memberships[indices],
        )

    def numbered_by_size(self) -> Self:
        """Return the solution with the clusters of every level numbered from 0, largest first."""
        labels, old_labels = _numbered_by_size(self.labels)
        memberships = self.memberships
        if memberships is not None:
            empty_clusters = np.setdiff1d(np.arange(memberships.shape[1]), old_labels)
            memberships = memberships[:, np.r_[old_labels, empty_clusters]]
        levels = [Level(_numbered_by_size(level.labels)[0], level.confidence) for level in self.levels]
        return replace(self, labels=labels, levels=levels, memberships=memberships)


def _numbered_by_size(labels: Array) -> tuple[Array, Array]:
    """Return the new labels, and the old label of each new one."""
    found, first, codes, sizes = np.unique(labels, return_index=True, return_inverse=True, return_counts=True)
    order = np.lexsort((first, -sizes))
    return np.argsort(order)[codes], found[order]
