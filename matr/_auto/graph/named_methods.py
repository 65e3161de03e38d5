"""The methods for networks that a user asks for by name.

SDP-1 and SDP-2 are the paper's semidefinite programs, and "dc-sdp" is SDP-1 with degree correction. SPACL
estimates mixed memberships. MATR-CV chooses the number of clusters unless it is given, and MATR then tunes
the penalty λ of a method that has one.
"""

import math
from typing import Literal

import numpy as np

from matr._auto.consensus.choose import solution_of
from matr._auto.notes import at_end_of_grid, at_the_limit, collected_warnings
from matr._auto.score_table import selection_table
from matr._auto.solution import Request, Solution
from matr._utils.matrices import Matrix, edge_density
from matr._utils.pipelines import Clusterer, Params
from matr.clusterers import SDP1, SDP2, SPACL, DegreeCorrectedSDP
from matr.clusterers._sdp import density_grid
from matr.sdp._solver import AUTO_NATIVE_LIMIT, resolve_solver
from matr.select import MATRCV
from matr.tune import MATR

CV_TOL = 1e-2  # inside cross-validation only the choice matters, as docs/explanation/solvers.md shows
MAX_DEFAULT_CLUSTERS = 50  # the paper tries up to √n, which a large network makes slow
# √n can also be below the true number on a small network.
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
    named = _Method(method, adjacency, request)
    selector = named.choose_n_clusters() if request.n_clusters is None else None
    n_clusters = selector.n_clusters_ if selector else int(request.n_clusters or 1)
    grid = named.grid(n_clusters, N_PENALTIES)
    search = MATR(named.estimator(), grid, similarity=named.similarity, n_clusters=n_clusters)
    solution = solution_of(request.fit(search, adjacency), adjacency)
    solution.notes += [UNCERTIFIED] if named.is_low_rank else []
    solution.warnings += at_end_of_grid(solution.results, "λ") if grid and n_clusters > 1 else []
    if selector is not None:
        solution.record_selection(selector)
        solution.warnings += at_the_limit(n_clusters, selection_table(selector).n_clusters.max())
    return solution


class _Method:
    def __init__(self, name: str, adjacency: Matrix, request: Request) -> None:
        self.name, self.adjacency, self.request = name, adjacency, request
        self.similarity = "modularity" if name == "dc-sdp" else "auto"
        # The training graphs of a large network get its solver too, even if they are small.
        self.is_low_rank = name != "spacl" and resolve_solver("auto", adjacency.shape[0]) == "lowrank"

    def estimator(self) -> Clusterer:
        return ESTIMATORS[self.name](solver="lowrank") if self.is_low_rank else ESTIMATORS[self.name]()

    def grid(self, n_clusters: int, n_penalties: int) -> Params:
        if self.name == "dc-sdp":
            return {"lam": np.geomspace(0.5, max(4, n_clusters / 4), min(n_penalties, 7))}
        if self.name != "sdp1":
            return {}
        if edge_density(self.adjacency) >= PAPER_GRID_STEP:
            return {"lam": np.arange(21) / 20}
        return {"lam": density_grid(self.adjacency, n_clusters, n_penalties)}

    def choose_n_clusters(self) -> MATRCV:
        """On a large network, the range doubles while the choice is in its top third."""
        if self.name == "spacl":  # the paper's halving rule finds communities in a random graph
            return self.request.count_communities(self.adjacency, self.request.max_clusters, "auto")
        usual = max(MIN_DEFAULT_LIMIT, math.isqrt(self.adjacency.shape[0]))
        limit = self.request.max_clusters or min(usual, MAX_DEFAULT_CLUSTERS)
        largest = min(FIRST_LIMIT, limit) if self.is_low_rank else limit
        while (selector := self._selector(largest)).n_clusters_ > 2 * largest / 3 and largest < limit:
            largest = min(2 * largest, limit)
        return selector

    def _selector(self, max_clusters: int) -> MATRCV:
        inner = self.estimator()
        if not self.is_low_rank:
            inner.set_params(tol=CV_TOL)
        if grid := self.grid(max_clusters, N_CV_PENALTIES if self.is_low_rank else N_PENALTIES):
            inner = MATR(inner, grid, similarity=self.similarity)
        gap: Literal["noise", "auto"] = "noise" if self.name == "dc-sdp" else "auto"
        selector = MATRCV(inner, range(1, max_clusters + 1), similarity=self.similarity, gap=gap, refit=False)
        with collected_warnings():  # the nested search warns of each number of clusters that it cannot reach
            return self.request.fit(selector, self.adjacency)
