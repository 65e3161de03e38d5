"""The parts of an AnnData that are clustered. It is recognised by its attributes, and never imported."""

from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from matr._utils.matrices import Array, Matrix, dense
from matr._utils.samples import subsample

AnnData: TypeAlias = Any

MAX_UNREDUCED_COLUMNS = 50  # up to here, scanpy seeks neighbours in X itself
SAMPLE_EDGES = 10_000
# Coordinates fit a graph if this share of its edges are shorter than half of all distances.
MIN_SHORT_EDGES = 0.9


def is_anndata(value: object) -> bool:
    return hasattr(value, "obs_names")


def matrix_of(data: AnnData) -> Matrix:
    """Return X, in memory."""
    X = data.X
    if X is None:
        raise ValueError("this AnnData has no X to cluster")
    if sparse.issparse(X) or isinstance(X, np.ndarray):
        return X
    return X.to_memory() if hasattr(X, "to_memory") else X[:]


def coordinates_of(data: AnnData) -> Array | None:
    """Return the coordinates from which the neighbour graph was built, if the AnnData has them."""
    if "connectivities" not in data.obsp:
        return None
    settings = data.uns.get("neighbors", {}).get("params", {})
    found = [data.obsm[key] for key in (settings.get("use_rep"), "X_pca") if key in data.obsm]
    if data.X is not None and data.X.shape[1] <= MAX_UNREDUCED_COLUMNS:
        found.append(matrix_of(data))
    for matrix in found:
        points = dense(matrix)[:, : settings.get("n_pcs") or None].astype(np.float64)
        if settings.get("metric") == "cosine":
            points /= np.linalg.norm(points, axis=1, keepdims=True).clip(min=1e-300)
        if _are_neighbors_near(data.obsp["connectivities"], points):
            return points
    return None


def _are_neighbors_near(adjacency: Matrix, points: Array) -> bool:
    """Tell whether the graph joins near points. One that was built otherwise, as across batches, does not."""
    edges = np.transpose(adjacency.nonzero())
    if not (edges.size and points.size and np.isfinite(points).all()):
        return False
    first, second = points[subsample(edges, SAMPLE_EDGES).T]
    lengths = np.linalg.norm(first - second, axis=1)
    unrelated = np.linalg.norm(first - np.random.default_rng(0).permutation(second), axis=1)
    return bool(np.mean(lengths < np.median(unrelated)) >= MIN_SHORT_EDGES)
