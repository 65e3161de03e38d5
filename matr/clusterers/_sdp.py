"""Clusterers that solve a semidefinite program and round its solution."""

from typing import ClassVar, Self

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from matr._utils.docstrings import with_shared_docs
from matr._utils.eigen import leading_eigenpairs
from matr._utils.matrices import Array, Matrix, Seed, check_n_clusters, check_symmetric, edge_density
from matr._utils.partitions import as_partition
from matr.clusterers._base import GraphClusterer
from matr.clusterers._rounding import eigenvector_labels, factor_eigenvectors, spectral_labels
from matr.sdp._lowrank import rank_for
from matr.sdp._result import UncertifiedResult, trace_of
from matr.sdp._solver import MAX_ITER, TOL, Solver, SolverName, resolve_solver

RANK_TOL = 1e-3  # eigenvalues below this share of the largest are the solver's noise


class _SDPClusterer(GraphClusterer[Solver]):
    _problem: ClassVar[str]

    def __init__(self, scale_rows: bool, solver: SolverName, tol: float, random_state: Seed) -> None:
        self.scale_rows, self.solver, self.tol, self.random_state = scale_rows, solver, tol, random_state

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
        if (blocks := _exact_partition(X, n_clusters)) is not None:
            self.labels_ = blocks
        else:
            self.labels_ = spectral_labels(
                X, n_clusters, scale_rows=self.scale_rows, rank_tol=RANK_TOL, random_state=self.random_state
            )
        return self


def _exact_partition(X: Array, n_clusters: int) -> Array | None:
    """The blocks of X if it is exactly a clustering matrix of at most `n_clusters` blocks, or else None.

    `spectral_labels` would find the same labels, at the cost of an eigendecomposition.
    """
    labels = X.argmax(axis=1)
    _, sizes = np.unique(labels, return_counts=True)
    all_are_kept = len(sizes) <= n_clusters and sizes.min() > RANK_TOL * sizes.max()
    return as_partition(labels) if all_are_kept and np.array_equal(X, labels[:, None] == labels) else None


@with_shared_docs
class SDP1(_SDPClusterer):
    """Community detection by SDP-1, a semidefinite relaxation with a penalty λ.

    It solves the program with `matr.sdp.solve_sdp1`, and runs k-means on the top eigenvectors of the
    solution. To choose λ, use `matr.MATR`.

    Parameters
    ----------
    n_clusters : int, default=2
        The number of clusters. Fewer are found if the solution has fewer blocks.
    lam : float, default=0.5
        The penalty λ, which should lie between the edge densities within and between clusters. On a sparse
        network it must be far below the default, near the edge density of the whole network.
    {sdp_clusterer_options}

    {sdp_attributes}

    {sdp1_references}

    Examples
    --------
    >>> import numpy as np
    >>> from matr.clusterers import SDP1
    >>> two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    >>> model = SDP1(2, lam=0.5, random_state=0).fit(two_triangles)
    >>> model.labels_.tolist(), model.solution_.converged
    ([0, 0, 0, 1, 1, 1], True)
    """

    _problem = "sdp1"
    _is_rank_too_low = False  # whether the low-rank factor had too few columns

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
        super().__init__(scale_rows, solver, tol, random_state)
        self.n_clusters, self.lam = n_clusters, lam

    def fit_prepared(self, shared: Solver) -> Self:
        self._solve_and_round(shared, self.lam, self.n_clusters)
        # X = I is always feasible, so a solution with a lower objective is far from the optimum.
        self._is_rank_too_low = (
            isinstance(self.solution_, UncertifiedResult)
            and self.n_clusters > 1
            and self.solution_.objective < shared.objective_of_identity(self.lam)
        )
        return self

    def check_fit(self) -> list[Warning]:
        if not self._is_rank_too_low:
            return []
        message = (
            f"at lam={self.lam:g} the low-rank solution is far from the optimum, and may mislead; "
            "lam must lie between the densities of edges within and between clusters, so try smaller values"
        )
        return [ConvergenceWarning(message)]


