"""k-means for small inputs, vectorised over its random starts. Arrays have the starts on their first axis.

A search runs k-means on a few hundred rows for every candidate, and at that size scikit-learn's `KMeans`
spends most of its time on the overhead of each start. This version uses the same random draws, seeding and
stopping rule, and nearly always finds the same clusters. It is kept because MATR takes 1.2 times as long
with scikit-learn's and `ecv_sbm` 4.5 times (benchmarks/own_code.py), and because a few runs in
results/reference would change without it.
"""

import numpy as np

from matr._utils.matrices import Array

MAX_ITER = 300
TOL = 1e-4  # convergence: the squared shift of the centres, relative to the mean variance of the columns


def best_of_starts(rows: Array, n_clusters: int, n_starts: int, rng: np.random.RandomState) -> Array:
    """The labels of the start with the lowest inertia. Needs more than `n_clusters` distinct rows."""
    rows = rows - rows.mean(axis=0)
    centres = _lloyd(rows, _kmeans_plusplus(rows, n_clusters, n_starts, rng))
    distances = _relative_distances(rows, centres)
    return distances[distances.min(axis=2).sum(axis=1).argmin()].argmin(axis=1)


def from_one_start(rows: Array, centres: Array) -> Array:
    """The labels that Lloyd's algorithm reaches from these centres."""
    return _relative_distances(rows, _lloyd(rows, centres[None].copy()))[0].argmin(axis=1)


def _kmeans_plusplus(rows: Array, n_clusters: int, n_starts: int, rng: np.random.RandomState) -> Array:
    """Greedy k-means++: each centre is the best of a few rows, drawn in proportion to squared distance."""
    n, n_trials = len(rows), 2 + int(np.log(n_clusters))
    draws = rng.random_sample((n_starts, 1 + (n_clusters - 1) * n_trials))
    norms, start_indices = np.square(rows).sum(axis=1), np.arange(n_starts)
    columns = np.ascontiguousarray(-2 * rows.T)

    def distances_from(picked: Array) -> Array:
        return np.maximum(rows[picked] @ columns + norms[picked][..., None] + norms, 0)

    chosen = [(draws[:, 0] * n).astype(int)]
    nearest = distances_from(chosen[0])
    for first in range(1, draws.shape[1], n_trials):
        totals = nearest.cumsum(axis=1)
        targets = draws[:, first : first + n_trials] * totals[:, -1:]
        trials = (totals[:, None, :-1] < targets[:, :, None]).sum(axis=2)
        after = np.minimum(distances_from(trials), nearest[:, None])
        best = after.sum(axis=2).argmin(axis=1)
        chosen.append(trials[start_indices, best])
        nearest = after[start_indices, best]
    return rows[np.column_stack(chosen)]


def _lloyd(rows: Array, centres: Array) -> Array:
    """Run Lloyd's algorithm on each start until it converges. `centres` is updated in place and returned."""
    (n, _), n_clusters = rows.shape, centres.shape[1]
    tolerance, active = TOL * rows.var(axis=0).mean(), np.arange(len(centres))
    for _ in range(MAX_ITER):
        old = centres[active]
        labels = _relative_distances(rows, old).argmin(axis=2)
        members = np.zeros((len(active), n_clusters, n))
        members[np.arange(len(active))[:, None], labels, np.arange(n)] = 1
        sizes = members.sum(axis=2, keepdims=True)
        new = members @ rows / np.maximum(sizes, 1)
        # The centre of an empty cluster moves to the row that is farthest from its own centre.
        for start in np.flatnonzero(~sizes.all(axis=(1, 2))):
            errors = np.square(rows - old[start, labels[start]]).sum(axis=1)
            empty = sizes[start, :, 0] == 0
            new[start, empty] = rows[np.argsort(-errors)[: empty.sum()]]
        centres[active] = new
        active = active[np.square(new - old).sum(axis=(1, 2)) > tolerance]
        if not active.size:
            break
    return centres


def _relative_distances(rows: Array, centres: Array) -> Array:
    """Squared distances of shape (starts, rows, centres), minus the squared norm of the row."""
    distances = rows @ np.ascontiguousarray(-2 * centres.transpose(0, 2, 1))
    distances += np.square(centres).sum(axis=2)[:, None]
    return distances
