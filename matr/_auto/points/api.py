"""`cluster_points`: check and prepare a table, run the chosen method, and build the result."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Literal

import numpy as np
from scipy import sparse
from scipy.spatial.distance import squareform
from sklearn.utils import check_random_state

from matr._auto.consensus.choose import solution_of
from matr._auto.describe.column_uses import column_table
from matr._auto.describe.table_clusters import TableDescriber
from matr._auto.min_size import Linkage, check_min_size, with_min_size
from matr._auto.notes import NO_CLUSTERS, at_end_of_grid, collected_warnings
from matr._auto.points import default
from matr._auto.points.dominant_columns import follow_a_column, follow_missing_values
from matr._auto.points.predictor import NearestRow, Predictor
from matr._auto.points.subjects import may_be_subjects, one_row_per_subject
from matr._auto.prepare import METRICS, Preparation, Scaling, prepare
from matr._auto.result import Clustering, build_clustering
from matr._auto.solution import Request, Solution
from matr._ensemble.sample import Projection, nearest_rows
from matr._utils.matrices import Array, Seed, check_n_clusters_options
from matr._utils.neighbors import Neighborhoods
from matr._utils.samples import n_copies, shuffled_rows
from matr._utils.text import counted
from matr.clusterers import GaussianSpectral, bandwidth_grid
from matr.clusterers._gaussian import MAX_EXACT_ROWS
from matr.io._objects import as_points
from matr.io.tables.columns import ColumnOptions, checked_types
from matr.io.tables.missing import checked_missing_codes
from matr.io.tables.points import Points
from matr.tune import MATR

METHODS = ("auto", "gaussian")


def cluster_points(
    X: object,
    n_clusters: int | None = None,
    *,
    method: Literal["auto", "gaussian"] = "auto",
    metric: Literal["auto", "euclidean", "cosine", "precomputed"] = "auto",
    columns: list[str] | None = None,
    types: Mapping[str, str] | None = None,
    missing: Iterable[str | float] | None = None,
    max_clusters: int | None = None,
    min_cluster_size: int | None = None,
    rescale: bool = True,
    random_state: Seed = 0,
    verbose: bool = False,
) -> Clustering:
    """Cluster the rows of a table, and choose the number of clusters unless it is given.

    The default method scales the columns, tests whether there are clusters at all, and runs an ensemble of
    clusterers. It returns the partition that agrees best with the ensemble, by the trace criterion. It is our
    extension of the paper's method.

    Parameters
    ----------
    X : array, sparse matrix, table or AnnData
        The data, which is not modified. A table is from pandas, polars, pyarrow or `matr.io.read_points`.
        Each column gets a kind, which decides how it is used; identifiers, dates and text are left out,
        and ``columns_`` says which. A missing number is estimated from the row's other values. A row with
        under half of the usual number of values gets cluster -1, unless the others follow from them.
    n_clusters : int, optional
        The number of clusters. By default it is chosen.
    method : {"auto", "gaussian"}, default="auto"
        The default method, or the paper's spectral clustering with a Gaussian kernel, which needs
        `n_clusters`.
    metric : {"auto", "euclidean", "cosine", "precomputed"}, default="auto"
        How rows are compared. "auto" takes the cosine for embeddings and for counts of words or genes, and
        ``notes_`` says what it chose. "precomputed" takes X for a matrix of distances.
    columns : list of str, optional
        The only columns to use; none of them is then left out.
    types : dict, optional
        The kinds of some columns, by name, in place of those that are detected: "measurement", "count",
        "ordinal", "flag", "category", "identifier", "date", "coordinate" or "text".
    missing : list of str or float, optional
        Codes for a missing value, such as ``[99, "refused"]``. If this is given, even as an empty list,
        no other number is taken for a code.
    max_clusters : int, optional
        An upper limit for the chosen number of clusters. By default there is none.
    min_cluster_size : int, optional
        A cluster with fewer rows joins its nearest. With `n_clusters`, an error is raised unless both hold.
    rescale : bool, default=True
        Whether to put the columns on one scale, after logarithms of skewed amounts and counts.
        Turn it off if they share a unit that matters.
    random_state : int or RandomState, default=0
        Seeds every random step.
    verbose : bool, default=False
        Whether to show progress bars.

    Returns
    -------
    Clustering
        The labels, with their confidence, the other stable levels and any warnings.

    See Also
    --------
    cluster_graph : The same for the nodes of a network.

    References
    ----------
    Fan, X., Yue, Y., Sarkar, P. and Wang, Y. X. R. (2019). `A unified framework for tuning hyperparameters
    in clustering problems <https://arxiv.org/abs/1910.08018>`__.

    Traag, V. A., Waltman, L. and van Eck, N. J. (2019). From Louvain to Leiden: guaranteeing well-connected
    communities. Scientific Reports 9, 5233.

    Examples
    --------
    >>> from matr import cluster_points
    >>> from sklearn.datasets import make_moons
    >>> cluster_points(make_moons(400, noise=0.06, random_state=0)[0]).n_clusters_
    2
    """
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if method == "gaussian" and n_clusters is None:
        raise ValueError("the gaussian method needs the number of clusters (-k)")
    if metric not in METRICS:
        raise ValueError(f"metric must be one of {', '.join(METRICS)}, not {metric!r}")
    table = _as_table(X, columns, types, missing, metric)
    seed = check_random_state(random_state).randint(2**31 - 1)
    scaling = Scaling.NONE
    if rescale:
        scaling = Scaling.RANGE if method == "auto" else Scaling.STANDARD
    with collected_warnings() as warnings:
        points, preparation = prepare(table, metric, scaling, seed)
        used, prepared = preparation.apply(points)
        check_min_size(min_cluster_size, n_clusters, len(prepared), "row")
        needs_distances = min_cluster_size is not None or bool(points.subjects)
        rows = preparation.coordinates(prepared) if needs_distances else prepared
        subjects = one_row_per_subject(points, used, rows, n_clusters, seed) if len(prepared) > 1 else None
        points = replace(points, subjects={}) if subjects is None else points

        def cluster(request: Request) -> Solution:
            if subjects is None:
                return _cluster(prepared, preparation, method, request)
            solution = _cluster(prepared[subjects.rows], preparation, method, request)
            solution.assign = NearestRow(preparation, Projection(), rows[subjects.rows], solution.labels)
            solution.warnings.append(subjects.warning)
            return solution.take(nearest_rows(rows[subjects.rows], rows, verbose))

        request = Request(n_clusters, max_clusters, seed, verbose)
        solution, unmerged = with_min_size(cluster, request, min_cluster_size, Linkage.by_distance(rows))

    solution.params = {"method": method, **solution.params}
    warnings[:0] = preparation.warnings
    if solution.origin == "chosen" and not solution.labels.any():
        warnings.append(NO_CLUSTERS)
    if not used.all():
        warnings.append(f"cluster -1 holds {counted((~used).sum(), 'row')} {preparation.why_unusable}")
    if preparation.metric == "euclidean" and not sparse.issparse(points.X) and solution.labels.any():
        solution.warnings += follow_a_column(points, preparation, used, solution.labels)
        solution.warnings += follow_missing_values(points, preparation, used, solution.labels)
    if solution.origin == "chosen" and subjects is None:
        solution.warnings += may_be_subjects(points, used, solution.labels)

    solution = solution.numbered_by_size()
    return build_clustering(
        solution,
        points,
        used,
        TableDescriber(points, preparation, used, prepared, seed),
        preparation.notes,
        warnings,
        column_table(points, preparation),
        _predictor(table, points, preparation, solution, unmerged),
    )


def _cluster(prepared: Array, preparation: Preparation, method: str, request: Request) -> Solution:
    rows, first, distinct_row, counts = _distinct(prepared, request.n_clusters, request.max_clusters)
    if method == "gaussian":
        rows = preparation.coordinates(rows)
        solution = _by_gaussian_kernel(rows[distinct_row], request)
        return replace(solution, assign=NearestRow(preparation, Projection(), rows, solution.labels[first]))
    return default.cluster(rows, counts // n_copies(counts), preparation, request).take(distinct_row)


def _by_gaussian_kernel(rows: Array, request: Request) -> Solution:
    """The paper's method: spectral clustering with a Gaussian kernel, whose bandwidth MATR chooses."""
    search = MATR(GaussianSpectral(), {"bandwidth": bandwidth_grid(rows)}, n_clusters=request.n_clusters)
    among = shuffled_rows(rows, request.seed, with_duplicates=True)[:MAX_EXACT_ROWS]  # for speed
    neighborhoods = Neighborhoods(rows, among=among if len(rows) > MAX_EXACT_ROWS else None)
    solution = solution_of(request.fit(search, rows), neighborhoods.graph())
    solution.warnings += at_end_of_grid(solution.results, "bandwidth")
    if len(rows) > MAX_EXACT_ROWS:
        solution.notes.append("approximated the kernel from a sample of the rows, by Nyström's method")
    return solution


