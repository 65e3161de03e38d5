"""The low-rank solver, which optimises over X = VVᵀ for a non-negative factor V with few columns.

For the adjacency matrix A, each program maximises over X ⪰ 0, X ≥ 0:

    SDP-1      ⟨A − λuuᵀ, X⟩   with diag X = 1; u holds ones or, with degree correction, scaled degrees
    SDP-2      ⟨A, X⟩          with X1 = 1 and trace X = r, the number of clusters
    SDP-2-λ    ⟨A − λI, X⟩     with X1 = 1

VVᵀ is semidefinite and non-negative by construction. The set of such matrices is not convex, so the result is
a feasible point with no bound on its distance from the optimum. A sweep updates each row of V once. For SDP-1
the method follows Wang and Kolter (2020).
"""

import math

import numpy as np
from scipy import optimize, sparse

from matr._utils.matrices import Array, Matrix, degrees
from matr.sdp._result import UncertifiedResult, trace_of

RANK_STEP = 32  # default ranks are multiples of this, since fewer columns take about as long
MAX_PENALIZED_RANK = 512  # for SDP-2-λ, whose number of clusters is not known in advance
# The factor may have this many entries. Each takes 12 bytes, as there is a float32 and a float64 copy.
MAX_ENTRIES = 2**29
MIN_COLUMN_SUM = 1e-3  # a node adds up to 1 to the sum, so a smaller sum is only rounding error
# The gain of the controller that adjusts λ until trace X equals r in SDP-2.
FIRST_GAIN, MAX_GAIN, GAIN_DECAY, GAIN_GROWTH = 0.3, 1.2, 0.7, 1.2
NEGLIGIBLE_MULTIPLIER = 0.01  # a λ below this share of the typical row norm of A counts as zero


def rank_for(n_clusters: int) -> int:
    """The number of columns of the factor for this many clusters.

    Spare columns let rows move between clusters gradually, which avoids most poor local optima.
    """
    return RANK_STEP * math.ceil((2 * n_clusters + 12) / RANK_STEP)


