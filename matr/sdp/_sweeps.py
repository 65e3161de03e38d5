"""The low-rank solver's passes over the rows of a factor. Importing this module imports numba.

_lowrank.py states the programs, SDP-1 and SDP-2-λ, and the factors V and T of their solution X.

Rows are updated one at a time, because the penalty couples them so strongly that updating all at once
oscillates. A matrix is passed as the three arrays of its CSR form.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from matr._utils.matrices import Array
from matr._utils.numba import compiled

CSR = tuple[Array, Array, Array]  # indptr, indices, data
ZERO = np.float32(0)
OVERRELAXATION = np.float32(1.5)
LOOKAHEAD = 32  # the row of a neighbour is prefetched this many edges before it is needed
CACHED_BYTES = 2**21  # a smaller factor stays in the processor's cache
CACHE_LINE = 64  # bytes
MIN_COLUMN_SUM = 1e-6  # keeps the division by a column's sum finite


@intrinsic
def _prefetch(context: Any, address: Any) -> Any:
    """Ask the processor to load this address into its cache. Numba has no function for that."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer, integer = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, integer, integer, integer])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        for_reading, into_every_level, as_data = map(integer, (0, 3, 1))
        location = builder.inttoptr(arguments[0], pointer)
        builder.call(function, [location, for_reading, into_every_level, as_data])

    return numba.void(numba.int64), generate


@numba.njit(inline="always")
def _row_product(A: CSR, i: int, V: Array, out: Array) -> None:
    """Write row i of AV to `out`. Rows of V are prefetched, as memory latency dominates on large networks."""
    indptr, indices, data = A
    edge, end = indptr[i], indptr[i + 1]
    if V.nbytes > CACHED_BYTES:
        start, row_bytes = np.int64(V.ctypes.data), V.strides[0]
        for ahead in range(edge + LOOKAHEAD, min(end + LOOKAHEAD, len(indices))):
            for offset in range(0, row_bytes, CACHE_LINE):
                _prefetch(start + indices[ahead] * row_bytes + offset)  # type: ignore[call-arg]
    for k in range(len(out)):
        out[k] = 0
    while edge + 4 <= end:
        a, b, c, d = indices[edge], indices[edge + 1], indices[edge + 2], indices[edge + 3]
        wa, wb, wc, wd = data[edge], data[edge + 1], data[edge + 2], data[edge + 3]
        for k in range(len(out)):
            out[k] += (wa * V[a, k] + wb * V[b, k]) + (wc * V[c, k] + wd * V[d, k])
        edge += 4
    while edge < end:
        a, wa = indices[edge], data[edge]
        for k in range(len(out)):
            out[k] += wa * V[a, k]
        edge += 1


@compiled
def column_products(A: CSR, V: Array) -> Array:
    """The diagonal of VᵀAV, without storing AV."""
    products, row = np.zeros(V.shape[1]), np.empty(V.shape[1], V.dtype)
    for i in range(len(V)):
        _row_product(A, i, V, row)
        for k in range(len(row)):
            products[k] += row[k] * V[i, k]
    return products


@compiled
def sweep_unit_rows(
    A: CSR, u: Array, lam: float, V: Array, totals: Array, has_positive_gradient: Array
) -> tuple[float, float]:
    """One sweep of SDP-1: increase the off-diagonal part of ⟨A − lam·uuᵀ, VVᵀ⟩, where A has a zero diagonal.

    Each row moves towards the positive part of its gradient. If that is zero, the row becomes the unit vector
    of the gradient's largest entry, and its `has_positive_gradient` is set to False. `totals` is kept equal
    to uᵀV. Returns the improvement, and an approximate value of the objective.
    """
    rank = V.shape[1]
    gradient, new = np.empty(rank, np.float32), np.empty(rank, np.float32)
    improvement, value = 0.0, 0.0
    for i in range(len(V)):
        _row_product(A, i, V, gradient)
        weight, penalty = u[i], np.float32(lam * u[i])
        squares = ZERO
        for k in range(rank):
            gradient[k] -= penalty * (np.float32(totals[k]) - weight * V[i, k])
            squares += max(gradient[k], ZERO) ** 2
        step = OVERRELAXATION / np.sqrt(squares) if squares > 0 else ZERO
        squares = ZERO
        for k in range(rank):
            new[k] = max(step * gradient[k] - (OVERRELAXATION - np.float32(1)) * V[i, k], ZERO)
            squares += new[k] ** 2
        has_positive_gradient[i] = squares > 0
        if not has_positive_gradient[i]:
            new[gradient.argmax()] = squares = np.float32(1)
        scale, row_improvement, row_value = np.float32(1) / np.sqrt(squares), ZERO, ZERO
        for k in range(rank):
            change = scale * new[k] - V[i, k]
            row_improvement += gradient[k] * change
            row_value += gradient[k] * scale * new[k]
            totals[k] += weight * change
            V[i, k] = scale * new[k]
        improvement, value = improvement + 2 * float(row_improvement), value + float(row_value)
    return improvement, value


@compiled
def sweep_simplex_rows(A: CSR, diagonal: Array, lam: float, step: float, T: Array, sums: Array) -> None:
    """One sweep of SDP-2-λ: increase ⟨A − lam·I, T diag(1/s) Tᵀ⟩ by a projected gradient step in each row.

    The rows of T stay on the simplex. A has a zero diagonal, and its self-loops are given as `diagonal`.
    `sums` has three rows, which are kept up to date: the column sums s of T, the diagonal of TᵀT, and that
    of Tᵀ(A + diag(diagonal))T.
    """
    rank = T.shape[1]
    sizes, squares, within = sums[0], sums[1], sums[2]
    product, target, size = np.empty(rank, np.float32), np.empty(rank, np.float32), np.empty(rank, np.float32)
    lam32, step32 = np.float32(lam), np.float32(step)
    for i in range(len(T)):
        _row_product(A, i, T, product)
        self_loop = diagonal[i]
        # The row becomes max(target − shift · size, 0), with the shift at which it sums to 1.
        target_sum, size_sum = ZERO, ZERO
        for k in range(rank):
            size[k] = max(np.float32(sizes[k]), np.float32(MIN_COLUMN_SUM))
            mean = np.float32(within[k] - lam * squares[k]) / size[k]
            gradient = product[k] + (self_loop - lam32) * T[i, k] - np.float32(0.5) * mean
            target[k] = T[i, k] + step32 * gradient
            target_sum += target[k] if T[i, k] > 0 else ZERO
            size_sum += size[k] if T[i, k] > 0 else ZERO
        for _ in range(rank):  # Newton's method, from the entries that were positive
            shift, last_size_sum = (target_sum - np.float32(1)) / size_sum, size_sum
            target_sum, size_sum = ZERO, ZERO
            for k in range(rank):
                is_positive = target[k] > shift * size[k]
                target_sum += target[k] if is_positive else ZERO
                size_sum += size[k] if is_positive else ZERO
            if abs(size_sum - last_size_sum) <= np.float32(1e-6) * size_sum or size_sum == 0:
                break
        if size_sum == 0:
            continue
        for k in range(rank):
            old, new = T[i, k], max(target[k] - shift * size[k], ZERO)
            change = new - old
            sizes[k] += change
            squares[k] += change * (new + old)
            within[k] += change * (np.float32(2) * product[k] + self_loop * (new + old))
            T[i, k] = new
