"""The quantities that appear in the conditions of the paper's theorems. These methods do no clustering.

The data has n nodes or points in r clusters. For a network, B is the matrix of edge probabilities between the
clusters, and ρ is its largest entry. Each quantity is returned as a named `Outcome`.
"""

import numpy as np
from scipy.spatial.distance import pdist

from matr._utils.matrices import Matrix
from matr.datasets._dataset import Dataset
from matr.experiments.outcome import Outcome
from matr.experiments.recipes.theory.models import (
    assortativity_gap,
    block_probabilities,
    clusters_of,
    has_unit_variance,
    means_of,
)


def of_sbm(X: Matrix, ground_truth: Dataset, train_size: float = 0.5) -> list[Outcome]:
    """Return the quantities in the conditions for a stochastic block model.

    p_gap is the smallest margin by which a diagonal entry of B exceeds the rest of its row. `train_size` is
    the fraction of nodes that MATR-CV, the paper's cross-validation, trains on. "step to r" is the expected
    rise in its held-out score from r − 1 clusters to r. "Theorem 8's gap" is the largest drop from the best
    score that the theorem lets it accept in return for fewer clusters.
    """
    B, (_, sizes) = block_probabilities(ground_truth), clusters_of(ground_truth)
    n, r, rho, p_gap = X.shape[0], len(B), B.max(), assortativity_gap(B)
    # The expected loss in the held-out trace when two clusters are merged, for each pair of clusters.
    held_out = (1 - train_size) * sizes
    pair_weights = np.outer(held_out, held_out) / np.add.outer(held_out, held_out)
    losses = pair_weights * (np.add.outer(np.diag(B), np.diag(B)) - 2 * B)
    return _values(
        {
            "p_gap": p_gap,
            "τ": sizes.min() * p_gap,
            "r√(nρ)": r * np.sqrt(n * rho),
            "nρ / log n": n * rho / np.log(n),
            "step to r": losses[~np.eye(r, dtype=bool)].min(),
            "Theorem 8's gap": (1 + rho) * np.sqrt(r * np.log(n)) + rho * r,
        }
    )


def of_mixture(X: Matrix, ground_truth: Dataset) -> list[Outcome]:
    """Return the smallest distance δ between two means, and the value that Corollary 4 needs it to exceed.

    The mixture's components must have unit variance.
    """
    r, (_, sizes) = ground_truth.n_clusters, clusters_of(ground_truth)
    if not has_unit_variance(ground_truth):
        raise ValueError("the mixture's components must have variance 1 in each coordinate; rescale the data")
    imbalance = sizes.max() / sizes.min()  # the paper's α
    needed = np.sqrt(r * imbalance * (imbalance + min(r, X.shape[1])))
    return _values({"δ": pdist(means_of(ground_truth)).min(), "δ needed": needed})


def of_mmsb(X: Matrix, ground_truth: Dataset) -> list[Outcome]:
    """Return the quantities in the conditions for a mixed-membership model.

    λ*(B) is the smallest singular value of B.
    """
    B, n = block_probabilities(ground_truth), X.shape[0]
    smallest = np.linalg.svd(B, compute_uv=False)[-1]
    return _values({"λ*(B) / ρ": smallest / B.max(), "√(nρ) / log n": np.sqrt(n * B.max()) / np.log(n)})


def _values(named: dict[str, float]) -> list[Outcome]:
    return [Outcome(value=float(value), variant=name) for name, value in named.items()]
