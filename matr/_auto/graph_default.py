"""The default recipe for networks. docs/networks.md explains it; benchmarks/ablation.py tests its parts."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from matr import gaps
from matr._auto.result import (
    NO_CLUSTERS,
    Clustering,
    at_the_limit,
    describe,
    selection_table,
    settings_table,
    sizes_table,
)
from matr._candidates import configure, fit_all, progress
from matr._matrices import Matrix
from matr.clusterers._block_model import log_likelihood, planted_saving
from matr.clusterers._regularized import Eigenspace, RegularizedSpectral
from matr.select import MATRCV
from matr.tune import MATR

STEPS: dict[str, Any] = {"oversplit": [1, 2], "refine": [False, True]}
CANDIDATES: list[dict[str, Any]] = [
    {"embedding": ["normalized"], "regularization": [0.03, 0.3, 1.0, 3.0], **STEPS},
    {"embedding": ["adjacency"], **STEPS},
]
LARGE = 20_000  # nodes, from which fewer splits and candidates are used
LARGE_CANDIDATES: list[dict[str, Any]] = [{"regularization": [0.3, 1.0], "refine": [False, True]}]


def cluster(
    adjacency: Matrix, n_clusters: int | None, most: int | None, seed: int, verbose: bool
) -> Clustering:
    n = adjacency.shape[0]
    if n_clusters is not None:
        result = partition(adjacency, n_clusters, seed, verbose)
        if 1 < n_clusters < n / 10 and n < LARGE and not _has_communities(adjacency, seed):
            result.warnings_.append(f"{NO_CLUSTERS}, at least none that are denser inside than outside")
        return result

    most = min(most or (100 if n < LARGE else 50), max(n // 3, 1))
    # Eigenvectors in the noise are the slowest to compute, so the range grows only while it has to.
    top = min(16, most)
    while True:
        selector = held_out_rank(adjacency, top, seed, verbose)
        rank, votes = selector.n_clusters_, selector.split_choices_
        savings = description_savings(adjacency, rank, seed, verbose) if rank > 4 else pd.Series({rank: 0.0})
        coarse = int(savings.idxmax())
        coarsened = savings.max() > 0 and rank > 2 * coarse
        if coarsened or rank <= 0.8 * top or top == most:
            break
        top = min(3 * top, most)

    n_clusters, tables, notes = rank, [selection_table(selector)], []
    if coarsened:
        n_clusters, votes = coarse, np.where(votes > 2 * coarse, coarse, votes)
        tables = [tables[0].assign(chosen=False), sizes_table(savings, coarse, "coarsening")]
        notes.append(f"held-out edges support {rank} or more groups, which {coarse} communities sum up best")
    floor = min(_sizeable_components(adjacency), most)
    n_clusters, votes = max(n_clusters, floor), np.maximum(votes, floor)

    result = partition(adjacency, n_clusters, seed, verbose)
    result.results_ = pd.concat([*tables, result.results_], ignore_index=True)
    result.agreement_ = float(np.mean(votes == n_clusters))
    next_best = savings if coarsened else pd.Series({selector.runner_up_ or rank: 0.0})
    result.runner_up_ = gaps.runner_up(n_clusters, votes, next_best)
    result.notes_ += notes
    result.warnings_ += at_the_limit(n_clusters, most)
    return result


def partition(
    adjacency: Matrix, n_clusters: int, seed: int, verbose: bool = False, **changes: Any
) -> Clustering:
    """The candidate that the degree-corrected block model finds most likely."""
    grid = CANDIDATES if adjacency.shape[0] < LARGE else LARGE_CANDIDATES
    search = MATR(
        RegularizedSpectral(n_clusters),
        grid if n_clusters > 1 else {},
        criterion=log_likelihood,
        random_state=seed,
        verbose=verbose,
    )
    search.set_params(**changes).fit(adjacency)
    params = describe(search.best_params_) | {"n_clusters": n_clusters}
    return Clustering(search.labels_, params, settings_table(search))


def held_out_rank(adjacency: Matrix, most: int, seed: int, verbose: bool = False) -> MATRCV:
    """How many eigenvectors of nine tenths of the edges help to predict the rest."""
    selector = MATRCV(
        Eigenspace(),
        range(1, most + 1),
        similarity="modularity",
        split="edges",
        gap="noise",
        n_splits=10 if adjacency.shape[0] < LARGE else 3,
        refit=False,
        random_state=seed,
        verbose=verbose,
    )
    return selector.fit(adjacency)


def description_savings(adjacency: Matrix, rank: int, seed: int, verbose: bool = False) -> pd.Series:
    """For a ladder of sizes up to `rank`, the nats saved by describing the network through communities."""
    sizes = np.unique(np.geomspace(2, rank, 24 if adjacency.shape[0] < LARGE else 6).round().astype(int))
    estimator = RegularizedSpectral(regularization=0.3, refine=True)
    savings: dict[int, float] = {}
    with progress(len(sizes), "coarsening", verbose) as bar:
        for fit in fit_all([configure(estimator, {}, int(size), seed) for size in sizes], adjacency):
            if fit.labels is not None:
                size = len(np.unique(fit.labels))
                savings[size] = max(planted_saving(adjacency, fit.labels), savings.get(size, -np.inf))
            bar.update()
    return pd.Series(savings).sort_index()


def _has_communities(adjacency: Matrix, seed: int) -> bool:
    return _sizeable_components(adjacency) > 1 or held_out_rank(adjacency, 5, seed).n_clusters_ > 1


def _sizeable_components(adjacency: Matrix) -> int:
    """Components with a twentieth of the nodes are communities, even if too small to cross-validate."""
    sizes = np.bincount(connected_components(adjacency, directed=False)[1])
    return int((sizes >= max(3, sizes.sum() / 20)).sum())