class LowRankSolver:
    """Solves one program on one matrix. Solving modifies no attribute, so it is thread-safe."""

    def __init__(self, problem: str, A: Matrix) -> None:
        A = sparse.csr_array(A)
        self.problem, self.n, self.diagonal = problem, A.shape[0], A.diagonal()
        # λ multiplies uuᵀ in SDP-1.
        self.u = np.ones(self.n)
        if problem == "sdp1_degree_corrected":
            if (total := A.sum()) < 0:
                raise ValueError("the degree-corrected program needs weights whose sum is not negative")
            self.u = degrees(A) / np.sqrt(total or 1)
        if self.diagonal.any():
            A = sparse.csr_array(A - sparse.diags_array(self.diagonal))
        # Unsigned indices spare the compiled loops a test for negative ones.
        pattern = [index.astype(np.int32, copy=False).view(np.uint32) for index in (A.indptr, A.indices)]
        self.csr64 = pattern[0], pattern[1], A.data
        # The sweeps run in float32, on weights in units of their mean.
        self.unit = float(np.abs(A.data).sum() / max(A.count_nonzero(), 1)) or 1.0
        self.csr32 = pattern[0], pattern[1], np.divide(A.data, self.unit, out=np.empty(A.nnz, np.float32))

    def solve(
        self, parameter: float, rank: int | None, tol: float, max_sweeps: int, seed: int
    ) -> UncertifiedResult:
        rng = np.random.default_rng(seed)
        if self.problem.startswith("sdp1"):
            return self._solve_sdp1(parameter, self._random_factor(rank or RANK_STEP, rng), tol, max_sweeps)
        if self.problem == "sdp2":
            r = int(parameter)
            if rank is not None and rank < r:
                raise ValueError(f"{r} clusters need a rank of at least {r}, not {rank}")
            T = self._random_factor(1 if r == 1 else rank or rank_for(r), rng)
            return self._solve_sdp2(T, r, None, tol, max_sweeps)
        columns = rank or RANK_STEP
        while True:
            result = self._solve_sdp2(self._random_factor(columns, rng), None, parameter, tol, max_sweeps)
            if rank or trace_of(result) <= columns / 2 or columns >= min(2 * self.n, MAX_PENALIZED_RANK):
                return result
            columns *= 2

    def _random_factor(self, rank: int, rng: np.random.Generator) -> Array:
        """Uniform numbers to the eighth power: a few entries dominate each row, so the columns differ."""
        if self.n * rank > MAX_ENTRIES:
            raise ValueError(
                f"a factor of {self.n:,} rows and {rank:,} columns needs about "
                f"{12 * self.n * rank / 1e9:,.0f} GB of memory; ask for fewer clusters"
            )
        start = rng.random(dtype=np.float32, out=_aligned_empty((self.n, rank), np.float32))
        for _ in range(3):
            start *= start
        start += np.float32(1e-6)
        return start

    def _solve_sdp1(self, lam: float, V: Array, tol: float, max_sweeps: int) -> UncertifiedResult:
        from matr.sdp._sweeps import column_products, sweep_unit_rows

        V /= _row_norms(V, np.float32)
        u_max = float(np.abs(self.u).max()) or 1.0
        u, scaled_lam = (self.u / u_max).astype(np.float32), lam * u_max**2 / self.unit
        totals, has_positive_gradient = (u @ V).astype(np.float64), np.ones(self.n, bool)
        n_sweeps, converged = 0, False
        while not converged and n_sweeps < max_sweeps:
            improvement, value = sweep_unit_rows(self.csr32, u, scaled_lam, V, totals, has_positive_gradient)
            n_sweeps += 1
            # Where the objective is near zero, the improvement is measured against the number of nodes.
            converged = n_sweeps > 1 and improvement <= tol * max(abs(value), self.n)

        V = np.divide(V, _row_norms(V, np.float64), out=_aligned_empty(V.shape, np.float64))
        fit = column_products(self.csr64, V).sum() + self.diagonal.sum()
        objective = fit - lam * np.square(self.u @ V).sum()
        return UncertifiedResult.of(V, objective, converged, n_sweeps, has_positive_gradient)

    def _solve_sdp2(
        self, T: Array, r: int | None, lam: float | None, tol: float, max_sweeps: int
    ) -> UncertifiedResult:
        """Solve SDP-2 if `r` is given, or SDP-2-λ if `lam` is, starting from T.

        X = T diag(1/s) Tᵀ, where the rows of T sum to 1 and its columns to s. This ensures X1 = 1.
        """
        from matr.sdp._sweeps import column_products

        T /= T.sum(axis=1, keepdims=True)
        n_sweeps, converged = (0, True) if r == 1 else self._ascend(T, r, lam, tol, max_sweeps)
        row_sums = T.sum(axis=1, keepdims=True, dtype=np.float64)
        V = np.divide(T, row_sums, out=_aligned_empty(T.shape, np.float64))
        if r is not None and r > 1:
            _set_trace(V, r)
        sizes = V.sum(axis=0)
        V /= np.sqrt(np.where(sizes > 0, sizes, 1))
        on_diagonal = (self.diagonal - (lam or 0)) @ np.einsum("ij,ij->i", V, V)
        objective = column_products(self.csr64, V).sum() + on_diagonal
        return UncertifiedResult.of(V, objective, converged, n_sweeps)

    def _ascend(
        self, T: Array, r: int | None, lam: float | None, tol: float, max_sweeps: int
    ) -> tuple[int, bool]:
        """Improve T in place, and return the number of sweeps and whether they converged.

        If `r` is given, λ is the Lagrange multiplier of the constraint on the trace.
        """
        from matr.sdp._sweeps import column_products, sweep_simplex_rows

        # A constant on the diagonal only shifts λ.
        shift = self.diagonal.mean()
        diagonal = ((self.diagonal - shift) / self.unit).astype(np.float32)
        data = self.csr32[2]
        row_norm = math.sqrt((float(data @ data) + float(diagonal @ diagonal)) / self.n) or 1.0
        controller = _TraceController(row_norm)
        scaled_lam = row_norm if lam is None else (lam - shift) / self.unit

        sums = np.empty((3, T.shape[1]))
        sums[0], sums[1] = T.sum(axis=0, dtype=np.float64), np.einsum("ij,ij->j", T, T, dtype=np.float64)
        sums[2] = column_products(self.csr32, T) + np.einsum("i,ij,ij->j", diagonal, T, T)
        trace, fit = _trace_and_fit(sums)
        # A step of 1/λ would be exact if the column sums stayed fixed. They change noticeably when λ or a
        # cluster is small, so the step is limited.
        longest_step = 2 / row_norm
        for n_sweeps in range(1, max_sweeps + 1):
            before, step = fit - scaled_lam * trace, 1 / max(scaled_lam, 1 / longest_step)
            sweep_simplex_rows(self.csr32, diagonal, scaled_lam, step, T, sums)
            trace, fit = _trace_and_fit(sums)
            improvement = fit - scaled_lam * trace - before
            is_stationary = abs(improvement) <= tol / 3 * max(abs(fit), abs(scaled_lam), 1)
            if improvement < 0 and not is_stationary:
                longest_step = step / 2
            if is_stationary and (r is None or abs(trace - r) <= 3 * tol * r):
                return n_sweeps, True
            if r is not None:
                if is_stationary and trace < r and scaled_lam < NEGLIGIBLE_MULTIPLIER * row_norm:
                    return n_sweeps, True  # further clusters would add nothing
                scaled_lam = controller.update((trace - 1) / (r - 1), is_stationary)
        return max_sweeps, False


