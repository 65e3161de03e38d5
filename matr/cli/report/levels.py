"""The report's section on levels, the coarser and finer partitions, and how each nests with the result."""

from dataclasses import dataclass

import numpy as np

from matr._utils.matrices import Array
from matr._utils.partitions import contingency
from matr.cli.report.invocation import Invocation

MAX_SPLITS = 8
MAX_PARTS = 10


@dataclass
class Split:
    """A cluster of the coarser of two levels, and those of the finer that lie mostly in it."""

    whole: int
    size: int
    parts: list[tuple[int, int]]  # each one's number, and its items that are in the whole
    n_more: int


@dataclass
class Nesting:
    share: float  # of the items that are in the same coarse cluster as most of their fine cluster
    splits: list[Split]  # the largest coarse clusters that have several parts
    n_more: int


@dataclass
class OtherLevel:
    n_clusters: int
    is_coarser: bool
    nesting: Nesting
    command: str


def other_levels(run: Invocation) -> list[OtherLevel]:
    table = run.result.levels_[run.result.labels_ >= 0]
    answer, levels = table["cluster"].to_numpy(), []
    for _, column in table.iloc[:, 1:].items():
        labels, n_clusters = column.to_numpy(), column.nunique()
        is_coarser = n_clusters < run.result.n_clusters_
        coarse, fine = (labels, answer) if is_coarser else (answer, labels)
        levels.append(
            OtherLevel(n_clusters, is_coarser, nesting(coarse, fine), run.command_for_level(n_clusters))
        )
    return levels


def nesting(coarse: Array, fine: Array) -> Nesting:
    wholes, parts, shared = contingency(coarse, fine)
    order = np.lexsort((-shared, parts))
    best = order[np.unique(parts[order], return_index=True)[1]]
    whole_sizes, splits = np.bincount(coarse), []
    divided = np.flatnonzero(np.bincount(wholes[best]) > 1)
    for whole in divided[:MAX_SPLITS]:
        own = best[wholes[best] == whole]
        shown = [(int(parts[index]), int(shared[index])) for index in own[:MAX_PARTS]]
        splits.append(Split(int(whole), int(whole_sizes[whole]), shown, len(own) - len(shown)))
    return Nesting(float(shared[best].sum() / len(fine)), splits, len(divided) - len(splits))
