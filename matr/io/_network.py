"""A network from a file."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from matr._inputs import Graph, graph_from_edges, graph_from_matrix, graph_from_networkx
from matr.io._edge_list import read_delimited
from matr.io._source import MAX_CELLS, MAX_NODES, InputError, Source

MAX_MARKUP_CHARACTERS = 100_000_000  # networkx needs some tens of bytes for each


def read_graph(
    path: str | Path, *, columns: list[str] | None = None, weighted: bool = True, **options: Any
) -> Graph:
    """Read a network for `matr.cluster_graph`. The format is told by the content, gzipped or not.

    Parameters
    ----------
    path : str or Path
        An edge list or adjacency matrix (text or xlsx), GML, GraphML, GEXF, Pajek, Matrix Market,
        npy or npz.
    columns : list of str, optional
        An edge list's two columns of ids, and optionally that of weights.
    weighted : bool, default=True
    **options
        ``encoding``, ``sep``, ``decimal`` and ``header``, where they cannot be detected.
    """
    source = Source(Path(path), **options)
    readers = {"GML": _markup, "GraphML": _markup, "GEXF": _markup, "Pajek": _pajek}
    readers |= {"Matrix Market": _matrix_market, "npy": _numpy, "npz": _numpy}
    try:
        if source.format in ("text", "xlsx"):
            graph = read_delimited(source, columns, weighted)
        elif source.format in readers:
            graph = readers[source.format](source, weighted)
        else:
            hint = "; for a table, use `matr points`" if source.format == "ARFF" else ""
            raise source.error(f"this is {source.format}, not a network format that matr reads{hint}")
    except InputError:
        raise
    except ValueError as error:
        raise source.error(str(error)) from None
    graph.notes[:0], graph.warnings[:0] = source.notes, source.warnings
    return graph


def _markup(source: Source, weighted: bool) -> Graph:
    import networkx as nx  # slow to import

    text = source.text
    source.limit(len(text), MAX_MARKUP_CHARACTERS, f"characters of {source.format}")
    if "<!ENTITY" in text:
        raise source.error("XML entity declarations are refused, as they can expand without limit")
    with source.parsing(), warnings.catch_warnings(action="ignore"):
        if source.format != "GML":
            read = nx.read_graphml if source.format == "GraphML" else nx.read_gexf
            G = read(io.BytesIO(re.sub(r"\A\s*<\?xml.*?\?>", "", text).encode()))
        else:
            # networkx refuses repeated edges unless told to expect them, and anything but ASCII.
            text = re.sub(r"^\s*multigraph\s+\d", "", text, flags=re.M)
            text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
            G = nx.parse_gml(text.encode("ascii", "xmlcharrefreplace").decode(), label="id")
    graph = graph_from_networkx(G, weighted)
    if source.format == "GML":
        _prefer_names(graph, graph.attributes.get("label"))
    return graph


def _prefer_names(graph: Graph, names: Any) -> None:
    """GML and Pajek number their nodes; the names are the ids if each node has its own."""
    if names is not None and len(set(map(str, names)) - {"None", ""}) == len(graph.ids):
        graph.ids = np.array(list(map(str, names)), dtype=object)


def _pajek(source: Source, weighted: bool) -> Graph:
    """networkx cannot read one without vertex lines, with both arcs and edges, or with lists."""
    names: list[str] = []
    section, edges, row = "", [], 0
    for line, text in enumerate(source.text.split("\n"), 1):
        if not text.strip() or text.lstrip().startswith("%"):
            continue
        try:
            words = text.split()
            if words[0].startswith("*"):
                section, row = words[0].lower(), 0
                if section == "*vertices" and not names:
                    source.limit(int(words[1]), MAX_NODES, "nodes")
                    names = [""] * int(words[1])
                elif section in ("*vertices", "*partition", "*vector"):
                    break  # a project file goes on with other things
            elif section == "*vertices":
                names[int(words[0]) - 1] = _pajek_name(text.strip()[len(words[0]) :].strip())
            elif section in ("*edges", "*arcs"):
                weight = float(words[2]) if len(words) > 2 and not words[2].isalpha() else 1.0
                edges.append((int(words[0]), int(words[1]), weight))
            elif section in ("*edgeslist", "*arcslist"):
                edges += [(int(words[0]), int(word), 1.0) for word in words[1:]]
            elif section == "*matrix":
                row += 1
                edges += [(row, at, float(word)) for at, word in enumerate(words, 1) if float(word)]
        except InputError:
            raise
        except (ValueError, IndexError):
            raise source.error(f"not a valid line of a Pajek {section} section", line) from None
    table = np.array(edges).reshape(-1, 3)
    ends = table[:, :2].astype(int) - 1
    if ((ends < 0) | (ends >= len(names))).any():
        raise source.error(f"an edge names a vertex outside 1 to {len(names)}")
    graph = graph_from_edges(
        np.arange(1, len(names) + 1), ends[:, 0], ends[:, 1], table[:, 2] if weighted else None
    )
    _prefer_names(graph, names)
    return graph


def _pajek_name(text: str) -> str:
    return text[1:].partition('"')[0] if text.startswith('"') else text.partition(" ")[0]


def _matrix_market(source: Source, weighted: bool) -> Graph:
    from scipy.io import mminfo, mmread

    data = source.text.lstrip().encode() + b"\n"
    with source.parsing():
        rows, columns, entries, *_ = mminfo(io.BytesIO(data))
        source.limit(max(rows, columns), MAX_NODES, "nodes")
        source.limit(entries, MAX_CELLS, "entries")
        matrix = mmread(io.BytesIO(data), spmatrix=False)
    return graph_from_matrix(matrix, np.arange(1, rows + 1), weighted)


def _numpy(source: Source, weighted: bool) -> Graph:
    arrays = source.arrays()
    if {"format", "shape"} <= set(arrays):
        with source.parsing():
            source.limit(int(arrays["shape"].max()), MAX_NODES, "nodes")
            matrix = sparse.load_npz(io.BytesIO(source.data))
            if hasattr(matrix, "check_format"):
                matrix.check_format()  # indices out of range would crash scipy later
    elif len(arrays) == 1:
        (matrix,) = arrays.values()
    else:
        raise source.error("expected one array, or a sparse matrix from scipy.sparse.save_npz")
    return graph_from_matrix(matrix, None, weighted)
