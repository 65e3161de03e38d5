"""A network's clusters: their central nodes, their links, and what their nodes have in common."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from matr._auto.describe.alone import LoneColumn, best_alone
from matr._auto.describe.pictures import MAX_DRAWN, ClusterGraph, Nodes, Sketch
from matr._auto.describe.profile import N_EXAMPLES, Profile
from matr._auto.describe.traits import Groups
from matr._auto.describe.unused import unused_columns
from matr._matrices import Array, Matrix, degrees, one_hot
from matr.io.graphs.graph import Graph

N_NEAREST = 3


class NetworkSubject:
    noun = "node"

    def __init__(self, graph: Graph, linked: Array, weighted: bool, seed: int) -> None:
        self.whole, self.linked, self.weighted, self.seed = graph.adjacency, linked, weighted, seed
        self.is_bipartite = graph.is_bipartite
        self.attributes = unused_columns(graph.attributes, linked)

    def profiles(self, groups: Groups, confidence: Array) -> list[Profile]:
        adjacency, members = self._adjacency(), one_hot(groups.labels)
        to_clusters = adjacency @ members
        to_own, between = degrees(to_clusters * members), sparse.csr_array(members.T @ to_clusters)
        between.sort_indices()
        shared = self.attributes.traits(groups)
        kinds = _kinds(adjacency) if self.is_bipartite else np.zeros(len(to_own), bool)
        profiles = []
        for cluster, nodes in enumerate(groups.members):
            row = slice(between.indptr[cluster], between.indptr[cluster + 1])
            weights = between.data[row]
            others, volume = between.indices[row], float(weights.sum())
            shares = {
                int(others[at]): float(weights[at] / volume) for at in np.argsort(-weights, kind="stable")
            }
            inside = shares.pop(cluster, 0.0)
            central = _central(nodes, to_own, kinds)
            nearest = dict(list(shares.items())[:N_NEAREST])
            profiles.append(Profile(shared[cluster], central, inside=inside, nearest=nearest))
        return profiles

    def lone_columns(self, groups: Groups, profiles: list[Profile]) -> list[LoneColumn]:
        return best_alone(groups, self.attributes.numbers, self.attributes.categories, is_used=False)

    def sketch(self, groups: Groups) -> Sketch:
        if len(groups.labels) <= MAX_DRAWN:
            return Nodes(self._adjacency(), groups.labels, self.seed)
        members = one_hot(groups.labels)
        return ClusterGraph(
            sparse.csr_array(members.T @ (self._adjacency() @ members)), groups.sizes, self.seed
        )

    def _adjacency(self) -> Matrix:
        adjacency = self.whole if self.linked.all() else self.whole[self.linked][:, self.linked]
        return adjacency if self.weighted else (adjacency > 0).astype(np.float64)


def _central(nodes: Array, links_inside: Array, kinds: Array) -> list[int]:
    """Two kinds of node take turns, or the films would crowd out their viewers."""
    nodes = nodes[np.argsort(-links_inside[nodes], kind="stable")]
    is_first_kind = kinds[nodes]
    turn = np.where(is_first_kind, is_first_kind.cumsum(), (~is_first_kind).cumsum())
    return nodes[np.argsort(turn, kind="stable")[:N_EXAMPLES]].tolist()


def _kinds(adjacency: Matrix) -> Array:
    """Whether each node is an even number of links from the first of its component."""
    doubled = sparse.block_array([[None, adjacency], [adjacency, None]])
    at_even, at_odd = np.split(connected_components(doubled, directed=False)[1], 2)
    return at_even < at_odd
