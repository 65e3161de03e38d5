"""A table turned into rows whose straight-line distances mean something. docs/tables.md has the rules."""

from scipy import sparse

from matr._auto.prepare import directions, distances
from matr._auto.prepare.base import Preparation
from matr._auto.prepare.columns import Columns, Scaling
from matr._auto.prepare.directions import Directions
from matr._auto.prepare.distances import Distances
from matr._auto.table import MAX_COLUMNS
from matr.io.tables.points import Points

__all__ = ["METRICS", "Preparation", "Scaling", "prepare"]
METRICS = ("auto", "euclidean", "cosine", "precomputed")


def prepare(points: Points, metric: str, scaling: Scaling, seed: int) -> Preparation:
    is_chosen, reason = metric == "auto", ""
    if is_chosen:
        metric, reason = _suggested_metric(points, scaling, seed)
    if metric != "euclidean" and not points.columns:
        raise ValueError(f"the {metric} metric needs numbers, and the table has only categories")

    preparation: Preparation
    if metric == "precomputed":
        preparation = Distances(points, seed)
    elif metric == "cosine" or (sparse.issparse(points.X) and points.X.shape[1] > MAX_COLUMNS):
        preparation = Directions(points, metric, scaling is not Scaling.NONE, seed)
    else:
        preparation = Columns(points, scaling, seed)
    if is_chosen:
        preparation.notes.insert(0, f"chose the {metric} metric{reason}")
    return preparation


def _suggested_metric(points: Points, scaling: Scaling, seed: int) -> tuple[str, str]:
    # Whoever asks for their own units, or for the paper's method, means straight lines.
    if scaling is Scaling.RANGE and points.columns:
        if distances.are_distances(points.X):
            return "precomputed", ", as the table is symmetric with zeros on its diagonal"
        if reason := directions.reason_for_cosine(points.X, seed):
            return "cosine", f", as {reason}"
    return "euclidean", ""
