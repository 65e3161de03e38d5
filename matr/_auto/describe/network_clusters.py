"""Describing a network's clusters: their central nodes, their edges, and what their nodes have in common."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from matr._auto.describe.external_columns import external_columns
from matr._auto.describe.layouts import MAX_DRAWN, ClusterLayout, Layout, NodeLayout
from matr._auto.describe.profile import N_EXAMPLES, Profile
from matr._auto.describe.single_column import ExplainingColumn, best_single_column
from matr._auto.describe.traits import Groups
from matr._utils.edges import bipartite_sides
from matr._utils.matrices import Array, Matrix, between_clusters, degrees, one_hot
from matr.io.graphs.graph import Graph

N_NEAREST = 3


class NetworkDescriber:
    noun = "node"

    def __init__(self, graph: Graph, used: Array, weighted: bool, seed: int) -> None:
        self.whole, self.used, self.weighted, self.seed = graph.adjacency, used, weighted, seed
        self.is_bipartite = graph.is_bipartite
        self.attributes = external_columns(graph.attributes, used)

    def profiles(self, groups: Groups, confidence: Array) -> list[Profile]:
        adjacency, members = self._adjacency(), one_hot(groups.labels)
        to_own = degrees((adjacency @ members) * members)
        shared = self.attributes.traits(groups)
        sides = bipartite_sides(adjacency) > 0 if self.is_bipartite else np.zeros(len(to_own), bool)
        positive = _shares(adjacency.maximum(0), members)
        profiles = [
            Profile(traits, _central(nodes, to_own, sides), inside=inside, nearest=nearest)
            for traits, nodes, (inside, nearest) in zip(shared, groups.members, positive, strict=True)
        ]
        if adjacency.data.min() < 0:
            for profile, negative in zip(profiles, _shares((-adjacency).maximum(0), members), strict=True):
                profile.negative_inside, profile.opposed = negative
        return profiles

    def explaining_columns(self, groups: Groups, profiles: list[Profile]) -> list[ExplainingColumn]:
        return best_single_column(groups, self.attributes.numbers, self.attributes.categories, is_used=False)

    def layout(self, groups: Groups) -> Layout:
        if len(groups.labels) <= MAX_DRAWN:
            return NodeLayout(self._adjacency(), groups.labels, self.seed)
        adjacency = self._adjacency()
        between = sparse.csr_array(between_clusters(adjacency.maximum(0), groups.labels))
        return ClusterLayout(between, groups.sizes, self.seed, bool(adjacency.data.min() < 0))

    def _adjacency(self) -> Matrix:
        adjacency = self.whole if self.used.all() else self.whole[self.used][:, self.used]
        return adjacency if self.weighted else adjacency.sign()


def _shares(adjacency: Matrix, members: Matrix) -> Iterator[tuple[float, dict[int, float]]]:
    """Yield each cluster's share of edges that stay inside, and the shares to its nearest clusters."""
    between = sparse.csr_array(members.T @ (adjacency @ members))
    between.sort_indices()
    for cluster in range(between.shape[0]):
        row = slice(between.indptr[cluster], between.indptr[cluster + 1])
        others, weights = between.indices[row], between.data[row]
        volume = float(weights.sum())
        shares = {
            int(others[index]): float(weights[index] / volume)
            for index in np.argsort(-weights, kind="stable")
        }
        inside = shares.pop(cluster, 0.0)
        yield inside, dict(list(shares.items())[:N_NEAREST])


def _central(nodes: Array, degrees_inside: Array, sides: Array) -> list[int]:
    """Return the nodes with the most edges inside, taking the two sides of a bipartite network in turn."""
    nodes = nodes[np.argsort(-degrees_inside[nodes], kind="stable")]
    is_first_side = sides[nodes]
    turn = np.where(is_first_side, is_first_side.cumsum(), (~is_first_side).cumsum())
    return nodes[np.argsort(turn, kind="stable")[:N_EXAMPLES]].tolist()
