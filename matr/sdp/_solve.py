"""The public solver functions."""

from collections.abc import Iterable, Iterator

from matr._utils.docstrings import with_shared_docs
from matr._utils.matrices import Matrix, Seed, check_symmetric
from matr.sdp._result import SDPResult
from matr.sdp._solver import MAX_ITER, TOL, Solver, SolverName


@with_shared_docs
def solve_sdp1(
    A: Matrix,
    lam: float,
    *,
    solver: SolverName = "native",
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    rank: int | None = None,
    random_state: Seed = 0,
) -> SDPResult:
    """Solve SDP-1, the semidefinite relaxation of community detection with a penalty λ.

    Maximise ⟨A − λE, X⟩ over X ⪰ 0, X ≥ 0 with a unit diagonal, where E is the matrix of ones. Ideally,
    X[i, j] is 1 if nodes i and j are in the same cluster, and 0 otherwise.

    Parameters
    ----------
    {sdp_matrix}
    lam : float
        The penalty λ for each pair of nodes in the same cluster. A larger value gives smaller clusters.
    {solver_options}

    {sdp_result}

    {sdp1_references}

    Examples
    --------
    >>> import numpy as np
    >>> from matr.sdp import solve_sdp1
    >>> two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    >>> solve_sdp1(two_triangles, 0.5).X[0]
    array([1., 1., 1., 0., 0., 0.])
    >>> result = solve_sdp1(two_triangles, 0.5, solver="lowrank")
    >>> result.factor.shape, round(result.objective, 1), result.upper_bound
    ((6, 32), 3.0, inf)
    """
    return Solver("sdp1", check_symmetric(A)).solve(lam, solver, tol, max_iter, rank, random_state)


@with_shared_docs
def solve_sdp2(
    A: Matrix,
    r: int,
    *,
    solver: SolverName = "native",
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    rank: int | None = None,
    random_state: Seed = 0,
) -> SDPResult:
    """Solve SDP-2, the semidefinite relaxation of community detection with r clusters.

    Maximise ⟨A, X⟩ over X ⪰ 0, X ≥ 0 with rows that sum to 1 and trace r. Ideally, X[i, j] is 1/m if
    nodes i and j are in the same cluster of m nodes, and 0 otherwise.

    Parameters
    ----------
    {sdp_matrix}
    r : int
        The trace of X, which is the number of clusters. From 1 to n.
    {solver_options}

    {sdp_result}

    {sdp2_references}

    Examples
    --------
    >>> import numpy as np
    >>> from matr.sdp import solve_sdp2
    >>> two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    >>> solve_sdp2(two_triangles, 2).X[0].round(2)
    array([0.33, 0.33, 0.33, 0.  , 0.  , 0.  ])
    """
    return Solver("sdp2", check_symmetric(A)).solve(r, solver, tol, max_iter, rank, random_state)


@with_shared_docs
def solve_sdp2_penalized(
    A: Matrix,
    lam: float,
    *,
    solver: SolverName = "native",
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    rank: int | None = None,
    random_state: Seed = 0,
) -> SDPResult:
    """Solve SDP-2-λ, in which a penalty on the trace replaces the number of clusters.

    Maximise ⟨A, X⟩ − λ trace X over X ⪰ 0, X ≥ 0 with rows that sum to 1. The trace of the solution
    estimates the number of clusters.

    Parameters
    ----------
    {sdp_matrix}
    lam : float
        The penalty λ for each cluster. A larger value gives fewer clusters.
    {solver_options}

    {sdp_result}

    {sdp2_references}

    Examples
    --------
    >>> import numpy as np
    >>> from matr.sdp import solve_sdp2_penalized
    >>> two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    >>> [round(solve_sdp2_penalized(two_triangles, lam).X.trace()) for lam in (1, 3)]
    [2, 1]
    """
    return Solver("sdp2_penalized", check_symmetric(A)).solve(lam, solver, tol, max_iter, rank, random_state)


@with_shared_docs
def sdp1_path(
    A: Matrix,
    lams: Iterable[float],
    *,
    solver: SolverName = "native",
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    rank: int | None = None,
    random_state: Seed = 0,
) -> Iterator[SDPResult]:
    """Solve SDP-1 for each of several values of λ.

    The program is that of `solve_sdp1`. The native solver and SCS warm-start from the previous solution.

    Parameters
    ----------
    {sdp_matrix}
    lams : iterable of float
        The values of λ. Warm starts save the most time if the values are sorted.
    {solver_options}

    Returns
    -------
    iterator of SDPResult
        One result for each of `lams`, in the same order. Each is computed when it is requested.

    {sdp1_references}

    Examples
    --------
    >>> import numpy as np
    >>> from matr.sdp import sdp1_path
    >>> two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    >>> [round(result.X[0].sum()) for result in sdp1_path(two_triangles, [0, 0.5, 2])]  # cluster sizes
    [6, 3, 1]
    """
    return _path(Solver("sdp1", check_symmetric(A)), list(lams), solver, tol, max_iter, rank, random_state)


@with_shared_docs
def sdp2_path(
    A: Matrix,
    rs: Iterable[int],
    *,
    solver: SolverName = "native",
    tol: float = TOL,
    max_iter: int = MAX_ITER,
    rank: int | None = None,
    random_state: Seed = 0,
) -> Iterator[SDPResult]:
    """Solve SDP-2 for each of several numbers of clusters.

    The program is that of `solve_sdp2`. The native solver and SCS warm-start from the previous solution.

    Parameters
    ----------
    {sdp_matrix}
    rs : iterable of int
        The numbers of clusters, from 1 to n. Warm starts save the most time if they are sorted.
    {solver_options}

    Returns
    -------
    iterator of SDPResult
        One result for each of `rs`, in the same order. Each is computed when it is requested.

    {sdp2_references}

    Examples
    --------
    >>> import numpy as np
    >>> from matr.sdp import sdp2_path
    >>> two_triangles = np.kron(np.eye(2), 1 - np.eye(3))
    >>> [round(result.objective, 1) for result in sdp2_path(two_triangles, [1, 2, 3])]
    [2.0, 4.0, 3.0]
    """
    return _path(Solver("sdp2", check_symmetric(A)), list(rs), solver, tol, max_iter, rank, random_state)


def _path(
    shared: Solver,
    parameters: list[float],
    solver: SolverName,
    tol: float,
    max_iter: int,
    rank: int | None,
    random_state: Seed,
) -> Iterator[SDPResult]:
    for parameter in parameters:  # so that a bad value fails before the first solve
        shared.check(parameter, solver, tol, max_iter, rank)
    return (shared.solve(parameter, solver, tol, max_iter, rank, random_state) for parameter in parameters)
