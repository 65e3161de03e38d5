"""Counting a network's blocks on held-out edges, which finds those that are too faint for modularity."""

from matr._auto.solution import Request
from matr._utils.matrices import Matrix
from matr.clusterers._regularized import Eigenspace
from matr.select import MATRCV

MANY_NODES = 10_000  # from here on, fewer splits are used
MAX_EIGENVECTORS = 64  # the time grows with the square of their number
FIRST_MAX_RANK = 12


def count_blocks(adjacency: Matrix, limit: int | None, request: Request) -> MATRCV:
    """Return a fitted MATRCV that counts the eigenvectors of 90% of the edges that help predict the rest."""
    n = adjacency.shape[0]
    limit, n_splits = min(limit or n, max(n // 3, 1)), 10 if n < MANY_NODES else 3
    selector = MATRCV(Eigenspace(), similarity="modularity", split="edges", n_splits=n_splits, refit=False)
    # Eigenvectors of noise are slow to compute, so the range grows only while the count is near its end.
    max_rank = min(FIRST_MAX_RANK, limit)
    while True:
        request.fit(selector.set_params(n_clusters=range(1, max_rank + 1)), adjacency)
        if selector.n_clusters_ < max_rank - 1 or max_rank == limit:
            return selector
        max_rank = min(2 * max_rank, limit)
