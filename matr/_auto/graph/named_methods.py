"""The methods for networks that a user asks for by name.

SDP-1 and SDP-2 are the paper's semidefinite programs, and "dc-sdp" is SDP-1 with degree correction. SPACL
estimates mixed memberships. MATR-CV chooses the number of clusters unless it is given, and MATR then tunes
the penalty λ of a method that has one.
"""

import math

import numpy as np
from sklearn.base import clone

from matr._auto.consensus.confidence import edge_support
from matr._auto.notes import at_end_of_grid, at_the_limit, collected_warnings
from matr._auto.score_table import in_plain_values, selection_table, settings_table
from matr._auto.solution import Request, Solution
from matr._utils.matrices import Matrix, edge_density
from matr._utils.pipelines import Clusterer, Params
from matr.clusterers import SDP1, SDP2, SPACL, DegreeCorrectedSDP
from matr.clusterers._sdp import density_grid
from matr.sdp._solver import AUTO_NATIVE_LIMIT, resolve_solver
from matr.select import MATRCV
from matr.tune import MATR

CV_TOL = 1e-2  # inside cross-validation only the choice matters, as docs/explanation/solvers.md shows
MAX_DEFAULT_CLUSTERS = 50  # the paper tries up to √n or the mean degree, which a large network makes slow
# For disjoint clusters the paper tries at most √n, which can be below the true number on a small network.
MIN_DEFAULT_LIMIT = 20
FIRST_LIMIT = 12  # on a large network, MATR-CV first tries up to this many clusters
N_PENALTIES = 13  # the number of values of λ for a sparse network
# Inside the cross-validation of a large network, fewer values of λ are tried.
N_CV_PENALTIES = 4
# This is the step of the paper's grid of λ from 0 to 1. A useful λ is near the edge density, so a network
# whose density is below one step needs a finer grid.
PAPER_GRID_STEP = 0.05
ESTIMATORS: dict[str, type] = {"sdp1": SDP1, "sdp2": SDP2, "spacl": SPACL, "dc-sdp": DegreeCorrectedSDP}
UNCERTIFIED = (
    f"used the low-rank solver, as there are over {AUTO_NATIVE_LIMIT} nodes; its solution is not certified"
)


def cluster(method: str, adjacency: Matrix, request: Request) -> Solution:
    n_clusters, _, seed, verbose = request
    estimator = ESTIMATORS[method]()
    # The training graphs of a large network get its solver too, even if they are small.
    is_low_rank = method != "spacl" and resolve_solver("auto", adjacency.shape[0]) == "lowrank"
    if is_low_rank:
        estimator.set_params(solver="lowrank")
    selector = None
    if n_clusters is None:
        selector = _choose_n_clusters(method, estimator, adjacency, request)
        n_clusters = selector.n_clusters_

    grid = _grid(method, adjacency, n_clusters)
    search = MATR(
        estimator,
        grid,
        similarity=_similarity(method),
        n_clusters=n_clusters,
        random_state=seed,
        verbose=verbose,
    ).fit(adjacency)
    table = settings_table(search)
    params = in_plain_values(search.best_params_) | {"n_clusters": n_clusters}
    solution = Solution(
        search.labels_,
        params,
        table,
        edge_support(search.labels_, adjacency),
        memberships=getattr(search.best_estimator_, "memberships_", None),
        notes=[UNCERTIFIED] if is_low_rank else [],
        warnings=at_end_of_grid(table, "λ") if grid and n_clusters > 1 else [],
    )
    if selector is not None:
        solution.record_selection(selector)
        solution.warnings += at_the_limit(n_clusters, selection_table(selector).n_clusters.max())
    return solution


def _choose_n_clusters(method: str, estimator: Clusterer, adjacency: Matrix, request: Request) -> MATRCV:
    """Return a fitted MATRCV. On a large network, its range doubles while the choice is in the top third."""
    limit = request.max_clusters or _default_limit(method, adjacency)
    largest = min(FIRST_LIMIT, limit) if _is_low_rank(estimator) else limit
    while True:
        with collected_warnings():  # the nested search warns of each number of clusters that it cannot reach
            selector = _selector(method, estimator, adjacency, largest, request).fit(adjacency)
        if largest == limit or selector.n_clusters_ <= 2 * largest / 3:
            return selector
        largest = min(2 * largest, limit)


def _is_low_rank(estimator: Clusterer) -> bool:
    return getattr(estimator, "solver", None) == "lowrank"


def _similarity(method: str) -> str:
    return "modularity" if method == "dc-sdp" else "auto"


def _grid(method: str, adjacency: Matrix, n_clusters: int, n_penalties: int = N_PENALTIES) -> Params:
    if method == "dc-sdp":
        return {"lam": np.geomspace(0.5, max(4, n_clusters / 4), min(n_penalties, 7))}
    if method != "sdp1":
        return {}
    if edge_density(adjacency) >= PAPER_GRID_STEP:
        return {"lam": np.arange(21) / 20}
    return {"lam": density_grid(adjacency, n_clusters, n_penalties)}


def _default_limit(method: str, adjacency: Matrix) -> int:
    n = adjacency.shape[0]
    limit = max(adjacency.nnz // n, 2) if method == "spacl" else max(MIN_DEFAULT_LIMIT, math.isqrt(n))
    return min(limit, MAX_DEFAULT_CLUSTERS)


def _selector(
    method: str, estimator: Clusterer, adjacency: Matrix, max_clusters: int, request: Request
) -> MATRCV:
    inner, is_low_rank = clone(estimator), _is_low_rank(estimator)
    if method != "spacl" and not is_low_rank:
        inner.set_params(tol=CV_TOL)
    if grid := _grid(method, adjacency, max_clusters, N_CV_PENALTIES if is_low_rank else N_PENALTIES):
        inner = MATR(inner, grid, similarity=_similarity(method))
    return MATRCV(
        inner,
        range(1, max_clusters + 1),
        similarity=_similarity(method),
        # With the "noise" gap, each further cluster must raise the score by more than sampling error.
        gap="noise" if method == "dc-sdp" else "auto",
        refit=False,
        random_state=request.seed,
        verbose=request.verbose,
    )
