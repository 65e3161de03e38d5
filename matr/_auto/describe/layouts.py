"""The positions of the marks in a clustering's picture. matr.plot draws them.

A layout holds little data whatever the size of the input, and computes its picture only when asked. Rows and
nodes are placed without regard to their clusters, so a poor clustering looks poor.
"""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
from scipy import sparse
from sklearn.manifold import TSNE
from sklearn.metrics import euclidean_distances
from sklearn.preprocessing import normalize

from matr._ensemble.edge_weights import logarithmic
from matr._ensemble.sample import principal_components
from matr._utils.matrices import Array, Matrix, dense
from matr._utils.neighbors import Neighborhoods
from matr._utils.text import percent

MAX_DRAWN = 1_500  # rows or nodes; t-SNE takes some seconds for these
MAX_DRAWN_EDGES = 6_000  # more could not be told apart
MAX_DRAWN_CLUSTERS = 50
FEW_ROWS, FEW_NODES = 30, 60  # too few neighbours for t-SNE
MIN_PURITY_KEPT = 0.95  # two principal components are drawn if they keep this share of the neighbour purity
EDGES_PER_CLUSTER = 2
# In a graph of the clusters, the circles fill this share of the picture.
FILLED_SHARE = 0.25
MIN_RADIUS = 0.055  # a cluster's number fits in such a circle, in a picture of width 2
NEGATIVE_CAVEAT = "Negative edges are not drawn."
MAP_CAVEAT = (
    "Marks that are close are alike; the sizes of the groups and of the spaces between them mean little."
)


@dataclass
class Picture:
    positions: Array  # a row for each mark
    labels: Array
    title: str
    caption: str
    axes: list[tuple[str, str]] = field(default_factory=list)  # names and scales, if positions have units
    edges: Array = field(default_factory=lambda: np.empty((0, 2), int))
    strengths: Array = field(default_factory=lambda: np.empty(0))  # of edges between clusters, up to 1
    radii: Array | None = None  # if each mark is a whole cluster

    def picture(self) -> "Picture":
        return self


class Layout(Protocol):
    def picture(self) -> Picture: ...


class RowLayout:
    """Places prepared rows by their principal components or, if those hide the clusters, by t-SNE."""

    def __init__(self, rows: Array, labels: Array, sample_text: str, seed: int) -> None:
        rows = np.c_[rows, np.zeros(len(rows))] / (np.abs(rows).max() or 1)  # at least two columns
        with np.errstate(invalid="ignore"):  # a sample may hold equal rows only
            self.components = principal_components(rows, seed)
        self.labels, self.sample_text, self.seed = labels, sample_text, seed

    def picture(self) -> Picture:
        plane = self.components[:, :2]
        n_distinct = len(np.unique(self.components.round(9), axis=0))
        equal = " Equal rows cover each other." if n_distinct < len(plane) else ""
        if n_distinct < FEW_ROWS or self._keeps_clusters_apart(plane):
            caption = (
                f"Each mark is a row, seen along the two directions in which the rows differ most. It shows "
                f"{self.sample_text}.{equal}"
            )
            if self.labels.any():
                caption += " Clusters that overlap here may be apart in other directions."
            return Picture(plane, self.labels, f"{self.sample_text}, by principal components", caption)
        positions = _tsne(euclidean_distances(self.components), self.seed)
        caption = f"Each mark is a row, on a t-SNE map of {self.sample_text}. {MAP_CAVEAT}{equal}"
        return Picture(positions, self.labels, f"{self.sample_text}, by t-SNE", caption)

    def _keeps_clusters_apart(self, plane: Array) -> bool:
        return self._neighbor_purity(plane) >= MIN_PURITY_KEPT * self._neighbor_purity(self.components)

    def _neighbor_purity(self, rows: Array) -> float:
        """Return the share of the rows' nearest neighbours that are in their own cluster."""
        return float(np.mean(self.labels[Neighborhoods(rows, 10).indices] == self.labels[:, None]))


