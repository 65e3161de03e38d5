"""`Graph`, the form that every network takes once it is read, and the function that builds it from edges.

All readers go through `graph_from_edges`, so they treat direction, repeated edges and self-loops alike.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from matr._utils.matrices import Array, Matrix, narrow_indices
from matr._utils.text import counted
from matr.io._names import display_names

# A log of interactions has a row for each event, such as an email, so its repeats are weights. An edge list
# is taken for one if at least MIN_LOG_SHARE of its rows belong to pairs that occur MIN_LOG_REPEATS times or
# more in one direction. Listing an edge twice is a common accident, so it does not count.
MIN_LOG_REPEATS = 3
MIN_LOG_SHARE = 0.05


@dataclass
class Graph:
    """A simple undirected network, as `matr.io.read_graph` returns it.

    Parameters
    ----------
    adjacency, ids, notes, warnings, attributes, is_bipartite, is_noise, coordinates : object
        The values of the attributes below. `matr.io.read_graph` supplies them.

    Attributes
    ----------
    adjacency : scipy.sparse.csr_array of shape (n_nodes, n_nodes)
        The symmetric matrix of edge weights, with a zero diagonal. In a signed network, some weights are
        negative.
    ids : ndarray of shape (n_nodes,)
        The nodes' ids, in the order of the matrix.
    notes : list of str
        How the input was read and changed, such as the number of self-loops that were dropped.
    warnings : list of str
        The guesses that were made in reading the input, which the user should check.
    attributes : dict
        For each node attribute, its value for every node, or None where the node has none.
    is_bipartite : bool
        Whether there are two kinds of node, and edges join only nodes of different kinds.
    is_noise : bool
        Whether the input was a correlation matrix that sampling noise alone explains.
    coordinates : ndarray of shape (n_nodes, n_dimensions) or None
        For the neighbour graph of an AnnData, the coordinates from which it was built.
    n_edges : int
        The number of edges.
    n_negative : int
        The number of edges with a negative weight.
    names : ndarray of shape (n_nodes,)
        The nodes' names for display: "name (id)" if an attribute holds names, and otherwise the ids.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> from matr.io import read_graph
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder) / "edges.csv"
    ...     _ = path.write_text("source,target,sign\\nAnn,Bob,friend\\nBob,Cy,enemy\\n")
    ...     graph = read_graph(path)
    >>> graph.adjacency.shape, graph.n_edges, graph.n_negative
    ((3, 3), 2, 1)
    """

    adjacency: Matrix
    ids: Array
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    is_bipartite: bool = False
    is_noise: bool = False
    coordinates: Array | None = None

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return self.adjacency.nnz // 2

    @property
    def n_negative(self) -> int:
        """The number of edges with a negative weight."""
        return int((self.adjacency.data < 0).sum()) // 2

    @property
    def names(self) -> Array:
        """The nodes' names for display."""
        return display_names(self.ids, self.attributes)

    def note_made_undirected(self) -> None:
        """Add the note that the edges' directions were dropped, unless it is there already."""
        if not any(note.startswith("made undirected") for note in self.notes):
            self.notes.insert(0, "made undirected")

    def use_names_as_ids(self, names: Sequence[object] | None) -> None:
        """Replace the ids by the names, provided that every node has a name and no two are equal."""
        if names is not None and len(set(map(str, names)) - {"None", ""}) == len(self.ids):
            self.ids = np.array(list(map(str, names)), dtype=object)


@dataclass(frozen=True)
class GraphOptions:
    """The user's options for reading a network, as `read_graph` describes them. None means detect."""

    weighted: bool = True
    bipartite: bool | None = None
    columns: list[str] | None = None
    adjacency_list: bool | None = None


def graph_from_edges(
    ids: Array, first: Array, second: Array, weights: Array | None, count_repeats: bool | None = False
) -> Graph:
    """Return the simple undirected graph with edges between the node indices in `first` and `second`.

    Self-loops and edges of weight zero are dropped, and repeated or reversed edges are merged. If the weights
    differ in magnitude, those of merged edges are added. If they all have the same magnitude, each edge gets
    the weight 1 or -1, unless `count_repeats` is True, in which case they are added too. With
    `count_repeats=None`, they are added if the edges look like a log of interactions.
    """
    weights = np.ones(len(first)) if weights is None else np.asarray(weights, dtype=np.float64)
    if not np.isfinite(weights).all():
        raise ValueError("a weight is NaN or infinite")
    if (largest := np.abs(weights).max(initial=0)) > np.finfo(float).max / (4 * len(weights) + 1):
        raise ValueError(
            f"weights as large as {largest:.3g} cannot be added up; divide them all by one number"
        )
    loops = (first == second) & (weights != 0)
    keep = (first != second) & (weights != 0)
    first, second, weights = first[keep], second[keep], weights[keep]
    shape = len(ids), len(ids)
    upper = sparse.csr_array((weights, (np.minimum(first, second), np.maximum(first, second))), shape)

    notes, repeats_are_weights = [], False
    have_one_magnitude = len(weights) > 0 and not np.ptp(np.abs(weights))
    if n_merged := len(first) - upper.nnz:
        directed = sparse.csr_array((weights, (first, second)), shape)
        if have_one_magnitude and np.ptp(np.abs(upper.data)):  # some pairs repeat more often than others
            if count_repeats is None:
                count_repeats = _is_interaction_log(np.abs(directed.data / weights[0]))
            repeats_are_weights = count_repeats
        is_symmetric = not (directed != directed.T).nnz  # every edge is listed in both directions
        if is_symmetric:
            upper /= 2
        if repeats_are_weights:
            max_repeats = np.abs(upper.data / weights[0]).max()
            notes.append(f"counted the repeats of each pair as its weight, up to {max_repeats:,.0f}")
        elif not is_symmetric:
            notes.append(f"made undirected, merging {counted(n_merged, 'repeated or reversed edge')}")
    if loops.any():
        notes.append(f"dropped {counted(loops.sum(), 'self-loop')}")
    if n_cancelled := (upper.data == 0).sum():
        notes.append(f"dropped {counted(n_cancelled, 'pair')} whose positive and negative edges cancel")
    if have_one_magnitude and not repeats_are_weights:
        upper.data = np.sign(upper.data)
    return Graph(narrow_indices(upper + upper.T), ids, notes)


def _is_interaction_log(repeats: Array) -> bool:
    """Return whether enough of the rows are repeats, given the number of rows of each ordered pair."""
    return bool(repeats[repeats.round() >= MIN_LOG_REPEATS].sum() >= MIN_LOG_SHARE * repeats.sum())


def bipartite_ids(first: Array, second: Array, prefixes: tuple[str, str] = ("row", "column")) -> Array:
    """Return the ids of a bipartite network's two sides in one array, with `prefixes` if they share an id."""
    if set(map(str, first)).isdisjoint(map(str, second)):
        return np.concatenate([first.astype(object), second.astype(object)])
    sides = zip(prefixes, (first, second), strict=True)
    return np.array([f"{prefix}:{name}" for prefix, ids in sides for name in ids], dtype=object)
