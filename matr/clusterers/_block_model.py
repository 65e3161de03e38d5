"""The degree-corrected block model: how well it fits a partition, and how to improve the partition."""

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from matr._matrices import Array, Matrix, degrees, dense, one_hot

MAX_SWEEPS = 30


def _block_edges(adjacency: Matrix, labels: Array) -> Matrix:
    """Edge ends between each pair of blocks."""
    members = one_hot(labels)
    return members.T @ (adjacency @ members)


def log_likelihood(adjacency: Matrix, labels: Array) -> float:
    """With a rate for each pair of blocks, relative to a single block (Karrer and Newman's Poisson form)."""
    observed = sparse.coo_array(_block_edges(adjacency, labels))
    volumes = degrees(observed)
    expected = volumes[observed.row] * volumes[observed.col] / max(volumes.sum(), 1e-300)
    return float(xlogy(observed.data, observed.data / np.maximum(expected, 1e-300)).sum() / 2)


def mean_field(adjacency: Matrix, labels: Array) -> Array:
    """Refine `labels` by variational EM under the model with one rate inside blocks and one between."""
    k = labels.max() + 1
    adjacency = adjacency.astype(np.float32)
    d = degrees(adjacency)
    total = d.sum()
    Q = np.full((len(d), k), 0.1 / k, np.float32)
    Q[np.arange(len(d)), labels] += 0.9
    for _ in range(MAX_SWEEPS):
        neighbours, volumes = adjacency @ Q, d @ Q
        observed, expected = min((Q * neighbours).sum(), total), min(volumes @ volumes / total, total)
        inside, between = (observed + 1) / (expected + 1), (total - observed + 1) / (total - expected + 1)
        field = np.log(inside / between) * neighbours - np.outer(d, (inside - between) * volumes / total)
        field -= field.max(axis=1, keepdims=True)
        np.exp(np.maximum(field, -30), out=field)
        step = field / field.sum(axis=1, keepdims=True) - Q
        Q += step / 2  # all nodes move at once, so a full step would oscillate
        if np.abs(step).sum() < 1e-3 * len(d):
            break
    return Q.argmax(axis=1)


def merge_blocks(adjacency: Matrix, labels: Array, n_clusters: int) -> Array:
    """Merge the pair of blocks that costs the least `log_likelihood`, until `n_clusters` are left."""

    def f(x: Array) -> Array:
        return xlogy(x, x)

    def pooling(x: Array) -> Array:
        """For each pair of blocks, the change in Σ f(x) if their entries are pooled."""
        return f(x[:, None] + x) - f(x)[:, None] - f(x)

    _, labels = np.unique(labels, return_inverse=True)
    M = dense(_block_edges(adjacency, labels))
    rows = np.zeros_like(M)  # the change from pooling two rows of M; kept up to date, as it costs k³
    for column in M:
        rows += pooling(column)
    while len(M) > n_clusters:
        own = np.diag(M)
        # The pair's own 2 × 2 corner becomes one entry, not the two that `rows` counts.
        corner = (f(own[:, None] + own + 2 * M) + f(own)[:, None] + f(own)) / 2 + f(M)
        gain = rows + corner - f(own[:, None] + M) - f(M + own) - pooling(M.sum(axis=1))
        np.fill_diagonal(gain, -np.inf)
        a, b = sorted(np.unravel_index(gain.argmax(), gain.shape))

        rows += pooling(M[a] + M[b]) - pooling(M[a]) - pooling(M[b])
        M[a] += M[b]
        M[:, a] += M[:, b]
        keep = np.arange(len(M)) != b
        M, rows = M[np.ix_(keep, keep)], rows[np.ix_(keep, keep)]
        rows[a] = rows[:, a] = (f(M + M[a]) - f(M) - f(M[a])).sum(axis=1)
        labels = np.where(labels == b, a, labels - (labels > b))
    return labels
