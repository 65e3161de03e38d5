"""A network from a file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from matr.io._source import Source
from matr.io.formats import (
    edge_list,
    gexf,
    gml,
    graphml,
    h5ad,
    konect,
    matlab,
    matrix_market,
    node_link,
    npy,
    pajek,
    parquet,
    sif,
)
from matr.io.graphs.graph import Graph, GraphOptions
from matr.io.graphs.node_table import add_node_table

READERS: dict[str, Callable[[Source, GraphOptions], Graph]] = {
    "text": edge_list.read_graph,
    "xlsx": edge_list.read_graph,
    "KONECT": konect.read_graph,
    "SIF": sif.read_graph,
    "GML": gml.read_graph,
    "GraphML": graphml.read_graph,
    "GEXF": gexf.read_graph,
    "Pajek": pajek.read_graph,
    "Matrix Market": matrix_market.read_graph,
    "JSON": node_link.read_graph,
    "MATLAB": matlab.read_graph,
    "npy": npy.read_graph,
    "npz": npy.read_graph,
    "Parquet": parquet.read_graph,
    "h5ad": h5ad.read_graph,
}


def read_graph(
    path: str | Path,
    *,
    columns: list[str] | None = None,
    weighted: bool = True,
    bipartite: bool | None = None,
    nodes: str | Path | None = None,
    adjacency_list: bool | None = None,
    **options: Any,
) -> Graph:
    """Read a network for `matr.cluster_graph`. The format is told by the content, gzipped or not.

    Parameters
    ----------
    path : str or Path
        An edge list or a matrix (text, xlsx or Parquet), an adjacency list, KONECT, SIF, GML, GraphML,
        GEXF, node-link JSON, Pajek, Matrix Market, MATLAB, npy, npz or h5ad.
    columns : list of str, optional
        An edge list's two columns of ids, and optionally that of weights. For a MATLAB or npz file
        with several matrices, the name of the network's.
    weighted : bool, default=True
        If False, only the edges' signs are kept.
    bipartite : bool, optional
        Whether an edge list's two columns, or a matrix's rows and columns, are two kinds of node.
        By default, they are if the file says so.
    nodes : str or Path, optional
        A table (text or xlsx) with a column of the nodes' ids. Its other columns become their names
        and attributes. Ids that only the table or only the network has get a warning.
    adjacency_list : bool, optional
        Whether each row of a text or xlsx file is a node and its neighbours. By default it is detected.
    **options
        ``encoding``, ``sep``, ``decimal``, ``header``, ``comments`` and ``sheet``, as for `read_points`.
    """
    source = Source(Path(path), **options)
    if source.format not in READERS:
        hint = "; for a table, use `matr points`" if source.format in ("ARFF", "SVMlight") else ""
        raise source.error(f"this is {source.format}, not a network format that matr reads{hint}")
    with source.naming_the_file():
        graph = READERS[source.format](source, GraphOptions(weighted, bipartite, columns, adjacency_list))
    if bipartite is not None:
        graph.is_bipartite = bipartite
    graph.notes[:0], graph.warnings[:0] = source.notes, source.warnings
    if nodes is not None:
        add_node_table(graph, Path(nodes), source.encoding)
    return graph
