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
    matrix_market,
    npy,
    pajek,
    parquet,
    sif,
)
from matr.io.graphs.graph import Graph, GraphOptions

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
    **options: Any,
) -> Graph:
    """Read a network for `matr.cluster_graph`. The format is told by the content, gzipped or not.

    Parameters
    ----------
    path : str or Path
        An edge list or a matrix (text, xlsx or Parquet), KONECT, SIF, GML, GraphML, GEXF, Pajek,
        Matrix Market, npy, npz or h5ad.
    columns : list of str, optional
        An edge list's two columns of ids, and optionally that of weights.
    weighted : bool, default=True
    bipartite : bool, optional
        Whether an edge list's two columns, or a matrix's rows and columns, are two kinds of node.
        By default, they are if the file says so.
    **options
        ``encoding``, ``sep``, ``decimal`` and ``header``, where they cannot be detected.
    """
    source = Source(Path(path), **options)
    if source.format not in READERS:
        hint = "; for a table, use `matr points`" if source.format in ("ARFF", "SVMlight") else ""
        raise source.error(f"this is {source.format}, not a network format that matr reads{hint}")
    with source.naming_the_file():
        graph = READERS[source.format](source, GraphOptions(weighted, bipartite, columns))
    if bipartite is not None:
        graph.is_bipartite = bipartite
    graph.notes[:0], graph.warnings[:0] = source.notes, source.warnings
    return graph
