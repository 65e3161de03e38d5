"""Find the network among the named arrays of an npz or MATLAB file. The others become node attributes."""

import re
from dataclasses import replace

import numpy as np
from scipy import sparse

from matr._utils.matrices import Array, Matrix, dense
from matr._utils.text import listed
from matr.io._names import LABEL_NAMES, column_index
from matr.io._source import MAX_NODES, Source
from matr.io.graphs.arrays import graph_from_array, is_edge_array
from matr.io.graphs.graph import Graph, GraphOptions, graph_from_edges
from matr.io.graphs.matrix import graph_from_matrix
from matr.io.graphs.signs import only_signs

# The names of an array of edges and of an array of their weights, perhaps as fields of a struct.
EDGE_INDEX_NAME = re.compile(r"(?:.*\.)?(?:edges?|links)(?:_?(?:index|list))?", re.I)
WEIGHTS_NAME = re.compile(r"(?:.*\.)?(?:edge_?)?(?:weights?|attr|signs?)", re.I)
MAX_ATTRIBUTE_COLUMNS = 10  # a wider matrix with a row for each node holds features, or one-hot classes


def graph_from_variables(source: Source, variables: dict[str, Matrix], options: GraphOptions) -> Graph:
    """Return the network in `variables`, and remove from them the arrays that it was built from.

    A variable that could not be read has the value None.
    """
    name = _network_name(source, variables, options)
    network, options = variables.pop(name), replace(options, columns=None)
    if _is_edge_index(name, network) and not options.bipartite:
        graph = _from_edge_index(source, network, variables, options.weighted)
    elif _is_square(network):
        graph = graph_from_matrix(network, None, options)
    else:
        graph = graph_from_array(network, options)
        variables = dict.fromkeys(variables)  # their rows cannot be matched to the nodes
    graph.notes[:0] = [f"read the network in {name!r}"] if name else []
    unused = []
    for key, values in variables.items():
        columns = _node_attributes(key.rpartition(".")[2], values, len(graph.ids))
        graph.attributes |= columns
        unused += [] if columns else [key]
    if unused:
        graph.notes.append(f"left out {listed(unused)}")
    return graph


def _network_name(source: Source, variables: dict[str, Matrix], options: GraphOptions) -> str:
    """Return the name of the variable that holds the network, or raise an error if that is ambiguous."""
    arrays = {name: values for name, values in variables.items() if np.ndim(values) == 2}
    names = [name for name, values in arrays.items() if min(values.shape) > 1]
    if not names:
        raise source.error(f"it holds no matrix and no array of edges, only {listed(list(variables))}")
    if options.columns:
        if len(options.columns) > 1:
            raise source.error(f"--columns takes the name of one of its matrices: {listed(names)}")
        return names[column_index(options.columns[0], names)]
    found = [name for name in names if _is_square(arrays[name]) or _is_edge_index(name, arrays[name])]
    if "Problem.A" in names:  # the main matrix in a file of the SuiteSparse collection
        return "Problem.A"
    if len(found or names) > 1:
        raise source.error(
            f"it holds several matrices, {listed(found or names)}; choose the network with --columns NAME"
        )
    return (found or names)[0]


def _is_square(values: Matrix) -> bool:
    return values.shape[0] == values.shape[1] and values.dtype.kind in "biuf"


def _is_edge_index(name: str, values: Matrix) -> bool:
    """Return whether the array is named like a list of edges, and holds a pair of node indices for each."""
    is_named = EDGE_INDEX_NAME.fullmatch(name) and not sparse.issparse(values) and values.dtype.kind in "iuf"
    return bool(is_named and 2 in values.shape and is_edge_array(values) and values.min() >= 0)


def _from_edge_index(source: Source, edges: Array, variables: dict[str, Matrix], weighted: bool) -> Graph:
    """Return the graph of an array of node indices, which count from 0, or in a MATLAB file from 1."""
    start = int(source.format == "MATLAB" and edges.min() > 0)
    source.check_limit(int(edges.max()), MAX_NODES, "nodes")
    first, second = (edges if len(edges) == 2 else edges.T).astype(np.int64) - start
    weights = None
    for name, values in list(variables.items()):
        if weights is None and WEIGHTS_NAME.fullmatch(name) and np.size(values) == len(first):
            weights = dense(variables.pop(name)).ravel().astype(np.float64)
            weights = weights if weighted else only_signs(weights)
    n = int(max(first.max(), second.max())) + 1
    # The last nodes may have no edges, so an array with a row for each node can raise their number.
    lengths = [np.shape(values)[0] for values in variables.values() if np.ndim(values)]
    n = min((length for length in lengths if length >= n and length != len(first)), default=n)
    source.check_limit(n, MAX_NODES, "nodes")
    count_repeats = None if weighted else False
    return graph_from_edges(np.arange(n) + start, first, second, weights, count_repeats)


def _node_attributes(name: str, values: Matrix, n: int) -> dict[str, list[object]]:
    """Return the attributes in an array with a row for each of `n` nodes, and none for any other array."""
    if np.shape(values) in ((n,), (1, n)):
        values = values.reshape(n, 1)
    if np.ndim(values) != 2 or values.shape[0] != n or values.dtype.kind not in "biufSU":
        return {}
    if values.shape[1] > 1 and name.lower() in LABEL_NAMES and values.dtype.kind in "biuf":
        members = sparse.csr_array(values != 0)
        if (np.diff(members.indptr) == 1).all():  # one-hot labels
            return {name: members.indices.tolist()}
    if values.shape[1] > MAX_ATTRIBUTE_COLUMNS:
        return {}
    columns = dense(values).T
    columns = np.char.decode(columns, "utf-8", "replace") if columns.dtype.kind == "S" else columns
    names = [name] if len(columns) == 1 else [f"{name}_{i + 1}" for i in range(len(columns))]
    return dict(zip(names, columns.tolist(), strict=True))
