"""The low-rank solver's passes over the rows of a factor. Importing this module imports numba.

Rows are updated one at a time, because the penalty couples them so strongly that updating all at once
oscillates. A matrix is passed as the three arrays of its CSR form.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from matr._matrices import Array
from matr._numba import compiled

CSR = tuple[Array, Array, Array]  # indptr, indices, data
ZERO = np.float32(0)
OVERRELAXATION = np.float32(1.5)
LOOKAHEAD = 32  # edges, whose rows are on their way from memory while others are added
CACHED_BYTES = 2**21  # a smaller factor stays in the processor's cache
CACHE_LINE = 64  # bytes
EMPTY = 1e-6  # of one node: the least size that a column is divided by


@intrinsic
def _prefetch(context: Any, address: Any) -> Any:
    """Ask the processor to load this address into its cache. Numba has no function for that."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer, integer = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, integer, integer, integer])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        for_reading, into_every_level, as_data = map(integer, (0, 3, 1))
        builder.call(
            function, [builder.inttoptr(arguments[0], pointer), for_reading, into_every_level, as_data]
        )

    return numba.void(numba.int64), generate


@numba.njit(inline="always")
def _row_product(A: CSR, i: int, V: Array, out: Array) -> None:
    """Row i of AV. In a large network, most of the time would go to waiting for the neighbours' rows."""
    indptr, indices, data = A
    at, end = indptr[i], indptr[i + 1]
    if V.nbytes > CACHED_BYTES:
        start, row_bytes = np.int64(V.ctypes.data), V.strides[0]
        for ahead in range(at + LOOKAHEAD, min(end + LOOKAHEAD, len(indices))):
            for offset in range(0, row_bytes, CACHE_LINE):
                _prefetch(start + indices[ahead] * row_bytes + offset)  # type: ignore[call-arg]
    for k in range(len(out)):
        out[k] = 0
    while at + 4 <= end:
        a, b, c, d = indices[at], indices[at + 1], indices[at + 2], indices[at + 3]
        wa, wb, wc, wd = data[at], data[at + 1], data[at + 2], data[at + 3]
        for k in range(len(out)):
            out[k] += (wa * V[a, k] + wb * V[b, k]) + (wc * V[c, k] + wd * V[d, k])
        at += 4
    while at < end:
        a, wa = indices[at], data[at]
        for k in range(len(out)):
            out[k] += wa * V[a, k]
        at += 1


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
    A: CSR, u: Array, lam: float, V: Array, totals: Array, attracted: Array
) -> tuple[float, float]:
    """Raise ⟨A − lam·uuᵀ, VVᵀ⟩ off the diagonal, and return the gain and about its value. A has no diagonal.

    Each row moves towards the positive part of its gradient. If there is none, the node is not
    `attracted`, and takes the column that costs least. `totals` is uᵀV, and is kept so.
    """
    rank = V.shape[1]
    gradient, new = np.empty(rank, np.float32), np.empty(rank, np.float32)
    gain, value = 0.0, 0.0
    for i in range(len(V)):
        _row_product(A, i, V, gradient)
        weight, price = u[i], np.float32(lam * u[i])
        squares = ZERO
        for k in range(rank):
            gradient[k] -= price * (np.float32(totals[k]) - weight * V[i, k])
            squares += max(gradient[k], ZERO) ** 2
        step = OVERRELAXATION / np.sqrt(squares) if squares > 0 else ZERO
        squares = ZERO
        for k in range(rank):
            new[k] = max(step * gradient[k] - (OVERRELAXATION - np.float32(1)) * V[i, k], ZERO)
            squares += new[k] ** 2
        attracted[i] = squares > 0
        if not attracted[i]:
            new[gradient.argmax()] = squares = np.float32(1)
        scale, row_gain, row_value = np.float32(1) / np.sqrt(squares), ZERO, ZERO
        for k in range(rank):
            change = scale * new[k] - V[i, k]
            row_gain += gradient[k] * change
            row_value += gradient[k] * scale * new[k]
            totals[k] += weight * change
            V[i, k] = scale * new[k]
        gain, value = gain + 2 * float(row_gain), value + float(row_value)
    return gain, value


@compiled
def sweep_simplex_rows(A: CSR, diagonal: Array, lam: float, step: float, T: Array, sums: Array) -> None:
    """Raise ⟨A − lam·I, T diag(1/s) Tᵀ⟩ by a projected gradient step in each row. A has no diagonal.

    T's rows stay on the simplex. `sums` has three rows, which are kept up to date: T's column sums s,
    the diagonal of TᵀT, and that of Tᵀ(A + diag(diagonal))T.
    """
    rank = T.shape[1]
    sizes, squares, within = sums[0], sums[1], sums[2]
    product, target, size = np.empty(rank, np.float32), np.empty(rank, np.float32), np.empty(rank, np.float32)
    price, stride = np.float32(lam), np.float32(step)
    for i in range(len(T)):
        _row_product(A, i, T, product)
        own = diagonal[i]
        # The row becomes max(target − shift · size, 0), with the shift at which it sums to 1.
        total, width = ZERO, ZERO
        for k in range(rank):
            size[k] = max(np.float32(sizes[k]), np.float32(EMPTY))
            mean = np.float32(within[k] - lam * squares[k]) / size[k]
            target[k] = T[i, k] + stride * (product[k] + (own - price) * T[i, k] - np.float32(0.5) * mean)
            total += target[k] if T[i, k] > 0 else ZERO
            width += size[k] if T[i, k] > 0 else ZERO
        for _ in range(rank):  # Newton's method, from the entries that were positive
            shift, last_width = (total - np.float32(1)) / width, width
            total, width = ZERO, ZERO
            for k in range(rank):
                is_positive = target[k] > shift * size[k]
                total += target[k] if is_positive else ZERO
                width += size[k] if is_positive else ZERO
            if abs(width - last_width) <= np.float32(1e-6) * width or width == 0:
                break
        if width == 0:
            continue
        for k in range(rank):
            old, new = T[i, k], max(target[k] - shift * size[k], ZERO)
            change = new - old
            sizes[k] += change
            squares[k] += change * (new + old)
            within[k] += change * (np.float32(2) * product[k] + own * (new + old))
            T[i, k] = new
