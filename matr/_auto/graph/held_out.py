"""Counting a network's blocks on held-out edges, which finds those that are too faint for modularity."""

from matr._utils.matrices import Matrix
from matr.clusterers._regularized import Eigenspace
from matr.select import MATRCV

MANY_NODES = 10_000  # from here on, fewer splits are used
MAX_EIGENVECTORS = 64  # the time grows with the square of their number
FIRST_MAX_RANK = 12


def count_blocks(adjacency: Matrix, max_clusters: int | None, seed: int, verbose: bool = False) -> MATRCV:
    """Return a fitted MATRCV that counts the eigenvectors of 90% of the edges that help predict the rest."""
    n = adjacency.shape[0]
    max_clusters = min(max_clusters or n, max(n // 3, 1))
    # Eigenvectors of noise are slow to compute, so the range grows only while the count is near its end.
    max_rank = min(FIRST_MAX_RANK, max_clusters)
    while True:
        selector = MATRCV(
            Eigenspace(),
            range(1, max_rank + 1),
            similarity="modularity",
            split="edges",
            gap="noise",
            n_splits=10 if n < MANY_NODES else 3,
            refit=False,
            random_state=seed,
            verbose=verbose,
        ).fit(adjacency)
        if selector.n_clusters_ < max_rank - 1 or max_rank == max_clusters:
            return selector
        max_rank = min(2 * max_rank, max_clusters)


def has_blocks(adjacency: Matrix, seed: int) -> bool:
    return count_blocks(adjacency, 5, seed).n_clusters_ > 1
