"""What matr's own version of a library routine gains: end-to-end CPU time, and whether the labels change.

python benchmarks/own_code.py [ROUTINE ...] [--seeds N]

Each task is run with matr's routine and with the library's patched in, in turns and on one thread.
"""

import argparse
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import eigsh
from threadpoolctl import threadpool_limits

from matr import MATR, MATRCV, cluster_graph, datasets
from matr._utils import eigen as _eigen
from matr._utils.matrices import Array, Matrix
from matr.baselines import ecv_sbm
from matr.clusterers import SDP1, SPACL, GaussianSpectral, _pruning, _rounding, bandwidth_grid

# A task takes a seed and makes its data. Only the function that it returns is timed.
Task = Callable[[int], Callable[[], Array]]


def bandwidth_of_a_mixture(seed: int) -> Callable[[], Array]:
    """The paper's Figure 2 C."""
    X = datasets.make_sparse_mixture(500, [1, 1, 1], 100, 20, 2, 0.01, random_state=seed).X
    search = MATR(GaussianSpectral(3), {"bandwidth": bandwidth_grid(X)}, random_state=seed)
    return partial(search.fit_predict, X)


def lambda_of_football(seed: int) -> Callable[[], Array]:
    """The paper's Table 1a."""
    search = MATR(SDP1(12), {"lam": np.linspace(0, 1, 21)}, random_state=seed)
    return partial(search.fit_predict, datasets.load_network("football").X)


def ecv_of_football(seed: int) -> Callable[[], Array]:
    X = datasets.load_network("football").X
    return lambda: np.array([ecv_sbm(X, range(1, 21), random_state=seed)])


def n_clusters_of_an_mmsb(seed: int) -> Callable[[], Array]:
    """The paper's Table 2a, whose candidates go up to the mean degree."""
    X = datasets.make_mmsb(2000, 4, 1, 0.1, 0.06, random_state=seed).X
    search = MATRCV(
        SPACL(),
        range(1, X.nnz // 2000 + 1),
        similarity="two_hop",
        train_size=0.8,
        n_splits=5,
        gap="mmsb",
        random_state=seed,
    )
    return partial(search.fit_predict, X)


def cluster_football(seed: int, n_clusters: int | None = None) -> Callable[[], Array]:
    X = datasets.load_network("football").X
    return lambda: cluster_graph(X, n_clusters, random_state=seed).labels_


def spacl_of_equal_components(seed: int) -> Callable[[], Array]:
    component = datasets.make_sbm([60], [[0.3]], random_state=seed).X
    return partial(SPACL(12).fit_predict, sparse.block_diag([component] * 12, format="csr"))


@contextmanager
def replaced(ours: Callable[..., object], theirs: Callable[..., object]) -> Iterator[None]:
    """Replace a function in every module of matr that has imported it."""
    with ExitStack() as stack:
        for name, module in list(sys.modules.items()):
            if name.startswith("matr.") and vars(module).get(ours.__name__) is ours:
                stack.enter_context(patch.object(module, ours.__name__, theirs))
        yield


def plain_eigsh(
    operator: Matrix, k: int, *, tol: float, by_magnitude: bool = False, start: Array | None = None
) -> tuple[Array, Array]:
    values, vectors = eigsh(operator, k, which="LM" if by_magnitude else "LA", v0=start, tol=tol, rng=0)
    order = np.argsort(-np.abs(values) if by_magnitude else -values)
    return values[order], vectors[:, order]


# For each routine: how to patch the library's version in, and the tasks that use it.
ROUTINES: dict[str, tuple[Callable[[], AbstractContextManager[object]], dict[str, Task]]] = {
    "kmeans": (
        lambda: patch.object(_rounding, "SMALL_KMEANS", 0),
        {
            "MATR, bandwidth, 500 points": bandwidth_of_a_mixture,
            "MATR, SDP-1, football": lambda_of_football,
            "ecv_sbm, football": ecv_of_football,
            "cluster_graph, football, k = 12": partial(cluster_football, n_clusters=12),
        },
    ),
    "neighbor_screening": (
        lambda: patch.object(_pruning, "SCREENED_ROWS", range(0)),
        {"MATR-CV, SPACL, 2,000 nodes": n_clusters_of_an_mmsb},
    ),
    "repeated_eigenvalues": (
        lambda: replaced(_eigen.lanczos_eigenpairs, plain_eigsh),
        {"SPACL, 12 equal components": spacl_of_equal_components},
    ),
}


def timed(run: Callable[[], Array]) -> tuple[float, Array]:
    start = time.process_time()
    labels = run()
    return time.process_time() - start, labels


def compare(
    task: Task, with_library: Callable[[], AbstractContextManager[object]], n_seeds: int
) -> dict[str, object]:
    task(0)()  # imports what the task needs, which must come before the patch and not be timed
    our_seconds, their_seconds, n_changed = 0.0, 0.0, 0
    for seed in range(n_seeds):
        seconds, our_labels = timed(task(seed))
        our_seconds += seconds
        run = task(seed)
        with with_library():
            seconds, their_labels = timed(run)
        their_seconds += seconds
        n_changed += not np.array_equal(our_labels, their_labels)
    return {
        "ours, CPU s": our_seconds / n_seeds,
        "library, CPU s": their_seconds / n_seeds,
        "ratio": their_seconds / our_seconds,
        "result changes": f"{n_changed} of {n_seeds}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("routines", nargs="*", help=f"by default all: {', '.join(ROUTINES)}")
    parser.add_argument("--seeds", type=int, default=5)
    args = parser.parse_args()
    if unknown := set(args.routines) - set(ROUTINES):
        parser.error(f"unknown routine {min(unknown)!r}; choose from {', '.join(ROUTINES)}")
    warnings.simplefilter("ignore", UserWarning)  # about the clusterings, which are only compared
    rows = {}
    with threadpool_limits(1):
        for routine in args.routines or ROUTINES:
            with_library, tasks = ROUTINES[routine]
            for name, task in tasks.items():
                rows[routine, name] = compare(task, with_library, args.seeds)
    print(pd.DataFrame.from_dict(rows, orient="index").to_string(float_format="%.2f"))


if __name__ == "__main__":
    main()
