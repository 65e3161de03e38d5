"""Build a network from an adjacency matrix, a similarity matrix or a biadjacency matrix."""

import math

import numpy as np
from scipy import sparse, stats
from scipy.spatial.distance import pdist, squareform

from matr._utils.matrices import Array, Matrix, dense
from matr._utils.text import counted
from matr.io.graphs.graph import Graph, GraphOptions, bipartite_ids, graph_from_edges
from matr.io.graphs.signs import are_similarities

SAMPLE_NODES = 300  # the size of the sample that is used to recognise a distance matrix
# In a distance matrix, entry (i, j) is large when rows i and j differ a lot. A matrix is taken for one if the
# correlation between the entries and the differences between their rows exceeds this.
MIN_DISTANCE_CORRELATION = 0.5

# For the test of whether a matrix of correlations holds anything more than sampling noise.
MAX_VARIABLES = 2_000  # a larger matrix is subsampled, since all its eigenvalues are needed
MIN_VARIABLES = 10  # with fewer, noise cannot be told from signal
MAX_SIGNAL_SHARE = 1 / 4  # this share of the eigenvalues is tested; the smaller ones estimate the noise
# Chance correlations are symmetric about their mean, whereas many small clusters give a few high ones.
MAX_NOISE_SKEWNESS = 1
# The largest eigenvalue of noise varies on the relative scale n^(-2/3). To count as signal, an eigenvalue
# must exceed the bound for noise by this many times that scale.
TRACY_WIDOM_MARGIN = 1.5


def graph_from_matrix(
    matrix: Matrix, ids: Array | None, options: GraphOptions, column_ids: Array | None = None
) -> Graph:
    """Return the graph of a matrix whose rows have these `ids`, or are numbered if those are None.

    `column_ids` matter only for a biadjacency matrix, whose columns are another kind of node than its rows.
    """
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise ValueError(
            f"an adjacency matrix must be square and numeric, not {matrix.dtype} of shape {matrix.shape}"
        )
    n, width = matrix.shape
    ids = np.arange(n) if ids is None else ids
    entries, warnings = _finite_entries(matrix)
    if options.bipartite and not _is_undirected_adjacency(entries):
        ids = bipartite_ids(ids, np.arange(width) if column_ids is None else column_ids)
        weights = entries.data if options.weighted else np.sign(entries.data)
        graph = graph_from_edges(ids, entries.row, entries.col + n, weights)
        graph.is_bipartite = True
        return graph
    if n != width:
        raise ValueError(
            f"an adjacency matrix must be square, not of shape {matrix.shape}; if its rows and columns are "
            "two kinds of node, pass --bipartite (bipartite=True)"
        )

    is_symmetric = not (entries != entries.T).nnz
    if not is_symmetric and abs(entries - entries.T).max() <= 1e-7 * abs(entries).max():
        entries, is_symmetric = sparse.coo_array((entries + entries.T) / 2), True  # rounding errors
    weights, notes, is_noise = entries.data, [], False
    if are_similarities(n, entries.row, entries.col, weights):
        weights, note = _without_negatives(entries)
        notes.append(note)
        are_correlations = is_symmetric and np.allclose(entries.diagonal(), 1)
        is_noise = are_correlations and is_sampling_noise(entries.toarray())
    elif is_symmetric and _look_like_distances(entries):
        warnings.append(
            "large entries are read as strong edges, but these look like distances; for those, use "
            "`matr points --metric precomputed`"
        )
    graph = graph_from_edges(ids, entries.row, entries.col, weights if options.weighted else np.sign(weights))
    if not is_symmetric:
        graph.note_made_undirected()
    graph.is_noise = is_noise
    graph.notes += notes
    graph.warnings += warnings
    return graph