class _TraceController:
    """A proportional-integral controller of log λ. A larger λ gives a smaller trace."""

    def __init__(self, start: float) -> None:
        self.integral, self.gain, self.last_error = start, FIRST_GAIN, 0.0

    def update(self, ratio: float, is_stationary: bool) -> float:
        """The next λ, after a sweep that left the trace at `ratio` times its target."""
        error = math.log(min(max(ratio, 1 / 2), 2))
        if error * self.last_error < 0:
            self.gain *= GAIN_DECAY
        elif is_stationary:
            self.gain = min(self.gain * GAIN_GROWTH, MAX_GAIN)
        self.last_error, adjustment = error, math.exp(self.gain * error)
        self.integral *= adjustment
        return self.integral * adjustment


def _aligned_empty(shape: tuple[int, int], dtype: type) -> Array:
    """An empty matrix that starts on a 64-byte cache line, so that each row spans the fewest lines."""
    size = shape[0] * shape[1] * np.dtype(dtype).itemsize
    buffer = np.empty(size + 64, np.uint8)
    offset = -buffer.ctypes.data % 64
    return buffer[offset : offset + size].view(dtype).reshape(shape)


def _row_norms(V: Array, dtype: type) -> Array:
    return np.sqrt(np.einsum("ij,ij->i", V, V, dtype=dtype))[:, None]


def _trace_and_fit(sums: Array) -> tuple[float, float]:
    """Return trace X and ⟨A, X⟩ from the `sums` of `sweep_simplex_rows`. Empty columns are set to zero."""
    is_empty = sums[0] < MIN_COLUMN_SUM
    sums[:, is_empty] = 0
    trace, fit = sums[1:] @ (1 / np.where(is_empty, 1, sums[0]))
    return float(trace), float(fit)


def _set_trace(T: Array, r: int) -> None:
    """Make trace X equal to r, by mixing T in place with its mean row or with a partition."""
    n, rank = T.shape
    sizes, squares = T.sum(axis=0), np.einsum("ij,ij->j", T, T)
    trace = (squares[sizes > 0] / sizes[sizes > 0]).sum()
    if trace >= r:
        kept = math.sqrt((r - 1) / (trace - 1))
        T *= kept
        T += (1 - kept) * sizes / n
        return
    nodes, labels = np.arange(n), _with_enough_clusters(T, r)
    counts, shared = np.bincount(labels, minlength=rank), np.bincount(labels, T[nodes, labels], rank)

    def excess(share: float) -> float:
        mixed_sizes = (1 - share) * sizes + share * counts
        mixed_squares = (1 - share) ** 2 * squares + 2 * share * (1 - share) * shared + share**2 * counts
        return (mixed_squares[mixed_sizes > 0] / mixed_sizes[mixed_sizes > 0]).sum() - r

    share = optimize.brentq(excess, 0, 1, xtol=1e-15)
    T *= 1 - share
    T[nodes, labels] += share


def _with_enough_clusters(T: Array, r: int) -> Array:
    """Label each row by its largest entry. Until there are r clusters, split off the least certain node."""
    labels = T.argmax(axis=1)
    counts = np.bincount(labels, minlength=T.shape[1])
    unused = np.flatnonzero(counts == 0)[: max(r - np.count_nonzero(counts), 0)].tolist()
    for node in np.argsort(T.max(axis=1)) if unused else ():
        if counts[labels[node]] > 1:
            counts[labels[node]] -= 1
            labels[node] = unused.pop()
            if not unused:
                break
    return labels
