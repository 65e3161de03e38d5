"""NumPy's npy and npz, and the npz of scipy.sparse.save_npz. Nothing is unpickled."""

import io
import math
import zipfile
from pathlib import Path
from typing import IO

import numpy as np
from scipy import sparse

from matr._matrices import Array, Matrix
from matr.io._source import MAX_BYTES, MAX_CELLS, MAX_NODES, Source
from matr.io.graphs.graph import Graph, GraphOptions
from matr.io.graphs.matrix import graph_from_matrix
from matr.io.tables.columns import Choice
from matr.io.tables.points import Points, points_from_matrix


def read_graph(source: Source, options: GraphOptions) -> Graph:
    return graph_from_matrix(_matrix(source), None, options)


def read_points(source: Source, choice: Choice) -> Points:
    return points_from_matrix(_matrix(source), choice, first=1)


def _matrix(source: Source) -> Matrix:
    with source.parsing():
        if source.format == "npy":
            return _array(source, io.BytesIO(source.data))
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            arrays = {Path(name).stem: _array(source, archive.open(name)) for name in archive.namelist()}
        if len(arrays) == 1:
            return arrays.popitem()[1]
        if not {"format", "shape"} <= set(arrays):
            raise source.error("expected one array, or a sparse matrix from scipy.sparse.save_npz")
        source.limit(int(arrays["shape"].max()), MAX_NODES, "rows or columns")
        arrays.clear()
        matrix = sparse.load_npz(io.BytesIO(source.data))
        if hasattr(matrix, "check_format"):
            matrix.check_format()  # indices out of range would crash scipy later
        return matrix


def _array(source: Source, file: IO[bytes]) -> Array:
    is_old = np.lib.format.read_magic(file) == (1, 0)
    read_header = np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(file)
    source.limit(math.prod(shape), MAX_CELLS, "values")
    source.limit(math.prod(shape) * dtype.itemsize, MAX_BYTES, "bytes")
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)
