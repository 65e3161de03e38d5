"""Whether a network's clusters are denser inside than between, as the trace criterion assumes."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from matr._utils.matrices import Array, Matrix, one_hot, weight_unit
from matr._utils.warnings import NotAssortativeWarning

MIN_Z_SCORE = 3.0  # standard errors by which a density between clusters must exceed that inside


class BlockDensities:
    """The edge weight and the number of node pairs inside each cluster and between each two clusters.

    Edge weights are divided by `unit`, so that they vary like counts.
    """

    def __init__(self, adjacency: Matrix, labels: Array, node_weights: Array | None, unit: float) -> None:
        members = one_hot(labels)
        weights = np.ones(len(labels)) if node_weights is None else node_weights
        sizes = weights @ members
        edges = sparse.coo_array(members.T @ (adjacency @ members) / unit)
        self.inside = edges.diagonal() - adjacency.diagonal() @ members / unit
        self.pairs_inside = sizes**2 - weights**2 @ members
        is_between = edges.row != edges.col
        self.cluster, self.between = edges.row[is_between], edges.data[is_between]
        self.pairs_between = sizes[self.cluster] * sizes[edges.col[is_between]]

    def explained(self) -> float:
        """Return the sum of squares that the densities account for; more is a better fit."""
        edges, pairs = np.r_[self.inside, self.between], np.r_[self.pairs_inside, self.pairs_between]
        return float((edges[pairs > 0] ** 2 / pairs[pairs > 0]).sum())

    def are_assortative(self) -> bool:
        """Return False if some cluster has a clearly higher edge density towards another than inside."""
        has_pairs = (self.pairs_inside[self.cluster] > 0) & (self.pairs_between > 0)
        cluster, between, pairs = (x[has_pairs] for x in (self.cluster, self.between, self.pairs_between))
        inside, own_pairs = self.inside[cluster] / 2, self.pairs_inside[cluster] / 2
        pooled = np.abs(inside + between) / (own_pairs + pairs)
        standard_error = np.sqrt(pooled * (1 / own_pairs + 1 / pairs))
        return not (between / pairs - inside / own_pairs > MIN_Z_SCORE * standard_error).any()


def check_assortative(similarity: Matrix, chosen: Array, worst: Array | None = None) -> Iterator[Warning]:
    """Warn if the chosen clusters are not assortative, or if the `worst` are not and fit the network better.

    `worst` holds the labels of the lowest-scoring candidate.
    `similarity` is an adjacency matrix, or a `similarity.Modularity`, which weighs each node by its degree.
    """
    adjacency, weights = getattr(similarity, "adjacency", similarity), getattr(similarity, "weights", None)
    advice = "; the trace rewards only edges inside clusters, so the choice may be wrong"
    unit = weight_unit(adjacency)
    best = BlockDensities(adjacency, chosen, weights, unit)
    if not best.are_assortative():
        yield NotAssortativeWarning(
            "the chosen clusters are not assortative: one is more densely connected to another than within "
            f"itself{advice}"
        )
    elif worst is not None:
        other = BlockDensities(adjacency, worst, weights, unit)
        if not other.are_assortative() and other.explained() > best.explained():
            yield NotAssortativeWarning(
                "the candidate with the lowest score fits the network better than the chosen one, with "
                f"clusters that are not assortative{advice}"
            )
