"""Read AnnData's h5ad files, through anndata. Only the parts that are needed are loaded."""

import io
import warnings
from types import SimpleNamespace
from typing import Any

import pandas as pd

from matr._utils.anndata import MAX_UNREDUCED_COLUMNS
from matr.io._objects import as_graph, as_points
from matr.io._source import MAX_CELLS, MAX_NODES, Source
from matr.io.graphs.graph import Graph, GraphOptions
from matr.io.tables.columns import ColumnOptions
from matr.io.tables.points import Points


def read_graph(source: Source, options: GraphOptions) -> Graph:
    return as_graph(_read(source, as_network=True), options)


def read_points(source: Source, options: ColumnOptions) -> Points:
    return as_points(_read(source, as_network=False), options)


def _read(source: Source, as_network: bool) -> SimpleNamespace:
    """Return a stand-in for an AnnData object, with X or else with the graph and its coordinates."""
    read = source.import_extra("anndata.io", "anndata").read_elem
    h5py = source.import_extra("h5py", "anndata")
    with (
        source.parsing(),
        warnings.catch_warnings(action="ignore"),
        h5py.File(io.BytesIO(source.data)) as file,
    ):

        def matrices(group: str, *names: object) -> dict[object, Any]:
            found = {name: file[f"{group}/{name}"] for name in names if f"{group}/{name}" in file}
            for matrix in found.values():
                _check_size(source, matrix)
            return {name: read(matrix) for name, matrix in found.items()}

        if "obs" not in file or "var" not in file:
            raise source.error("this HDF5 file is not an AnnData file, as it lacks obs or var")
        obs, var = (_annotations(read(file[name])) for name in ("obs", "var"))
        data = SimpleNamespace(X=None, obs=obs, var=var, obs_names=obs.index, var_names=var.index)
        if not as_network or len(var) <= MAX_UNREDUCED_COLUMNS:
            data.X = matrices("", "X").get("X")
        if as_network:
            settings = read(file["uns/neighbors/params"]) if "uns/neighbors/params" in file else {}
            data.uns = {"neighbors": {"params": settings}}
            data.obsp = matrices("obsp", "connectivities")
            data.obsm = matrices("obsm", settings.get("use_rep"), "X_pca")
        return data


def _annotations(table: Any) -> pd.DataFrame:
    """Return `obs` or `var` as a DataFrame. Before version 0.7, anndata stored them as record arrays."""
    return table if isinstance(table, pd.DataFrame) else pd.DataFrame(table).set_index(table.dtype.names[0])


def _check_size(source: Source, matrix: Any) -> None:
    is_dense = hasattr(matrix, "size")
    source.check_limit(matrix.size if is_dense else len(matrix.get("data", ())), MAX_CELLS, "values")
    shape = matrix.shape if is_dense else matrix.attrs.get("shape", [0])
    source.check_limit(max(shape), MAX_NODES, "rows or columns")
