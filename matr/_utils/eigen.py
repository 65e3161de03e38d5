"""The leading eigenpairs of a symmetric matrix, with every copy of a repeated eigenvalue."""

from itertools import count

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from matr._utils.matrices import Array, Matrix, dense

# The search for a missed eigenvalue needs only this accuracy, relative to the spacing of the eigenvalues.
PROBE_ACCURACY = 0.02


def leading_eigenpairs(
    matrix: Matrix, k: int, *, by_magnitude: bool = False, tol: float = 1e-8
) -> tuple[Array, Array]:
    """The k largest eigenvalues, largest first, and their eigenvectors as columns."""
    n = matrix.shape[0]
    if sparse.issparse(matrix) and n > max(500, 10 * k) and matrix.count_nonzero():
        # A fixed, random-looking start vector makes the last digits reproducible.
        start = np.sin(np.arange(1.0, n + 1) ** 2)
        return lanczos_eigenpairs(matrix, k, by_magnitude=by_magnitude, tol=tol, start=start)
    subset = None if by_magnitude else (n - k, n - 1)
    values, vectors = linalg.eigh(dense(matrix), subset_by_index=subset)
    if len(values) < k:  # LAPACK's subset driver can return too few if some are repeated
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
    """As `leading_eigenpairs`, for a sparse matrix or a linear operator.

    From one start vector, the Lanczos method sees only one direction of each eigenspace. SciPy's ``eigsh``
    alone can therefore miss copies of a repeated eigenvalue, which identical components or other symmetries
    cause, and the clusters are then wrong. See benchmarks/own_code.py.
    """
    values, vectors = _arpack(operator, k, by_magnitude, tol, seed=0, start=start, basis_size=basis_size)
    if by_magnitude:
        return _add_missed_repeats(operator, values, vectors, by_magnitude, tol)
    probe_vector = np.cos(np.arange(1.0, operator.shape[0] + 1) ** 2)
    scale = max(np.abs(values).max(), np.linalg.norm(operator @ probe_vector) / np.linalg.norm(probe_vector))
    if values[-1] > tol * scale:
        return _add_missed_repeats(operator, values, vectors, by_magnitude, tol)
    # ARPACK also misses the eigenvalue zero, which may be among the k largest, so the spectrum is shifted.
    shifted = LinearOperator(operator.shape, lambda x: operator @ x + 2 * scale * x, dtype=float)
    values, vectors = _arpack(shifted, k, by_magnitude, tol, seed=0, start=start, basis_size=basis_size)
    values, vectors = _add_missed_repeats(shifted, values, vectors, by_magnitude, tol)
    return values - 2 * scale, vectors


def _add_missed_repeats(
    operator: Matrix, values: Array, vectors: Array, by_magnitude: bool, tol: float
) -> tuple[Array, Array]:
    """Deflate the eigenpairs found, and search again from new start vectors until no larger one is left."""
    sort_key, k = np.abs if by_magnitude else np.positive, len(values)
    for seed in count(1):
        keys, scale = sort_key(values), np.abs(values).max()
        # A missed eigenvalue repeats one that was found, and matters only if that is above the k-th largest.
        margins = keys - keys[-1]
        margins = margins[margins > 2 * tol * scale]
        if not margins.size:
            break
        deflated = _deflated(operator, values, vectors)
        threshold = keys[-1] + margins.min() / 2
        probe = _arpack(deflated, 1, by_magnitude, PROBE_ACCURACY * margins.min() / scale, seed)[0]
        if sort_key(probe[0]) < threshold:
            break
        more_values, more_vectors = _arpack(deflated, k - 1, by_magnitude, tol, seed)
        missed = sort_key(more_values) >= threshold
        if not missed.any():
            break
        values, vectors = _largest(
            np.r_[values, more_values[missed]],
            np.c_[vectors, more_vectors[:, missed]],
            k,
            by_magnitude,
        )
    return values, vectors


def _deflated(operator: Matrix, values: Array, vectors: Array) -> LinearOperator:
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
    except ArpackError:  # restarts can stall on many equal eigenvalues, unless the basis is larger
        values, vectors = eigsh(operator, k, ncv=min(6 * k + 60, operator.shape[0]), **options)
    return _largest(values, vectors, k, by_magnitude)


def _largest(values: Array, vectors: Array, k: int, by_magnitude: bool) -> tuple[Array, Array]:
    order = np.argsort(-np.abs(values) if by_magnitude else -values, kind="stable")[:k]
    return values[order], vectors[:, order]
