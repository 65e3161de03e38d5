"""Mixed-SCORE beside SPACL: the error in the memberships, and the cost on 100,000 nodes.

python benchmarks/mixed_memberships.py
"""

import resource
import time
from itertools import product

import numpy as np

from matr.clusterers import SPACL, MixedSCORE
from matr.datasets import Dataset, make_dcmm
from matr.experiments.outcome import fitted_outcome
from matr.experiments.recipes.measures import membership_error

SEEDS = range(10, 15)


def errors(data: Dataset) -> list[float]:
    estimators = MixedSCORE(data.n_clusters, random_state=0), SPACL(data.n_clusters)
    return [membership_error(data, fitted_outcome(estimator, data.X)) for estimator in estimators]


def main() -> None:
    print("| degrees | Mixed-SCORE | SPACL | ratio |\n|---|---|---|---|")
    for name, tail in ("even", None), ("power law, exponent 3", 3), ("power law, exponent 2.5", 2.5):
        graphs = (
            make_dcmm(2000, k, 1, 0.1, rho, tail=tail, random_state=seed)
            for k, rho, seed in product([3, 5], [0.06, 0.15], SEEDS)
        )
        ours, theirs = np.mean(list(map(errors, graphs)), axis=0)
        print(f"| {name} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.2f} |")

    start = time.process_time()
    data = make_dcmm(100_000, 4, 1, 0.1, 0.002, random_state=0)
    error = membership_error(data, fitted_outcome(MixedSCORE(4, random_state=0), data.X))
    seconds, peak = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"\n100,000 nodes and {data.X.nnz // 2:,} edges: {seconds:.0f} s, {peak:,.0f} MB, error {error:.2f}"
    )


if __name__ == "__main__":
    main()
