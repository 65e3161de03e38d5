"""Preprocessing: turning a table into rows whose Euclidean distances mean something."""

from scipy import sparse

from matr._auto.prepare import cosine_or_sparse, distances
from matr._auto.prepare.cosine_or_sparse import CosineOrSparse
from matr._auto.prepare.distances import Distances
from matr._auto.prepare.mixed_columns import Columns
from matr._auto.prepare.number_scaler import Scaling
from matr._auto.prepare.preparation import Preparation
from matr._ensemble.sample import MAX_COLUMNS
from matr.io.tables.kinds import MAX_NARROW_COLUMNS, Kind
from matr.io.tables.points import Points

__all__ = ["METRICS", "Preparation", "Scaling", "prepare"]
METRICS = ("auto", "euclidean", "cosine", "precomputed")


def prepare(points: Points, metric: str, scaling: Scaling, seed: int) -> tuple[Points, Preparation]:
    """Return the table, whose numeric codes may now be categories, and a preparation that is fitted to it."""
    is_chosen, reason = metric == "auto", ""
    may_have_codes = metric in ("auto", "euclidean") and not (is_chosen and distances.are_distances(points.X))
    if may_have_codes and len(points.columns) <= MAX_NARROW_COLUMNS:
        points = _with_codes_as_categories(points, scaling)
    if is_chosen:
        metric, reason = _suggested_metric(points, scaling, seed)
    if metric != "euclidean" and not points.columns:
        raise ValueError(f"the {metric} metric needs numbers, and the table has only categories")

    preparation: Preparation
    if metric == "precomputed":
        preparation = Distances(points, seed)
    elif metric == "cosine" or (sparse.issparse(points.X) and points.X.shape[1] > MAX_COLUMNS):
        preparation = CosineOrSparse(points.one_copy(), metric, scaling is not Scaling.NONE, seed)
    else:
        are_all_flags = all(column.kind is Kind.FLAG for column in points.number_columns)
        if len(points.columns) > MAX_NARROW_COLUMNS and are_all_flags:
            points = _with_codes_as_categories(points, scaling)
        preparation = Columns(points, scaling, seed)
    if is_chosen:
        preparation.notes.insert(0, f"chose the {metric} metric{reason}")
    return points, preparation


def _with_codes_as_categories(points: Points, scaling: Scaling) -> Points:
    """Treat numbers that stand for yes and no, or for a category, as categories.

    Without scaling to the range, this applies only to the columns whose kind the user declared.
    """
    indices = [
        index
        for index, column in enumerate(points.number_columns)
        if column.kind in (Kind.FLAG, Kind.CATEGORY) and (scaling is Scaling.RANGE or column.is_declared)
    ]
    return points.with_categories(indices)


def _suggested_metric(points: Points, scaling: Scaling, seed: int) -> tuple[str, str]:
    # The table's own units, and the paper's method, imply Euclidean distance.
    if scaling is Scaling.RANGE and points.columns:
        if distances.are_distances(points.X):
            return "precomputed", ", as the table is symmetric with zeros on its diagonal"
        if reason := cosine_or_sparse.reason_for_cosine(points.X, seed):
            return "cosine", f", as {reason}"
    return "euclidean", ""
