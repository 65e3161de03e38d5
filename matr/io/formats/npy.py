"""Read NumPy's npy and npz files, including sparse matrices stored in parts. Nothing is unpickled."""

import io
import math
import zipfile
from pathlib import Path
from typing import IO

import numpy as np
from scipy import sparse

from matr._utils.matrices import Array, Matrix
from matr.io._source import MAX_BYTES, MAX_CELLS, MAX_NODES, Source
from matr.io.graphs.arrays import graph_from_array
from matr.io.graphs.graph import Graph, GraphOptions
from matr.io.graphs.variables import EDGE_INDEX_NAME, graph_from_variables
from matr.io.tables.assemble import points_from_matrix
from matr.io.tables.columns import ColumnOptions
from matr.io.tables.points import Points

# The names of the arrays in which a sparse matrix may be stored, after any prefix such as "adj_".
SPARSE_PARTS = (
    "format",
    "shape",
    "data",
    "indices",
    "indptr",
    "row",
    "col",
    "coords",
    "offsets",
    "_is_array",
)


def read_graph(source: Source, options: GraphOptions) -> Graph:
    arrays = _arrays(source)
    if len(arrays) == 1 and not any(map(EDGE_INDEX_NAME.fullmatch, arrays)):
        return graph_from_array(arrays.popitem()[1], options)
    return graph_from_variables(source, arrays, options)


def read_points(source: Source, options: ColumnOptions) -> Points:
    arrays = _arrays(source)
    if len(arrays) > 1 and "" not in arrays:
        raise source.error("expected one array, or a sparse matrix from scipy.sparse.save_npz")
    return points_from_matrix(arrays.get("", next(iter(arrays.values()))), options, start=1)


def _arrays(source: Source) -> dict[str, Matrix]:
    """Return the file's arrays by name, with sparse matrices assembled and None for an array of objects."""
    with source.parsing():
        if source.format == "npy":
            arrays: dict[str, Matrix] = {"": _array(source, io.BytesIO(source.data))}
        else:
            with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
                arrays = {Path(name).stem: _array(source, archive.open(name)) for name in archive.namelist()}
        if all(values is None for values in arrays.values()):
            raise source.error("it holds no numbers; Python objects are never unpickled")
        for prefix in [name.removesuffix("shape") for name in arrays if name.endswith("shape")]:
            if (matrix := _sparse(source, arrays, prefix)) is not None:
                arrays[prefix.rstrip("_.")] = matrix
        return arrays


def _sparse(source: Source, arrays: dict[str, Matrix], prefix: str) -> Matrix | None:
    """Return the sparse matrix whose parts' names start with `prefix`, or None, and remove those parts."""
    if not any(prefix + part in arrays for part in ("format", "indptr", "row")):
        return None
    parts = {part: arrays.pop(prefix + part) for part in SPARSE_PARTS if prefix + part in arrays}
    source.check_limit(int(parts["shape"].max()), MAX_NODES, "rows or columns")
    shape = tuple(parts["shape"].ravel())
    if "format" in parts and not prefix:
        matrix = sparse.load_npz(io.BytesIO(source.data))
    elif "indptr" in parts:
        data = parts.get("data", np.ones(len(parts["indices"])))
        matrix = sparse.csr_array((data, parts["indices"], parts["indptr"]), shape)
    else:
        data = parts.get("data", np.ones(len(parts["row"])))
        matrix = sparse.coo_array((data, (parts["row"], parts["col"])), shape)
    if hasattr(matrix, "check_format"):
        matrix.check_format()  # indices out of range would crash scipy later
    return matrix


def _array(source: Source, file: IO[bytes]) -> Array | None:
    """Return one array after checking its declared size, or None if it holds Python objects."""
    is_old = np.lib.format.read_magic(file) == (1, 0)
    read_header = np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(file)
    source.check_limit(math.prod(shape), MAX_CELLS, "values")
    source.check_limit(math.prod(shape) * dtype.itemsize, MAX_BYTES, "bytes")
    file.seek(0)
    return None if dtype.hasobject else np.lib.format.read_array(file, allow_pickle=False)
