"""Clusterers that solve a semidefinite program and round its solution."""

from typing import Self

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from matr._eigen import leading_eigenpairs
from matr._matrices import Array, Matrix, Seed, check_n_clusters, check_symmetric, edge_density
from matr.clusterers._base import GraphClusterer
from matr.clusterers._factor import eigenvector_labels, factor_eigenvectors
from matr.clusterers._rounding import renumber, spectral_labels
from matr.sdp._lowrank import rank_for
from matr.sdp._result import UncertifiedResult, trace_of
from matr.sdp._solver import MAX_ITER, TOL, Solver, SolverName, resolve_solver

RANK_TOL = 1e-3  # eigenvalues below this share of the largest are the solver's noise


class _SDPClusterer(GraphClusterer[Solver]):
    _problem: str
    scale_rows: bool
    solver: SolverName
    tol: float
    random_state: Seed

    def prepare(self, X: Matrix, candidates: list[Self]) -> Solver:
        adjacency = self._check_graph(X)
        solvers = {resolve_solver(candidate.solver, adjacency.shape[0]) for candidate in candidates}
        return Solver(self._problem, adjacency, read_only=solvers == {"lowrank"})

    def _solve_and_round(self, shared: Solver, parameter: float, n_clusters: int | None) -> Self:
        rank = None if n_clusters is None else rank_for(check_n_clusters(n_clusters, shared.n))
        self.solution_ = shared.solve(parameter, self.solver, self.tol, MAX_ITER, rank, self.random_state)
        n_clusters = n_clusters or round(trace_of(self.solution_))
        if isinstance(self.solution_, UncertifiedResult):
            vectors = factor_eigenvectors(self.solution_, n_clusters, RANK_TOL)
            self.labels_ = eigenvector_labels(
                vectors, n_clusters, shared.A, scale_rows=self.scale_rows, random_state=self.random_state
            )
            return self
        X = self.solution_.X
        if (blocks := _blocks(X, n_clusters)) is not None:
            self.labels_ = blocks
        else:
            self.labels_ = spectral_labels(
                X, n_clusters, scale_rows=self.scale_rows, rank_tol=RANK_TOL, random_state=self.random_state
            )
        return self


def _blocks(X: Array, n_clusters: int) -> Array | None:
    """If X is a partition into few enough blocks of ones, the labels that its eigenvectors would give."""
    labels = X.argmax(axis=1)
    _, sizes = np.unique(labels, return_counts=True)
    all_are_kept = len(sizes) <= n_clusters and sizes.min() > RANK_TOL * sizes.max()
    return renumber(labels) if all_are_kept and np.array_equal(X, labels[:, None] == labels) else None


class SDP1(_SDPClusterer):
    """`matr.sdp.solve_sdp1`, then k-means on the solution's top eigenvectors.

    Parameters
    ----------
    n_clusters : int, default=2
        Fewer come out if the solution has fewer blocks.
    lam : float, default=0.5
        Between the densities within and between clusters; `MATR` finds it. On a sparse network it must be
        far below the default, near the share of pairs that are linked.
    scale_rows : bool, default=True
        Scale the eigenvectors' rows to unit length before k-means.
    solver : {"native", "scs", "lowrank", "auto"}, default="native"
        ``"native"`` proves its gap, and takes up to 7,000 nodes. ``"lowrank"`` takes any size and is far
        faster, but proves no gap. ``"auto"`` is the first up to 500 nodes, and the second beyond.
    tol : float, default=1e-3
        Passed to the solver.
    random_state : int or RandomState, optional

    Attributes
    ----------
    labels_ : ndarray of shape (n,)
    solution_ : matr.sdp.SDPResult
    """

    _problem = "sdp1"
    _is_too_thin = False

    def __init__(
        self,
        n_clusters: int = 2,
        *,
        lam: float = 0.5,
        scale_rows: bool = True,
        solver: SolverName = "native",
        tol: float = TOL,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.lam = lam
        self.scale_rows = scale_rows
        self.solver = solver
        self.tol = tol
        self.random_state = random_state

    def fit_prepared(self, shared: Solver) -> Self:
        self._solve_and_round(shared, self.lam, self.n_clusters)
        # X = I is feasible too. A solution that does worse has too few columns for this λ.
        self._is_too_thin = (
            isinstance(self.solution_, UncertifiedResult)
            and self.n_clusters > 1
            and self.solution_.objective < shared.objective_of_identity(self.lam)
        )
        return self

    def check_fit(self) -> list[Warning]:
        if not self._is_too_thin:
            return []
        message = (
            f"at lam={self.lam:g} the low-rank solution is far from the optimum, and may mislead; "
            "lam must lie between the densities of edges within and between clusters, so try smaller values"
        )
        return [ConvergenceWarning(message)]


class DegreeCorrectedSDP(SDP1):
    """`SDP1` with λ·ddᵀ/2m in place of λE (Chen, Li and Xu), for uneven degrees. λ = 1 is modularity."""

    _problem = "sdp1_degree_corrected"

    def __init__(
        self,
        n_clusters: int = 2,
        *,
        lam: float = 1.0,
        scale_rows: bool = True,
        solver: SolverName = "native",
        tol: float = TOL,
        random_state: Seed = None,
    ) -> None:
        super().__init__(
            n_clusters, lam=lam, scale_rows=scale_rows, solver=solver, tol=tol, random_state=random_state
        )


class SDP2(_SDPClusterer):
    """`matr.sdp.solve_sdp2` with trace `n_clusters`, rounded like `SDP1` and with its options."""

    _problem = "sdp2"

    def __init__(
        self,
        n_clusters: int = 2,
        *,
        scale_rows: bool = True,
        solver: SolverName = "native",
        tol: float = TOL,
        random_state: Seed = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.scale_rows = scale_rows
        self.solver = solver
        self.tol = tol
        self.random_state = random_state

    def fit_prepared(self, shared: Solver) -> Self:
        return self._solve_and_round(shared, self.n_clusters, self.n_clusters)


class SDP2Penalized(_SDPClusterer):
    """`matr.sdp.solve_sdp2_penalized`, rounded like `SDP1` to round(trace X) clusters.

    As `lam` sets the number of clusters, tune it with
    ``MATRCV(SDP2Penalized(), param_grid={"lam": penalty_grid(A)})``.
    """

    _problem = "sdp2_penalized"

    def __init__(
        self,
        lam: float = 1.0,
        *,
        scale_rows: bool = True,
        solver: SolverName = "native",
        tol: float = TOL,
        random_state: Seed = None,
    ) -> None:
        self.lam = lam
        self.scale_rows = scale_rows
        self.solver = solver
        self.tol = tol
        self.random_state = random_state

    def fit_prepared(self, shared: Solver) -> Self:
        return self._solve_and_round(shared, self.lam, None)


def penalty_grid(adjacency: Matrix, steps: int = 20) -> Array:
    """Values of λ for SDP-2-λ on a logarithmic scale, from ‖A‖₂ (one cluster) down to a fiftieth of it."""
    norm = abs(leading_eigenpairs(check_symmetric(adjacency), 1, by_magnitude=True)[0][0])
    return norm * np.geomspace(1, 0.02, steps)


def density_grid(adjacency: Matrix, n_clusters: int, steps: int) -> Array:
    """Values of λ for SDP-1 on a sparse network without weights.

    λ must lie between the densities within and between clusters. With k equal clusters, the first is at
    most k times the network's. Unequal clusters need more, so the grid always reaches 8 times.
    """
    density = edge_density(adjacency)
    return np.geomspace(density / 2, min(max(8, n_clusters) * density, 1), steps)