def _predictor(
    table: Points, points: Points, preparation: Preparation, solution: Solution, unmerged: Array
) -> Predictor:
    """`table` is as it was read, and `points` as it was prepared, with some numeric columns as categories."""
    assert solution.assign is not None  # every method for tables sets it
    # `assign` knows the clusters by the numbers that they had before they were merged and sorted by size.
    numbering = np.full(unmerged.max() + 1, -1)
    numbering[unmerged] = solution.labels
    return Predictor(
        table.columns,
        table.has_names,
        preparation,
        solution.assign,
        numbering,
        points.columns,
        table.declared_missing,
        table.missing_codes,
    )


def _as_table(
    X: object,
    columns: list[str] | None,
    types: Mapping[str, str] | None,
    missing: Iterable[str | float] | None,
    metric: str,
) -> Points:
    if isinstance(columns, str):
        raise ValueError(f"columns must be a list of names, such as [{columns!r}]")
    if metric == "precomputed" and isinstance(X, np.ndarray) and X.ndim == 1:
        X = squareform(X)  # as scipy's pdist gives them
    if metric == "precomputed" and missing is None and not isinstance(X, Points):
        missing = []
    chosen = None if columns is None else list(map(str, columns))
    points = as_points(
        X, ColumnOptions(chosen, types=checked_types(types), missing=checked_missing_codes(missing))
    )
    if len(points.ids) < 2:
        raise ValueError(f"the table has {counted(len(points.ids), 'usable row')}, so nothing to cluster")
    return points


def _distinct(prepared: Array, n_clusters: int | None, max_clusters: int | None) -> tuple[Array, ...]:
    """Return the distinct rows with numpy's index, inverse and counts, or refuse a table with too few."""
    if len(prepared) < 2:
        raise ValueError(f"the table has {counted(len(prepared), 'usable row')}, so nothing to cluster")
    if not np.ptp(prepared, axis=0).any():
        raise ValueError(f"all {len(prepared):,} rows are identical, so there is nothing to cluster")
    found = np.unique(prepared, axis=0, return_index=True, return_inverse=True, return_counts=True)
    distinct = len(found[0])
    if n_clusters is not None and n_clusters > distinct:
        raise ValueError(
            f"{n_clusters} clusters were asked for, but there are only {distinct:,} distinct rows"
        )
    check_n_clusters_options(n_clusters, max_clusters, distinct)
    return found
