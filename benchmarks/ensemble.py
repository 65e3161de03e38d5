"""What it costs MATR to build the ensemble and score 30 candidates, beside their silhouettes, on one thread.

python benchmarks/ensemble.py              10,000 and 100,000 rows
python benchmarks/ensemble.py --million    also 1,000,000
"""

import argparse
import resource
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.cluster import KMeans
from sklearn.metrics import silhouette_score
from threadpoolctl import threadpool_limits

from matr import MATR
from matr.experiments.recipes.families import gaussians

N_CLUSTERS, N_COLUMNS, SILHOUETTE_ROWS = 10, 20, 10_000
COUNTS = range(2, 32)
LABELS: dict[int, np.ndarray] = {}


class Stored(ClusterMixin, BaseEstimator):
    """Returns labels that were found beforehand, so that no fit is timed."""

    def __init__(self, n_clusters: int = 2) -> None:
        self.n_clusters = n_clusters

    def fit_predict(self, X: np.ndarray, y: None = None) -> np.ndarray:
        return LABELS[self.n_clusters][: len(X)]


def measure(n: int) -> tuple[float, float, float, int]:
    """Return the seconds of the search and of the silhouettes, the peak MB, and the number chosen."""
    X = gaussians(n, N_CLUSTERS, N_COLUMNS, spread=2, random_state=0).X
    X = X[np.random.default_rng(0).permutation(n)]
    LABELS.update(
        {count: KMeans(count, n_init=3, random_state=0).fit(X[:5_000]).predict(X) for count in COUNTS}
    )
    search = MATR(Stored(), {"n_clusters": COUNTS}, similarity="ensemble", random_state=0)
    with threadpool_limits(1):
        search.fit(X[:500])  # imports are not timed
        start = time.perf_counter()
        search.fit(X)
        middle = time.perf_counter()
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        for labels in LABELS.values():
            silhouette_score(X, labels, sample_size=SILHOUETTE_ROWS, random_state=0)
        return middle - start, time.perf_counter() - middle, megabytes, search.n_clusters_


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--million", action="store_true")
    sizes = [10_000, 100_000, 1_000_000][: 3 if parser.parse_args().million else 2]
    print("| rows | MATR, s | ratio to the row above | ratio to the silhouettes | peak MB | clusters |")
    print("|---" * 6 + "|")
    before = None
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:  # so that the peak memory is each size's own
        for n, (ours, theirs, megabytes, n_clusters) in zip(sizes, pool.map(measure, sizes), strict=True):
            growth = f"{ours / before:.1f}" if before else ""
            print(
                f"| {n:,} | {ours:.1f} | {growth} | {ours / theirs:.2f} | {megabytes:,.0f} | {n_clusters} |"
            )
            before = ours


if __name__ == "__main__":
    main()
