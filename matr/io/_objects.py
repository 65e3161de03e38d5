"""Convert a network or a table that is already in memory to a `Graph` or to `Points`.

The objects of optional libraries are recognised by their attributes, so those libraries are not imported.
"""

from collections.abc import Iterable, Iterator, Mapping, Set
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from matr._utils.anndata import coordinates_of, is_anndata, matrix_of
from matr._utils.matrices import Array
from matr.io._names import is_id_name
from matr.io.graphs.arrays import graph_from_array
from matr.io.graphs.attributed import graph_from_records
from matr.io.graphs.edge_columns import MAX_EDGE_LIST_WIDTH
from matr.io.graphs.edge_headers import is_edge_header
from matr.io.graphs.edge_table import graph_from_edge_frame
from matr.io.graphs.graph import Graph, GraphOptions
from matr.io.graphs.matrix import graph_from_matrix
from matr.io.tables.assemble import points_from_matrix
from matr.io.tables.columns import ColumnOptions
from matr.io.tables.frame import points_from_frame
from matr.io.tables.points import Points

AnyObject = Any  # an object from a library that may not be installed, so that its type cannot be named


def as_graph(G: AnyObject, options: GraphOptions) -> Graph:
    """Return any supported network object as a `Graph`."""
    if isinstance(G, Graph):
        return G
    _refuse_path(G, "read_graph")
    if is_table(G):
        return _from_frame(_as_frame(G), options)
    if hasattr(G, "is_multigraph"):  # networkx
        return graph_from_records(dict(G.nodes), list(G.edges(data=True)), G.is_directed(), options.weighted)
    if hasattr(G, "get_edgelist"):  # igraph
        return _from_igraph(G, options)
    if is_anndata(G):
        return _from_anndata(G, options)
    if isinstance(G, Mapping) and not sparse.issparse(G):
        return _from_adjacency_dict(G, options)
    is_edge_view = type(G).__name__.endswith("DataView")  # as networkx's G.edges(data=True) returns
    if isinstance(G, Set | Iterator) or is_edge_view:
        G = sorted(G, key=repr) if isinstance(G, set | frozenset) else list(G)
    if isinstance(G, list) and G and isinstance(G[0], tuple) and isinstance(G[0][-1], dict):
        return graph_from_records({node: {} for edge in G for node in edge[:2]}, G, False, options.weighted)
    return graph_from_array(G, options)


def _from_adjacency_dict(G: Mapping[Any, Any], options: GraphOptions) -> Graph:
    """Convert a mapping from each node to its neighbours, which may map to weights or edge attributes."""
    edges = []
    for node, neighbours in G.items():
        if isinstance(neighbours, str) or not isinstance(neighbours, Iterable):
            raise ValueError(f"node {node!r} needs a list of its neighbours, not {neighbours!r}")
        for other in neighbours:
            data = neighbours[other] if isinstance(neighbours, Mapping) else {}
            edges.append((node, other, dict(data) if isinstance(data, Mapping) else {"weight": data}))
    nodes: dict[Any, dict[str, Any]] = {node: {} for node in [*G, *(edge[1] for edge in edges)]}
    return graph_from_records(nodes, edges, False, options.weighted)


def as_points(X: AnyObject, options: ColumnOptions) -> Points:
    """Return any supported table or array as `Points`."""
    if isinstance(X, Points):
        if options.columns or options.types or options.missing is not None:
            raise ValueError(
                "this table has been read already; give columns, types and missing to read_points"
            )
        return X
    _refuse_path(X, "read_points")
    if is_table(X):
        # A pandas index gives the ids, so that the cluster labels can be joined back to the user's table.
        return points_from_frame(_as_frame(X), options, has_index=isinstance(X, pd.DataFrame | pd.Series))
    if is_anndata(X):
        return _points_from_anndata(X, options)
    if sparse.issparse(X):
        return points_from_matrix(X, options)
    try:
        array = np.asarray(X)
    except ValueError as error:
        raise ValueError(f"points must be an array of numbers or a DataFrame: {error}") from None
    if array.dtype.kind in "OUS" and array.ndim in (1, 2):
        points = points_from_frame(pd.DataFrame(array).astype(object), options, has_index=True)
        points.has_names = False
        return points
    if array.dtype.names:
        return points_from_frame(pd.DataFrame(array), options, has_index=False)
    return points_from_matrix(array, options)


def _refuse_path(value: object, reader: str) -> None:
    if isinstance(value, str | PathLike):
        raise ValueError(f"this is the name of a file, not data; pass matr.io.{reader}({str(value)!r})")


