"""The leading eigenpairs of a symmetric matrix, with every copy of a repeated eigenvalue."""

from itertools import count

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from matr._matrices import Array, Matrix, dense

PROBE_ACCURACY = 0.02  # of the step between two eigenvalues: enough to tell them apart


def leading_eigenpairs(
    matrix: Matrix, k: int, *, by_magnitude: bool = False, tol: float = 1e-8
) -> tuple[Array, Array]:
    """The k largest eigenvalues, largest first, and their eigenvectors as columns."""
    n = matrix.shape[0]
    if sparse.issparse(matrix) and n > max(500, 10 * k) and matrix.count_nonzero():
        # A fixed generic start: the eigenpairs do not depend on it, but their last digits do.
        start = np.sin(np.arange(1.0, n + 1) ** 2)
        return lanczos_eigenpairs(matrix, k, by_magnitude=by_magnitude, tol=tol, start=start)
    subset = None if by_magnitude else (n - k, n - 1)
    values, vectors = linalg.eigh(dense(matrix), subset_by_index=subset)
    if len(values) < k:  # LAPACK's subset driver can come back short on repeated eigenvalues
        values, vectors = linalg.eigh(dense(matrix))
    return _largest(values, vectors, k, by_magnitude)


def lanczos_eigenpairs(
    operator: Matrix,
    k: int,
    *,
    tol: float,
    by_magnitude: bool = False,
    start: Array | None = None,
    basis_size: int | None = None,
) -> tuple[Array, Array]:
    """As `leading_eigenpairs`, for anything that multiplies a vector.

    One start vector sees one direction of each eigenspace, so Lanczos misses the repeats that equal
    components or other symmetries cause.
    """
    values, vectors = _arpack(operator, k, by_magnitude, tol, seed=0, start=start, basis_size=basis_size)
    if by_magnitude:
        return _with_repeats(operator, values, vectors, by_magnitude, tol)
    generic = np.cos(np.arange(1.0, operator.shape[0] + 1) ** 2)
    scale = max(np.abs(values).max(), np.linalg.norm(operator @ generic) / np.linalg.norm(generic))
    if values[-1] > tol * scale:
        return _with_repeats(operator, values, vectors, by_magnitude, tol)
    # ARPACK is also blind to the eigenvalue zero, which may be among the k. A shift moves it away.
    shifted = LinearOperator(operator.shape, lambda x: operator @ x + 2 * scale * x, dtype=float)
    values, vectors = _arpack(shifted, k, by_magnitude, tol, seed=0, start=start, basis_size=basis_size)
    values, vectors = _with_repeats(shifted, values, vectors, by_magnitude, tol)
    return values - 2 * scale, vectors


def _with_repeats(
    operator: Matrix, values: Array, vectors: Array, by_magnitude: bool, tol: float
) -> tuple[Array, Array]:
    """Takes out what was found, and searches the rest from a new start until it holds nothing larger."""
    size, k = np.abs if by_magnitude else np.positive, len(values)
    for seed in count(1):
        sizes, scale = size(values), np.abs(values).max()
        # A missed eigenvalue repeats one that was found, and matters only if that exceeds the last.
        steps = sizes - sizes[-1]
        steps = steps[steps > 2 * tol * scale]
        if not steps.size:
            break
        rest = _without(operator, values, vectors)
        bar = sizes[-1] + steps.min() / 2
        probe = _arpack(rest, 1, by_magnitude, PROBE_ACCURACY * steps.min() / scale, seed)[0]
        if size(probe[0]) < bar:
            break
        more_values, more_vectors = _arpack(rest, k - 1, by_magnitude, tol, seed)
        missed = size(more_values) >= bar
        if not missed.any():
            break
        values, vectors = _largest(
            np.r_[values, more_values[missed]],
            np.c_[vectors, more_vectors[:, missed]],
            k,
            by_magnitude,
        )
    return values, vectors


def _without(operator: Matrix, values: Array, vectors: Array) -> LinearOperator:
    """`operator` with the eigenvalues of `vectors` set to zero."""
    return LinearOperator(
        operator.shape, lambda x: operator @ x - vectors @ (values * (x @ vectors)), dtype=float
    )


def _arpack(
    operator: Matrix,
    k: int,
    by_magnitude: bool,
    tol: float,
    seed: int,
    start: Array | None = None,
    basis_size: int | None = None,
) -> tuple[Array, Array]:
    options = {"which": "LM" if by_magnitude else "LA", "v0": start, "tol": tol, "rng": seed}
    try:
        values, vectors = eigsh(operator, k, ncv=basis_size, **options)
    except ArpackError:  # its restarts can stall among many equal eigenvalues; more room frees them
        values, vectors = eigsh(operator, k, ncv=min(6 * k + 60, operator.shape[0]), **options)
    return _largest(values, vectors, k, by_magnitude)


def _largest(values: Array, vectors: Array, k: int, by_magnitude: bool) -> tuple[Array, Array]:
    order = np.argsort(-np.abs(values) if by_magnitude else -values, kind="stable")[:k]
    return values[order], vectors[:, order]
