"""Measures of how well a partition fits the edges of a network."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.special import xlogy

from matr._utils.matrices import Array, Matrix, degrees


class Edges:
    """The edges of an undirected network without self-loops, each listed once by its two end nodes."""

    def __init__(self, adjacency: Matrix) -> None:
        self.adjacency = sparse.csr_array(adjacency, dtype=np.float64)
        upper = sparse.triu(self.adjacency, 1, format="coo")
        self.first, self.second, self.weights = upper.row, upper.col, upper.data
        self.degrees = degrees(self.adjacency) - self.adjacency.diagonal()
        self.total_weight = float(self.weights.sum())

    def modularity(self, labels: Array, resolution: float = 1.0) -> float:
        inside, expected = self._shares_inside(labels)
        return inside - resolution * expected

    def cut_share(self, labels: Array) -> float:
        """Return the share of the edge weight that runs between clusters."""
        return 1 - self._shares_inside(labels)[0]

    def log_likelihood_gain(self, labels: Array, sign: int = 1) -> float:
        """Return the gain of the degree-corrected planted partition model over the configuration model.

        That model has one edge rate inside clusters and a lower one between them; with sign -1, a higher one.
        """
        observed, expected = self.inside_and_between(labels)
        if sign * (observed[0] - expected[0]) <= 1e-9:
            return 0.0
        return float(xlogy(observed, observed / expected.clip(min=1e-9)).sum())

    def inside_and_between(self, labels: Array) -> tuple[Array, Array]:
        """Return the edge weight inside clusters and between them, and its expectation given the degrees."""
        observed, expected = (np.clip([share, 1 - share], 0, 1) for share in self._shares_inside(labels))
        return self.total_weight * observed, self.total_weight * expected

    def _shares_inside(self, labels: Array) -> tuple[float, float]:
        """Return the share of the edge weight inside clusters, and its expectation given the degrees."""
        if not self.total_weight:
            return 0.0, 0.0
        ends = labels.take(self.first)
        inside = self.weights @ ((ends == labels.take(self.second)) & (ends >= 0))
        volumes = np.bincount(labels + 1, self.degrees)[1:] / (2 * self.total_weight)
        return round(float(inside / self.total_weight), 12), round(float(volumes @ volumes), 12)


def bipartite_sides(adjacency: Matrix) -> Array:
    """Return each node's side as 1 or -1, or 0 if its component is not bipartite."""
    cover = sparse.block_array([[None, adjacency], [adjacency, None]])
    at_even, at_odd = np.split(connected_components(cover, directed=False)[1], 2)
    return np.sign(at_odd - at_even)