def is_table(value: object) -> bool:
    """Return whether the value is a table of pandas, pyarrow or polars."""
    library = type(value).__module__.partition(".")[0]
    is_arrow = library == "pyarrow" and hasattr(value, "column_names")
    is_polars = library == "polars" and hasattr(value, "lazy")
    return is_arrow or is_polars or isinstance(value, pd.DataFrame | pd.Series)


def _as_frame(table: AnyObject) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame | pd.Series):
        return pd.DataFrame(table)
    if type(table).__module__.startswith("pyarrow"):
        return table.to_pandas()
    # polars' own to_pandas needs pyarrow.
    arrays = {column.name: column.to_numpy() for column in table.lazy().collect().get_columns()}
    columns = {name: list(values) if values.ndim > 1 else values for name, values in arrays.items()}
    return pd.DataFrame(columns)


def _from_frame(frame: pd.DataFrame, options: GraphOptions) -> Graph:
    """Convert a DataFrame that holds an adjacency matrix or an edge list.

    It is read as a matrix if its rows and columns have the same labels, or if it is numeric and too wide to
    be an edge list.
    """
    names = list(map(str, frame.columns))
    if options.columns or frame.empty:
        return graph_from_edge_frame(frame, options)
    if frame.index.equals(frame.columns):
        return graph_from_matrix(_as_array(frame), frame.index.to_numpy(), options, frame.columns.to_numpy())
    if is_edge_header(names):
        return graph_from_edge_frame(frame, options)
    if len(names) == len(frame) + 1 and sorted(map(str, frame.iloc[:, 0])) == sorted(names[1:]):
        frame, names = frame.set_index(frame.columns[0]), names[1:]  # the first column labels the rows
    if len(set(names)) == len(frame) and sorted(map(str, frame.index)) == sorted(names):
        rows = list(map(str, frame.index))
        aligned = frame.iloc[:, pd.Index(names).get_indexer(rows)]
        return graph_from_matrix(_as_array(aligned), frame.index.to_numpy(), options)
    is_numeric = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    is_wide = len(names) > MAX_EDGE_LIST_WIDTH and not is_id_name(names[0])
    has_row_labels = frame.index.dtype.kind == "O" or bool(frame.index.name and frame.columns.name)
    if options.bipartite and is_numeric and (is_wide or has_row_labels):
        biadjacency = _as_array(frame.fillna(0))
        return graph_from_matrix(biadjacency, frame.index.to_numpy(), options, frame.columns.to_numpy())
    if is_numeric and is_wide and not has_row_labels and len(names) == len(frame):
        return graph_from_matrix(_as_array(frame), frame.columns.to_numpy(), options)
    return graph_from_edge_frame(frame, options)


def _as_array(frame: pd.DataFrame) -> Array:
    if all(dtype.kind in "biuf" for dtype in frame.dtypes):
        return frame.to_numpy(np.float64, na_value=np.nan)
    return frame.to_numpy()


def _from_igraph(G: AnyObject, options: GraphOptions) -> Graph:
    nodes = {vertex.index: vertex.attributes() for vertex in G.vs}
    columns = {key: G.es[key] for key in G.es.attributes()}
    edges = [(a, b, {key: columns[key][i] for key in columns}) for i, (a, b) in enumerate(G.get_edgelist())]
    graph = graph_from_records(nodes, edges, G.is_directed(), options.weighted)
    names = graph.attributes.get("name") or graph.attributes.get("_nx_name")
    if names and None not in names and len(set(names)) == len(names):
        graph.ids = np.fromiter(names, dtype=object, count=len(names))
    return graph


def _from_anndata(data: AnyObject, options: GraphOptions) -> Graph:
    if "connectivities" not in data.obsp:
        raise ValueError(
            "this AnnData has no obsp['connectivities']; run scanpy's pp.neighbors first, or cluster its "
            "rows with `matr points` (cluster_points)"
        )
    graph = graph_from_matrix(data.obsp["connectivities"], data.obs_names.to_numpy(object), options)
    graph.notes.insert(0, "read the neighbour graph in obsp['connectivities']")
    graph.attributes, graph.coordinates = _as_attributes(data.obs), coordinates_of(data)
    return graph


def _points_from_anndata(data: AnyObject, options: ColumnOptions) -> Points:
    ids = data.obs_names.to_numpy(object)
    points = points_from_matrix(matrix_of(data), options, ids, list(map(str, data.var_names)))
    points.notes.insert(0, "read the matrix X")
    points.attributes = _as_attributes(data.var if options.transpose else data.obs)
    return points


def _as_attributes(table: pd.DataFrame) -> dict[str, Array]:
    """Return the columns of an AnnData's `obs` or `var` by name, with None for a missing value."""
    return {
        str(name): column.astype(object).where(column.notna(), None).to_numpy()
        for name, column in table.items()
    }