@with_shared_docs
class DegreeCorrectedSDP(SDP1):
    """Community detection by a semidefinite relaxation of modularity, for uneven degrees.

    This is `SDP1` with the penalty λ dᵢdⱼ / 2m in place of λ for the pair of nodes i and j, where d holds
    the degrees and m is the number of edges.

    Parameters
    ----------
    n_clusters : int, default=2
        The number of clusters. Fewer are found if the solution has fewer blocks.
    lam : float, default=1.0
        The resolution λ. At 1, the objective is the usual modularity.
    {sdp_clusterer_options}

    {sdp_attributes}

    References
    ----------
    - Y. Chen, X. Li and J. Xu, "Convexified modularity maximization for degree-corrected stochastic block
      models", The Annals of Statistics 46(4), 2018.

    Examples
    --------
    >>> import numpy as np
    >>> from matr.clusterers import DegreeCorrectedSDP
    >>> two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    >>> DegreeCorrectedSDP(2, random_state=0).fit_predict(two_triangles).tolist()
    [0, 0, 0, 1, 1, 1]
    """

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


@with_shared_docs
class SDP2(_SDPClusterer):
    """Community detection by SDP-2, a semidefinite relaxation with a given number of clusters.

    It solves the program with `matr.sdp.solve_sdp2`, and runs k-means on the top eigenvectors of the
    solution. To choose the number of clusters, use `matr.MATRCV`.

    Parameters
    ----------
    n_clusters : int, default=2
        The number of clusters, which is the trace of the solution.
    {sdp_clusterer_options}

    {sdp_attributes}

    {sdp2_references}

    Examples
    --------
    >>> import numpy as np
    >>> from matr.clusterers import SDP2
    >>> two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    >>> SDP2(2, random_state=0).fit_predict(two_triangles).tolist()
    [0, 0, 0, 1, 1, 1]
    """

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
        super().__init__(scale_rows, solver, tol, random_state)
        self.n_clusters = n_clusters

    def fit_prepared(self, shared: Solver) -> Self:
        return self._solve_and_round(shared, self.n_clusters, self.n_clusters)


@with_shared_docs
class SDP2Penalized(_SDPClusterer):
    """Community detection by SDP-2-λ, in which a penalty determines the number of clusters.

    It solves the program with `matr.sdp.solve_sdp2_penalized`, and runs k-means on the top eigenvectors of
    the solution. The number of clusters is the trace of the solution, rounded. To choose λ, use
    ``MATRCV(SDP2Penalized(), param_grid={"lam": penalty_grid(A)})``.

    Parameters
    ----------
    lam : float, default=1.0
        The penalty λ on the trace. A larger value gives fewer clusters.
    {sdp_clusterer_options}

    {sdp_attributes}

    {sdp2_references}

    Examples
    --------
    >>> import numpy as np
    >>> from matr.clusterers import SDP2Penalized
    >>> two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    >>> SDP2Penalized(lam=1, random_state=0).fit_predict(two_triangles).tolist()
    [0, 0, 0, 1, 1, 1]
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
        super().__init__(scale_rows, solver, tol, random_state)
        self.lam = lam

    def fit_prepared(self, shared: Solver) -> Self:
        return self._solve_and_round(shared, self.lam, None)


def penalty_grid(adjacency: Matrix, steps: int = 20) -> Array:
    """Return candidates for the penalty λ of `SDP2Penalized`.

    They are evenly spaced on a logarithmic scale, from the spectral norm of the adjacency matrix, which
    gives one cluster, down to a fiftieth of it.

    Parameters
    ----------
    adjacency : {array-like, sparse matrix} of shape (n_nodes, n_nodes)
        The symmetric adjacency matrix.
    steps : int, default=20
        The number of candidates.

    Returns
    -------
    ndarray of shape (steps,)
        The values of λ, in descending order.

    Examples
    --------
    >>> import numpy as np
    >>> from matr.clusterers import penalty_grid
    >>> two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    >>> penalty_grid(two_triangles, steps=3).round(2).tolist()
    [2.0, 0.28, 0.04]
    """
    norm = abs(leading_eigenpairs(check_symmetric(adjacency), 1, by_magnitude=True)[0][0])
    return norm * np.geomspace(1, 0.02, steps)


def density_grid(adjacency: Matrix, n_clusters: int, steps: int) -> Array:
    """Values of λ for SDP-1 on a sparse network without weights.

    λ must lie between the densities within and between clusters. With k equal clusters, the first is at
    most k times the network's density. Unequal clusters need more, so the grid reaches at least 8 times it.
    """
    density = edge_density(adjacency)
    return np.geomspace(density / 2, min(max(8, n_clusters) * density, 1), steps)