def _finite_entries(matrix: Matrix) -> tuple[Matrix, list[str]]:
    """Return the finite entries as a sparse matrix, and a warning if any node had only NaN.

    NaN and infinity are allowed only on the diagonal, which is often blanked, and for a node that has only
    NaN, as a constant variable does in a correlation matrix.
    """
    entries = sparse.coo_array(matrix.astype(np.float64, copy=False))
    is_finite, n = np.isfinite(entries.data), matrix.shape[0]
    if is_finite.all():
        return entries, []
    n_nans = np.bincount(entries.row[np.isnan(entries.data)], minlength=max(matrix.shape))
    is_all_nan = n_nans >= max(n - 1, 2)
    may_be_nan = (entries.row == entries.col) | is_all_nan[entries.row] | is_all_nan[entries.col]
    if not (is_finite | may_be_nan).all():
        raise ValueError("the matrix contains NaN or infinity")
    coords = entries.row[is_finite], entries.col[is_finite]
    warnings = []
    if is_all_nan.any():
        warnings.append(f"{counted(is_all_nan.sum(), 'node')} had only NaN, and so no edges")
    return sparse.coo_array((entries.data[is_finite], coords), entries.shape), warnings


def _is_undirected_adjacency(entries: Matrix) -> bool:
    """Return whether the matrix is symmetric with a zero diagonal, and so is not a biadjacency matrix."""
    is_square = entries.shape[0] == entries.shape[1]
    return is_square and not (entries != entries.T).nnz and not entries.diagonal().any()


def _without_negatives(entries: Matrix) -> tuple[Array, str]:
    """Return the entries clipped at zero, or shifted up if none is positive, and a note that says which."""
    off_diagonal = entries.data[entries.row != entries.col]
    if (off_diagonal > 0).any() or not len(off_diagonal):
        return entries.data.clip(min=0), f"read {(off_diagonal < 0).sum():,} negative similarities as no edge"
    lowest = off_diagonal.min()
    note = f"raised the similarities, which are all negative, by {-lowest:.3g}"
    return (entries.data - lowest).clip(min=0), note


def _look_like_distances(entries: Matrix) -> bool:
    """Return whether a dense, non-negative matrix with a zero diagonal seems to hold distances."""
    n = entries.shape[0]
    if n < 10 or entries.nnz < 0.95 * n * (n - 1) or entries.diagonal().any() or entries.data.min() < 0:
        return False
    step = math.ceil(n / SAMPLE_NODES)
    sample = dense(entries.tocsr()[::step, ::step]) / entries.data.max()
    values, differences = squareform(sample, checks=False), pdist(sample)
    # Leave out columns i and j: with a zero diagonal, rows i and j always differ there by entry (i, j).
    differences = np.sqrt((differences**2 - 2 * values**2).clip(min=0))
    if min(values.std(), differences.std()) < 1e-6:
        return False
    return bool(np.corrcoef(values, differences)[0, 1] > MIN_DISTANCE_CORRELATION)


def is_sampling_noise(correlations: Array) -> bool:
    """Return whether no eigenvalue exceeds the Marchenko–Pastur bound fitted to the eigenvalues below it.

    Correlations that arise by chance are still transitive, so as a network they would show clusters.
    """
    step = math.ceil(len(correlations) / MAX_VARIABLES)
    matrix = correlations[::step, ::step]
    if (n := len(matrix)) < MIN_VARIABLES:
        return False
    # Double centring removes any factor that all the variables share, since it does not separate clusters.
    centred = matrix - matrix.mean(axis=0) - matrix.mean(axis=1, keepdims=True) + matrix.mean()
    off_diagonal = centred[np.triu_indices(n, 1)]
    if np.ptp(off_diagonal) < 1e-9 or stats.skew(off_diagonal) > MAX_NOISE_SKEWNESS:
        return False
    eigenvalues = np.linalg.eigvalsh(centred)[:0:-1]  # descending, without the zero that centring adds
    if eigenvalues[-1] < -0.05 * eigenvalues[0]:  # not positive semidefinite, so these are not correlations
        return False
    n_nonzero = (eigenvalues > 1e-3 * eigenvalues[0]).sum()
    for rank in range(1, int(MAX_SIGNAL_SHARE * n_nonzero) + 2):
        rest = eigenvalues[rank:]
        # The upper edge of the Marchenko–Pastur distribution with the mean and variance of the rest.
        noise_bound = (np.sqrt(max(rest.mean(), 0)) + rest.std() / np.sqrt(max(rest.mean(), 1e-12))) ** 2
        if eigenvalues[rank - 1] > noise_bound * (1 + TRACY_WIDOM_MARGIN / n ** (2 / 3)):
            return False
    return True
