"""The public solver functions."""

from collections.abc import Iterable, Iterator

from matr._matrices import Matrix, Seed, check_symmetric
from matr.sdp._result import SDPResult
from matr.sdp._solver import MAX_ITER, TOL, Solver, SolverName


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
    """Maximise ⟨A − lam·E, X⟩ over X ⪰ 0, X ≥ 0 with a unit diagonal.

    Parameters
    ----------
    A : array or sparse matrix of shape (n, n)
        Symmetric. Entries may be weights, of either sign.
    lam : float
        The price of putting a pair of nodes in one cluster.
    solver : {"native", "scs", "lowrank", "auto"}, default="native"
        ``"native"`` proves its gap, and takes up to 7,000 nodes. ``"lowrank"`` keeps X as the product
        of a thin factor with itself: it takes any size, and its result is feasible, but it proves
        no gap. ``"auto"`` is the first up to 500 nodes, and the second beyond. ``"scs"`` uses cvxpy.
    tol : float, default=1e-3
        The gap at which the native solver stops (see `SDPResult`), SCS's eps, or the relative gain
        of one sweep at which the low-rank solver stops.
    max_iter : int, default=20000
        Reaching it gives a ``ConvergenceWarning``.
    rank : int, optional
        The columns of the low-rank solver's factor, which limit the number of clusters. By default 32
        for SDP-1, and at least twice the trace for the other programs.
    random_state : int or RandomState, default=0
        Seeds the low-rank solver's start.

    Returns
    -------
    SDPResult

    Examples
    --------
    >>> import numpy as np
    >>> two_triangles = np.kron(np.eye(2), np.ones((3, 3))) - np.eye(6)
    >>> solve_sdp1(two_triangles, 0.5).X[0]
    array([1., 1., 1., 0., 0., 0.])
    >>> result = solve_sdp1(two_triangles, 0.5, solver="lowrank")
    >>> result.factor.shape, round(result.objective, 1), result.upper_bound
    ((6, 32), 3.0, inf)
    """
    return Solver("sdp1", check_symmetric(A)).solve(lam, solver, tol, max_iter, rank, random_state)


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
    """Maximise ⟨A, X⟩ over X ⪰ 0, X ≥ 0 with X1 = 1 and trace r. Options as in `solve_sdp1`."""
    return Solver("sdp2", check_symmetric(A)).solve(r, solver, tol, max_iter, rank, random_state)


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
    """Maximise ⟨A, X⟩ − lam·trace X over X ⪰ 0, X ≥ 0 with X1 = 1. Options as in `solve_sdp1`."""
    return Solver("sdp2_penalized", check_symmetric(A)).solve(lam, solver, tol, max_iter, rank, random_state)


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
    """`solve_sdp1` for each of `lams`, lazily and in that order. Sorted values warm-start best."""
    return _path(Solver("sdp1", check_symmetric(A)), list(lams), solver, tol, max_iter, rank, random_state)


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
    """`solve_sdp2` for each of `rs`, lazily and in that order. Sorted values warm-start best."""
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
    for parameter in parameters:  # now, not half-way along the path
        shared.check(parameter, solver, tol, max_iter, rank)
    return (shared.solve(parameter, solver, tol, max_iter, rank, random_state) for parameter in parameters)