@dataclass
class NodeLayout:
    """Places the nodes of a network that is small enough to be drawn whole."""

    adjacency: Matrix
    labels: Array
    seed: int

    def picture(self) -> Picture:
        weights, n = sparse.csr_array(self.adjacency, copy=True), len(self.labels)
        weights.data = np.sign(weights.data) * logarithmic(np.abs(weights.data))
        positive, is_signed = weights.maximum(0), weights.data.min() < 0
        caption = "Each mark is a node, and each line an edge. "
        caption += NEGATIVE_CAVEAT + " " if is_signed else ""
        if n < FEW_NODES and positive.nnz:
            positions = _spring_layout(positive, self.seed)
            caption += "Adjacent nodes pull each other closer."
        else:
            step = normalize(dense(weights) + np.eye(n), norm="l1")
            reach = step + step @ step
            positions = _tsne(euclidean_distances(np.sign(reach) * np.sqrt(np.abs(reach))), self.seed)
            caption += "On this t-SNE map, nodes that have the same neighbours lie close."
        edges = sparse.triu(positive, 1, format="coo")
        tie_breaks = np.random.default_rng(self.seed).random(edges.nnz)
        drawn = np.lexsort((tie_breaks, -edges.data))[:MAX_DRAWN_EDGES]
        if len(drawn) < edges.nnz:
            which = "the strongest" if np.ptp(edges.data) else "a sample of"
            caption += f" It shows {which} {len(drawn):,} of the {edges.nnz:,} edges."
        edges = np.c_[edges.row, edges.col][drawn]
        return Picture(positions, self.labels, f"all {n:,} nodes that have edges", caption, edges=edges)


@dataclass
class ClusterLayout:
    """Places a circle for each cluster of a large network. The clusters are numbered largest first."""

    between: Matrix
    sizes: Array
    seed: int
    is_signed: bool = False

    def picture(self) -> Picture:
        sizes = self.sizes[:MAX_DRAWN_CLUSTERS]
        between = dense(self.between[: len(sizes), : len(sizes)])
        np.fill_diagonal(between, 0)
        # Edge counts are compared with chance, or every cluster would be joined to the largest.
        by_chance = np.outer(between.sum(axis=0), between.sum(axis=0)) / (between.sum() or 1)
        affinities = np.where(between > 0, (between - by_chance) / np.sqrt(by_chance + 1e-300), -np.inf)
        is_drawn = np.zeros(between.shape, bool)
        np.put_along_axis(is_drawn, np.argsort(-affinities, axis=1)[:, :EDGES_PER_CLUSTER], True, axis=1)
        strengths = between * (is_drawn | is_drawn.T) / (between.max() or 1)
        radii = np.maximum(np.sqrt(4 * FILLED_SHARE / np.pi * sizes / sizes.sum()), MIN_RADIUS)
        positions = _without_overlaps(_spring_layout(sparse.csr_array(np.sqrt(strengths)), self.seed), radii)

        title = "a graph of the clusters"
        caption = (
            f"{self.sizes.sum():,} nodes are too many to draw, so this is a graph of the clusters. Each "
            "circle is a cluster, and a larger one has more nodes. Lines join each to the two here that it "
            "has most edges to for their size."
        )
        caption += " " + NEGATIVE_CAVEAT if self.is_signed else ""
        if len(sizes) < len(self.sizes):
            title = f"a graph of the {len(sizes)} largest of {len(self.sizes):,} clusters"
            share = percent(sizes.sum() / self.sizes.sum())
            caption += f" It shows the {len(sizes)} largest, which hold {share} of the nodes."
        edges = np.argwhere(np.triu(strengths))
        return Picture(
            positions, np.arange(len(sizes)), title, caption, [], edges, strengths[tuple(edges.T)], radii
        )


def _tsne(distances: Array, seed: int) -> Array:
    perplexity = min(30, len(distances) / 4)
    tsne = TSNE(perplexity=perplexity, max_iter=400, metric="precomputed", init="random", random_state=seed)
    return np.asarray(tsne.fit_transform(distances))


def _spring_layout(weights: Matrix, seed: int) -> Array:
    import networkx as nx  # slow to import

    # This method has a pull to the centre, without which separate components would drift apart.
    positions = nx.spring_layout(nx.from_scipy_sparse_array(weights), seed=seed, method="energy")
    return np.array([positions[node] for node in range(weights.shape[0])])


def _without_overlaps(positions: Array, radii: Array) -> Array:
    """Push circles that overlap away from each other."""
    min_distances = radii[:, None] + radii + MIN_RADIUS
    for _ in range(200):
        offsets = positions[:, None] - positions
        distances = np.linalg.norm(offsets, axis=2) + 1e-9
        overlaps = (min_distances - distances).clip(min=0)
        positions = positions + (offsets * (overlaps / distances)[..., None]).sum(axis=1) / 4
    return positions
