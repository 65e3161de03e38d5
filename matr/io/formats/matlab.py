"""MATLAB's .mat files up to version 7, through scipy."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from matr._matrices import Matrix
from matr.io._source import MAX_BYTES, MAX_CELLS, MAX_NODES, Source
from matr.io.graphs.graph import Graph, GraphOptions
from matr.io.graphs.variables import graph_from_variables

HEADER_BYTES = 128
MATRIX, COMPRESSED, PLAIN = 14, 15, {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}  # types of data element
BLOCK = 1 << 14  # bytes, which unpack to at most a thousand times as many


def read_graph(source: Source, options: GraphOptions) -> Graph:
    from scipy.io import loadmat, whosmat  # slow to import

    if source.data.startswith(b"MATLAB 7"):  # HDF5; the earlier versions all say 5.0
        raise source.error("MATLAB's version 7.3 is not read; save it again with save('network.mat', '-v7')")
    with source.parsing():
        _check_elements(source)
        for _, shape, kind in whosmat(io.BytesIO(source.data)):
            source.limit(0 if kind in ("sparse", "logical") else math.prod(shape), MAX_CELLS, "values")
        content = loadmat(io.BytesIO(source.data), spmatrix=False)
        variables = {
            name: values
            for key in content
            if not key.startswith("__")
            for name, values in _flattened(key, content[key])
        }
        for matrix in filter(sparse.issparse, variables.values()):
            source.limit(max(matrix.shape), MAX_NODES, "rows or columns")
            sparse.csc_array(matrix).check_format()  # indices out of range would crash scipy later
    return graph_from_variables(source, variables, options)


def _check_elements(source: Source) -> None:
    """scipy would unpack a variable of any size, and crashes on an element of an unknown type."""
    data, at, size = source.data, HEADER_BYTES, 0
    tag = struct.Struct("<II" if data[HEADER_BYTES - 2 : HEADER_BYTES] == b"IM" else ">II")
    while data.startswith(b"MATLAB") and at + tag.size <= len(data):
        kind, length = tag.unpack_from(data, at)
        at += tag.size
        if kind == COMPRESSED:  # its checksum shows any damage
            unpacker, end = zlib.decompressobj(), min(at + length, len(data))
            for block in range(at, end, BLOCK):
                size += len(unpacker.decompress(data[block : min(block + BLOCK, end)]))
                source.limit(size, MAX_BYTES, "bytes when unpacked")
            at = end
        elif kind != MATRIX:  # whose elements follow it
            if kind & 0xFFFF not in PLAIN:
                raise ValueError(f"the element at byte {at - tag.size:,} has an unknown type")
            at += 0 if kind >> 16 else -(-length // 8) * 8  # up to four bytes lie in the tag itself


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Matrix]]:
    """A struct's fields as NAME.FIELD, a cell array's matrices as NAME{1}, and its strings as one array."""
    if sparse.issparse(value):
        yield name, value
    elif type(value) is not np.ndarray:  # a function, an object or an empty struct
        yield name, None
    elif value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _flattened(f"{name}.{field}", value[field].item())
    elif value.dtype.kind != "O":
        yield name, np.char.rstrip(value) if value.dtype.kind == "U" else value  # rows are padded
    elif all(isinstance(cell, np.ndarray) and cell.size <= 1 for cell in value.flat):
        yield name, np.array([str(cell.item()) if cell.size else "" for cell in value.flat])
    else:
        for at, cell in enumerate(value.flat, 1):
            yield from _flattened(f"{name}{{{at}}}", cell)
