"""Read Matrix Market files, through scipy."""

import io
import re
from dataclasses import replace

import numpy as np

from matr._utils.matrices import Matrix
from matr.io._source import MAX_CELLS, MAX_NODES, Source
from matr.io.graphs.graph import Graph, GraphOptions
from matr.io.graphs.matrix import graph_from_matrix
from matr.io.tables.assemble import points_from_matrix
from matr.io.tables.columns import ColumnOptions
from matr.io.tables.points import Points


def read_graph(source: Source, options: GraphOptions) -> Graph:
    matrix = _matrix(source)
    rows, columns = matrix.shape
    if rows != columns and options.bipartite is None:
        source.notes.append("read the rows and the columns as two kinds of node")
        options = replace(options, bipartite=True)
    return graph_from_matrix(matrix, np.arange(1, rows + 1), options, np.arange(1, columns + 1))


def read_points(source: Source, options: ColumnOptions) -> Points:
    return points_from_matrix(_matrix(source), options, start=1)


def _matrix(source: Source) -> Matrix:
    from scipy.io import mminfo, mmread  # slow to import

    banner = re.compile(r"\A\s*%+ ?MatrixMarket", re.I)  # some collections write it with one %
    text, source.text = (
        re.sub(r"D(?=[-+]?\d)", "e", banner.sub("%%MatrixMarket", source.text), flags=re.I),
        "",
    )
    # scipy would read the digits at the start of such a value, and drop the rest.
    if invalid := re.search(r"^(?![ \t]*%)[-+.\de \t]*+(?!inf|nan)\S", text, re.M | re.I):
        raise source.error("a value is not a number", text.count("\n", 0, invalid.start()) + 1)
    data = text.encode() + b"\n"
    with source.parsing():
        rows, columns, entries, *_ = mminfo(io.BytesIO(data))
        source.check_limit(max(rows, columns), MAX_NODES, "rows or columns")
        source.check_limit(entries, MAX_CELLS, "entries")
        return mmread(io.BytesIO(data), spmatrix=False)
