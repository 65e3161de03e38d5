"""k-means with all its starts at once. On a few hundred rows, scikit-learn spends its time between starts.

The draws, the seeding and the stopping rule are those of its `KMeans`, so the two find the same clusters.
Arrays hold the starts along their first axis.
"""

import numpy as np

from matr._matrices import Array

MAX_ITER = 300
TOL = 1e-4  # of the rows' variance: centres that move less have settled


def best_of_starts(rows: Array, n_clusters: int, n_starts: int, rng: np.random.RandomState) -> Array:
    """The labels with the least sum of squares. `rows` has more than `n_clusters` distinct values."""
    rows = rows - rows.mean(axis=0)
    centres = _settled(rows, _spread_out(rows, n_clusters, n_starts, rng))
    distances = _relative_distances(rows, centres)
    return distances[distances.min(axis=2).sum(axis=1).argmin()].argmin(axis=1)


def from_one_start(rows: Array, centres: Array) -> Array:
    return _relative_distances(rows, _settled(rows, centres[None].copy()))[0].argmin(axis=1)


def _spread_out(rows: Array, n_clusters: int, n_starts: int, rng: np.random.RandomState) -> Array:
    """Greedy k-means++: each centre is the best of a few rows, drawn by their squared distance."""
    n, n_trials = len(rows), 2 + int(np.log(n_clusters))
    draws = rng.random_sample((n_starts, 1 + (n_clusters - 1) * n_trials))
    norms, starts = np.square(rows).sum(axis=1), np.arange(n_starts)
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
        chosen.append(trials[starts, best])
        nearest = after[starts, best]
    return rows[np.column_stack(chosen)]


def _settled(rows: Array, centres: Array) -> Array:
    """Lloyd's iteration, for each start until its centres stop moving."""
    (n, _), n_clusters = rows.shape, centres.shape[1]
    least_move, moving = TOL * rows.var(axis=0).mean(), np.arange(len(centres))
    for _ in range(MAX_ITER):
        old = centres[moving]
        labels = _relative_distances(rows, old).argmin(axis=2)
        members = np.zeros((len(moving), n_clusters, n))
        members[np.arange(len(moving))[:, None], labels, np.arange(n)] = 1
        sizes = members.sum(axis=2, keepdims=True)
        new = members @ rows / np.maximum(sizes, 1)
        for start in np.flatnonzero(~sizes.all(axis=(1, 2))):  # an empty cluster takes the worst-placed row
            misfit = np.square(rows - old[start, labels[start]]).sum(axis=1)
            empty = sizes[start, :, 0] == 0
            new[start, empty] = rows[np.argsort(-misfit)[: empty.sum()]]
        centres[moving] = new
        moving = moving[np.square(new - old).sum(axis=(1, 2)) > least_move]
        if not moving.size:
            break
    return centres


def _relative_distances(rows: Array, centres: Array) -> Array:
    """Squared distances by start, row and centre, less the row's own squared length."""
    distances = rows @ np.ascontiguousarray(-2 * centres.transpose(0, 2, 1))
    distances += np.square(centres).sum(axis=2)[:, None]
    return distances
