"""Read MATLAB's .mat files up to version 7, through scipy."""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from matr._utils.matrices import Matrix
from matr.io._source import MAX_BYTES, MAX_CELLS, MAX_NODES, Source
from matr.io.graphs.graph import Graph, GraphOptions
from matr.io.graphs.variables import graph_from_variables

HEADER_BYTES = 128
# The codes for the types of a data element. The plain types are numbers and characters.
MATRIX, COMPRESSED, PLAIN_TYPES = 14, 15, {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
BLOCK_BYTES = 1 << 14  # decompressed at a time; zlib expands a block about a thousandfold at most


def read_graph(source: Source, options: GraphOptions) -> Graph:
    from scipy.io import loadmat, whosmat  # slow to import

    if source.data.startswith(b"MATLAB 7"):  # an HDF5 file; versions 5 to 7 all start with "MATLAB 5.0"
        raise source.error("MATLAB's version 7.3 is not read; save it again with save('network.mat', '-v7')")
    with source.parsing():
        _check_elements(source)
        for _, shape, matlab_class in whosmat(io.BytesIO(source.data)):
            if matlab_class not in ("sparse", "logical"):  # a logical matrix may be sparse too
                source.check_limit(math.prod(shape), MAX_CELLS, "values")
        content = loadmat(io.BytesIO(source.data), spmatrix=False)
        variables = {
            name: values
            for key in content
            if not key.startswith("__")
            for name, values in _flattened(key, content[key])
        }
        for matrix in filter(sparse.issparse, variables.values()):
            source.check_limit(max(matrix.shape), MAX_NODES, "rows or columns")
            sparse.csc_array(matrix).check_format()  # indices out of range would crash scipy later
    return graph_from_variables(source, variables, options)


def _check_elements(source: Source) -> None:
    """Raise an error if the file decompresses to too many bytes, or has an element of an unknown type.

    scipy would decompress a variable of any size, and crashes on an unknown type.
    """
    data, offset, size = source.data, HEADER_BYTES, 0
    # Each element starts with a tag of its type and its length. The header's end gives the byte order.
    tag = struct.Struct("<II" if data[HEADER_BYTES - 2 : HEADER_BYTES] == b"IM" else ">II")
    while data.startswith(b"MATLAB") and offset + tag.size <= len(data):
        data_type, length = tag.unpack_from(data, offset)
        offset += tag.size
        if data_type == COMPRESSED:  # zlib's checksum detects damage inside it
            unpacker, end = zlib.decompressobj(), min(offset + length, len(data))
            for block in range(offset, end, BLOCK_BYTES):
                size += len(unpacker.decompress(data[block : min(block + BLOCK_BYTES, end)]))
                source.check_limit(size, MAX_BYTES, "bytes when unpacked")
            offset = end
        elif data_type != MATRIX:  # a matrix's own elements follow its tag, and are checked next
            if data_type & 0xFFFF not in PLAIN_TYPES:
                raise ValueError(f"the element at byte {offset - tag.size:,} has an unknown type")
            # A small element is stored inside its tag. Others are padded to a multiple of 8 bytes.
            offset += 0 if data_type >> 16 else math.ceil(length / 8) * 8


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Matrix]]:
    """Yield the name and value of each array in a variable, with None for a value that cannot be used.

    A struct's fields are named NAME.FIELD, and a cell array's matrices NAME{1}, NAME{2} and so on. A cell
    array of strings becomes one array.
    """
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
        for i, cell in enumerate(value.flat, 1):
            yield from _flattened(f"{name}{{{i}}}", cell)
