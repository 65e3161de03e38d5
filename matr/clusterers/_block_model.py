"""The degree-corrected block model: how well it fits a partition, and how to improve the partition."""

import numpy as np
from scipy import sparse
from scipy.special import xlogy

from matr._utils.matrices import Array, Matrix, between_clusters, degrees, dense

MAX_SWEEPS = 30


def log_likelihood(adjacency: Matrix, labels: Array) -> float:
    """Karrer and Newman's Poisson log-likelihood of a partition, minus that of a single block."""
    observed = sparse.coo_array(between_clusters(adjacency, labels))
    volumes = degrees(observed)
    expected = volumes[observed.row] * volumes[observed.col] / max(volumes.sum(), 1e-300)
    return float(xlogy(observed.data, observed.data / np.maximum(expected, 1e-300)).sum() / 2)


def mean_field(adjacency: Matrix, labels: Array) -> Array:
    """Refine `labels` by variational EM under the model with one rate inside blocks and one between."""
    k = labels.max() + 1
    adjacency = adjacency.astype(np.float32)
    d = degrees(adjacency)
    total = d.sum()
    # Q[i, c] is the probability that node i is in block c.
    Q = np.full((len(d), k), 0.1 / k, np.float32)
    Q[np.arange(len(d)), labels] += 0.9
    for _ in range(MAX_SWEEPS):
        neighbor_sums, volumes = adjacency @ Q, d @ Q
        observed, expected = min((Q * neighbor_sums).sum(), total), min(volumes @ volumes / total, total)
        inside, between = (observed + 1) / (expected + 1), (total - observed + 1) / (total - expected + 1)
        logits = np.log(inside / between) * neighbor_sums - np.outer(d, (inside - between) * volumes / total)
        logits -= logits.max(axis=1, keepdims=True)
        np.exp(np.maximum(logits, -30), out=logits)
        step = logits / logits.sum(axis=1, keepdims=True) - Q
        Q += step / 2  # all nodes move at once, so a full step would oscillate
        if np.abs(step).sum() < 1e-3 * len(d):
            break
    return Q.argmax(axis=1)


def merge_blocks(adjacency: Matrix, labels: Array, n_clusters: int) -> Array:
    """Merge the pair of blocks that lowers `log_likelihood` least, until `n_clusters` are left."""

    def xlogx(x: Array) -> Array:
        return xlogy(x, x)

    def pooling_gain(x: Array) -> Array:
        """For each pair of blocks, the change in Σ x log x if their entries are pooled."""
        return xlogx(x[:, None] + x) - xlogx(x)[:, None] - xlogx(x)

    _, labels = np.unique(labels, return_inverse=True)
    M = dense(between_clusters(adjacency, labels))
    # The change from pooling each two rows of M. It is updated after a merge, as computing it costs O(k³).
    row_gains = np.zeros_like(M)
    for column in M:
        row_gains += pooling_gain(column)
    while len(M) > n_clusters:
        within = np.diag(M)
        # The 2 × 2 submatrix of the merged pair becomes one entry, not the two that `row_gains` counts.
        merged_within = within[:, None] + within + 2 * M
        corner = (xlogx(merged_within) + xlogx(within)[:, None] + xlogx(within)) / 2 + xlogx(M)
        edge_gain = row_gains + corner - xlogx(within[:, None] + M) - xlogx(M + within)
        gain = edge_gain - pooling_gain(M.sum(axis=1))
        np.fill_diagonal(gain, -np.inf)
        a, b = sorted(np.unravel_index(gain.argmax(), gain.shape))

        row_gains += pooling_gain(M[a] + M[b]) - pooling_gain(M[a]) - pooling_gain(M[b])
        M[a] += M[b]
        M[:, a] += M[:, b]
        keep = np.arange(len(M)) != b
        M, row_gains = M[np.ix_(keep, keep)], row_gains[np.ix_(keep, keep)]
        row_gains[a] = row_gains[:, a] = (xlogx(M + M[a]) - xlogx(M) - xlogx(M[a])).sum(axis=1)
        labels = np.where(labels == b, a, labels - (labels > b))
    return labels
