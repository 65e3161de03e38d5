"""Read a network from a file, with the reader that its format needs."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from matr.io._source import MAX_NODES, Source
from matr.io.formats import (
    edge_list,
    gml,
    h5ad,
    konect,
    matlab,
    matrix_market,
    node_link,
    npy,
    pajek,
    parquet,
    sif,
    xml,
)
from matr.io.graphs.graph import Graph, GraphOptions
from matr.io.graphs.node_table import add_node_table

READERS: dict[str, Callable[[Source, GraphOptions], Graph]] = {
    "text": edge_list.read_graph,
    "xlsx": edge_list.read_graph,
    "KONECT": konect.read_graph,
    "SIF": sif.read_graph,
    "GML": gml.read_graph,
    "GraphML": xml.read_graphml,
    "GEXF": xml.read_gexf,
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
    """Read a network from a file, for `matr.cluster_graph`.

    The format is detected from the file's content, and the file may be gzipped. The network is made
    simple and undirected: self-loops are dropped, and repeated or reversed edges are merged. The result's
    ``notes`` say what was done.

    Parameters
    ----------
    path : str or pathlib.Path
        An edge list or an adjacency matrix (as text, xlsx or Parquet), an adjacency list, or a file in the
        KONECT, SIF, GML, GraphML, GEXF, node-link JSON, Pajek, Matrix Market, MATLAB, npy, npz or h5ad
        format.
    columns : list of str, optional
        For an edge list, the names of the two columns of node ids, optionally followed by that of the
        weights. For an adjacency list, the first column and the columns of neighbours. For a MATLAB or npz
        file with several matrices, the name of the one to read. By default they are detected.
    weighted : bool, default=True
        Whether to keep the edges' weights. If False, only their signs are kept.
    bipartite : bool, optional
        Whether the two columns of an edge list, or the rows and the columns of a matrix, hold two different
        kinds of node. By default this is detected from the file.
    nodes : str or pathlib.Path, optional
        A table (as text or xlsx) with a row for each node and a column of node ids. Its other columns become
        the nodes' names and attributes. A warning lists the ids that are only in the table or only in the
        network.
    adjacency_list : bool, optional
        Whether each row of a text or xlsx file holds a node followed by its neighbours. By default this is
        detected.
    **options
        How to read a text file or a workbook: ``encoding``, ``sep``, ``decimal``, ``header``, ``comments``
        and ``sheet``, as for `read_points`.

    Returns
    -------
    Graph
        The symmetric sparse ``adjacency`` matrix, the nodes' ``ids`` and their ``attributes``, with
        ``notes`` and ``warnings`` on how the file was read.

    Raises
    ------
    ValueError
        If the file cannot be read as a network, or if an option does not fit it. The message names the
        cause.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> from matr.io import read_graph
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder) / "edges.csv"
    ...     _ = path.write_text("source,target,weight\\nAnn,Bob,2\\nBob,Cy,1\\n")
    ...     graph = read_graph(path)
    >>> graph.ids.tolist()
    ['Ann', 'Bob', 'Cy']
    >>> graph.adjacency.toarray()
    array([[0., 2., 0.],
           [2., 0., 1.],
           [0., 1., 0.]])
    >>> graph.notes
    ["took weights from column 'weight'"]
    """
    source = Source(Path(path), **options)
    if source.format not in READERS:
        hint = "; for a table, use `matr points`" if source.format in ("ARFF", "SVMlight") else ""
        raise source.error(f"this is {source.format}, not a network format that matr reads{hint}")
    with source.adding_path_to_errors():
        graph = READERS[source.format](source, GraphOptions(weighted, bipartite, columns, adjacency_list))
    source.check_limit(len(graph.ids), MAX_NODES, "nodes")
    if bipartite is not None:
        graph.is_bipartite = bipartite
    graph.notes[:0], graph.warnings[:0] = source.notes, source.warnings
    if nodes is not None:
        add_node_table(graph, Path(nodes), source.encoding)
    return graph
