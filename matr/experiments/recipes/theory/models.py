"""The models of the paper's theorems: data generators, and the population matrices of their data.

B is the matrix of edge probabilities between blocks, and z holds each item's true cluster. The theorems
compare an observed similarity matrix Ŝ with a population similarity S, which is defined by the model.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse.linalg import aslinearoperator
from scipy.spatial.distance import pdist, squareform
from sklearn.utils import check_random_state

from matr._utils.matrices import Array, Matrix, Seed, dense, one_hot
from matr.datasets._dataset import Dataset, check_numbers
from matr.datasets._graphs import make_planted_partition, make_sbm

MAX_DENSE_NODES = 1_000  # larger networks get linear operators instead of dense n × n matrices


def equal_blocks(n: int, B: Matrix, rho: float = 1.0, *, random_state: Seed = None) -> Dataset:
    """Return a stochastic block model on `n` nodes whose block sizes differ by at most one.

    The edge probabilities between the blocks are `rho` times the matrix `B`.
    """
    n_blocks = len(check_numbers("B", B, ndim=2, low=0, high=1))
    check_numbers("n", n, ndim=0, low=n_blocks, whole=True)
    return make_sbm(np.bincount(np.arange(n) % n_blocks).tolist(), B, rho, random_state=random_state)


def sparse_blocks(
    n: int, n_clusters: int, scale: float, power: float, ratio: float, *, random_state: Seed = None
) -> Dataset:
    """Return a planted partition of `n` nodes into `n_clusters` equal blocks that gets sparser as n grows.

    The edge probability is ρ = `scale` · (log n)^`power` / n inside a block, and `ratio` · ρ between blocks.
    """
    check_numbers("n", n, ndim=0, low=2, whole=True)
    rho = scale * np.log(n) ** power / n
    return make_planted_partition(n, n_clusters, rho, ratio * rho, random_state=random_state)


def equidistant_mixture(
    n: int, weights: Sequence[float], distance: float, n_features: int, *, random_state: Seed = None
) -> Dataset:
    """Return `n` points in `n_features` dimensions from a mixture of Gaussians with unit variance.

    `weights` are the components' relative probabilities, and every two means are `distance` apart.
    """
    relative = check_numbers("weights", weights, ndim=1, low=1e-9)
    n_clusters = len(relative)
    check_numbers("n", n, ndim=0, low=n_clusters, whole=True)
    check_numbers("n_features", n_features, ndim=0, low=n_clusters, whole=True)
    means = check_numbers("distance", distance, ndim=0, low=0) / np.sqrt(2) * np.eye(n_clusters, n_features)
    rng = check_random_state(random_state)
    labels = rng.choice(n_clusters, n, p=relative / relative.sum())
    points = means[labels] + rng.standard_normal((n, n_features))
    return Dataset(points, labels, n_clusters, {"means": means})


def clusters_of(data: Dataset) -> tuple[Array, Array]:
    """Return each item's cluster, numbered from 0 in the order of the labels, and the clusters' sizes."""
    _, z, sizes = np.unique(data.labels, return_inverse=True, return_counts=True)
    if data.n_clusters < 2:
        raise ValueError("the theorems need at least 2 clusters, and the data has 1")
    if len(sizes) != data.n_clusters:
        raise ValueError(
            f"the theorems need items in all {data.n_clusters} clusters, but {len(sizes)} have any"
        )
    return z, sizes


def block_probabilities(data: Dataset) -> Array:
    """Return the model's B or, if the data has none, the edge densities between its true clusters."""
    if "B" in data.parameters:
        return data.parameters["B"]
    return block_densities(data.X, data.labels)


def block_densities(adjacency: Matrix, labels: Array) -> Array:
    """Return the density of edges inside each cluster and between each pair of clusters."""
    members = one_hot(labels)
    sizes = members.sum(axis=0)
    return dense(members.T @ adjacency @ members) / np.maximum(np.outer(sizes, sizes) - np.diag(sizes), 1)


def assortativity_gap(B: Array) -> float:
    """Return p_gap, the smallest margin by which a diagonal entry of B exceeds the rest of its row."""
    return float((np.diag(B) - np.where(np.eye(len(B), dtype=bool), -np.inf, B).max(axis=1)).min())


def means_of(data: Dataset) -> Array:
    if "means" not in data.parameters:
        raise ValueError('the theorem needs the mixture\'s means, as Dataset(…, parameters={"means": …})')
    return data.parameters["means"]


def has_unit_variance(data: Dataset) -> bool:
    """Whether the pooled variance around the means is within six standard errors of 1."""
    noise = data.X - means_of(data)[clusters_of(data)[0]]
    return bool(abs(np.mean(noise**2) - 1) <= 6 * np.sqrt(2 / noise.size))


def block_similarities(data: Dataset) -> tuple[Matrix, Matrix, float]:
    """Return a network's Ŝ and S, and the `assortativity_gap` p_gap (Section 3.1 of the paper).

    Ŝ is the adjacency matrix. S is the matrix of edge probabilities, including on its diagonal.
    """
    B, (z, _) = block_probabilities(data), clusters_of(data)
    if len(z) > MAX_DENSE_NODES:
        members = aslinearoperator(one_hot(z))
        return aslinearoperator(data.X), members @ aslinearoperator(B) @ members.T, assortativity_gap(B)
    return dense(data.X), B[np.ix_(z, z)], assortativity_gap(B)


def mixture_similarities(data: Dataset) -> tuple[Array, Array, float]:
    """Return a mixture's Ŝ and S, and the margin p_gap between its clusters (Section 3.2 of the paper).

    Ŝ holds the negative squared distances, and S is what the paper calls the reference matrix. p_gap is half
    the smallest squared distance between two means.
    """
    means, (z, _) = means_of(data), clusters_of(data)
    half_squared = squareform(pdist(means, "sqeuclidean"))[np.ix_(z, z)] / 2
    products = (data.X - means[z]) @ means[z].T  # (i, j): point i's noise times the mean of j's cluster
    with_own_mean = np.diag(products)
    cross = with_own_mean[:, None] + with_own_mean - products - products.T
    reference = -half_squared - np.maximum(0, half_squared + 2 * cross)
    return -squareform(pdist(data.X, "sqeuclidean")), reference, pdist(means, "sqeuclidean").min() / 2
