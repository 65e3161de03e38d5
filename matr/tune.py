"""MATR (Algorithm 1): choose hyperparameters when the number of clusters is known."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Literal, Self, TypedDict

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.base import BaseEstimator, ClusterMixin, MetaEstimatorMixin
from sklearn.exceptions import FitFailedWarning
from sklearn.pipeline import Pipeline
from sklearn.utils import Tags, check_random_state
from sklearn.utils.validation import validate_data
from tqdm import tqdm

from matr._candidates import (
    Clusterer,
    Fit,
    Grid,
    Params,
    configure,
    expand_grid,
    final_step,
    fit_all,
    progress,
    size_parameter,
    takes_square_matrix,
)
from matr._consensus import Links, as_partition, neighborhood_size, overlaps
from matr._matrices import Array, Matrix, Seed, check_n_clusters, check_symmetric
from matr.criterion import trace_score
from matr.similarity import Similarity, SimilarityName, build_similarity, is_named


class Row(TypedDict):
    """One candidate in `results_`."""

    score: float
    n_clusters: int
    n_noise: int
    status: str


class MATR(MetaEstimatorMixin, ClusterMixin, BaseEstimator):
    """Fit a clusterer at each setting of a grid, and keep the clustering with the largest trace.

    The trace tends to grow with the number of clusters, so only candidates of one size compete:
    those with the wanted number of clusters and no noise. If there is none, a warning says so and
    the candidates nearest to that number compete, their noise points scored as one more cluster.
    Ties go to the first candidate. To choose the number of clusters, use `MATRCV` or
    ``similarity="consensus"``.

    Parameters
    ----------
    estimator : clusterer
        Anything with ``fit_predict`` that scikit-learn can clone, a ``Pipeline`` included.
    param_grid : dict or list of dicts
        As for ``GridSearchCV``. The key ``"estimator"`` lists other estimators to try.
    similarity : str, matrix or callable, default="auto"
        ``"adjacency"`` is X itself, ``"sqeuclidean"`` minus the squared distances between its rows,
        ``"two_hop"`` A² without its diagonal, ``"modularity"`` A less the edges that the degrees
        predict, and ``"neighbors"`` minus the Laplacian of the rows' nearest-neighbour graph. A
        callable maps X to a matrix. ``"auto"`` is the first of these for an estimator that takes a
        square matrix, the second for one that takes rows, and the third for soft memberships.

        ``"consensus"`` is our extension, without the paper's guarantees. The similarity is the mean
        of the candidates' own clustering matrices, each weighed by its modularity, and candidates
        of all sizes compete unless `n_clusters` is given. So it tunes parameters that change the
        number of clusters. Give it a wide grid in equal ratios; it cannot tell that there are none.
    criterion : callable, optional
        ``criterion(X, labels)`` in place of the trace; higher is better.
    n_clusters : int, optional
        The wanted number of clusters, set on every candidate that takes one. By default, the
        candidates' own.
    n_jobs : int, optional
        Candidates fitted at once. Those that share a warm start are always fitted in turn.
    random_state : int or RandomState, optional
        Seeds every candidate that has no seed of its own.
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    labels_ : ndarray of shape (n,)
    n_clusters_ : int
    best_estimator_, best_params_, best_score_, best_index_
        The chosen candidate, fitted; its setting; its trace; its row in `results_`.
    results_ : DataFrame
        A row for each candidate: ``params``, a ``param_<name>`` column for each parameter,
        ``score``, ``n_clusters``, ``n_noise``, ``status`` and ``chosen``.

    Examples
    --------
    >>> from sklearn.cluster import AgglomerativeClustering
    >>> X = [[0], [2], [4.1], [6.3], [8.6], [11]]
    >>> MATR(AgglomerativeClustering(2), {"linkage": ["single", "ward"]}).fit(X).best_params_
    {'linkage': 'ward'}

    >>> from matr.clusterers import Leiden
    >>> from matr.datasets import load_network
    >>> grid = {"resolution": np.geomspace(1 / 4, 8, 11)}
    >>> search = MATR(Leiden(), grid, similarity="consensus", random_state=0)
    >>> search.fit(load_network("football").X).n_clusters_
    12
    """

    def __init__(
        self,
        estimator: Clusterer | None,
        param_grid: Grid,
        *,
        similarity: SimilarityName | Literal["consensus"] | Matrix = "auto",
        criterion: Callable[[Matrix, Array], float] | None = None,
        n_clusters: int | None = None,
        n_jobs: int | None = None,
        random_state: Seed = None,
        verbose: bool = False,
    ) -> None:
        self.estimator = estimator
        self.param_grid = param_grid
        self.similarity = similarity
        self.criterion = criterion
        self.n_clusters = n_clusters
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.verbose = verbose

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = takes_square_matrix(self.estimator)
        tags.input_tags.sparse = True
        return tags

    def fit(self, X: Matrix, y: None = None) -> Self:
        """Cluster X, a table of points or a square matrix as the estimator expects."""
        validate_data(self, X, skip_check_array=True)
        grid = expand_grid(self.param_grid)
        seed = check_random_state(self.random_state).randint(2**31 - 1)
        candidates = [configure(self.estimator, params, self.n_clusters, seed) for params in grid]
        by_consensus = is_named(self.similarity, "consensus")
        wanted = self.n_clusters if by_consensus else _wanted_size(candidates, self.n_clusters)
        any_size = by_consensus and wanted is None
        score = None if by_consensus else self._scorer(candidates[0], X)
        if by_consensus and self.criterion:
            raise ValueError("give a criterion or similarity='consensus', not both")
        if wanted is not None:
            check_n_clusters(wanted, np.shape(X)[0])

        rows: list[Row] = []
        best, errors = None, []
        with progress(len(grid), "MATR", self.verbose) as bar:
            fits = _counted(fit_all(candidates, X, self.n_jobs), bar)
            scored = _by_consensus(list(fits), X) if score is None else _one_by_one(fits, score)
            for fit, value in scored:
                rows.append(_assess(fit, value, wanted, noise_is_ok=by_consensus))
                if fit.error is not None:
                    errors.append(fit.error)
                elif best is None or _beats(rows[-1], rows[best[0]], wanted, any_size):
                    best = len(rows) - 1, fit
        if best is None:
            raise errors[0]

        self.best_index_, fit = best
        self.results_ = results_table(grid, rows).assign(chosen=np.arange(len(rows)) == self.best_index_)
        if wanted is None and not by_consensus:
            _require_one_size(self.results_)
        _report_irregular(self.results_, wanted)
        if any_size:
            _report_narrow_grid(self.results_, len(fit.labels_or_raise()))
        self.best_estimator_, self.labels_ = fit.estimator, np.asarray(fit.labels)
        self.best_params_ = grid[self.best_index_]
        self.best_score_ = rows[self.best_index_]["score"]
        self.n_clusters_ = rows[self.best_index_]["n_clusters"]
        return self

    def _scorer(self, candidate: Clusterer, X: Matrix) -> Callable[[Array], float]:
        similarity = build_similarity(self._similarity_for(candidate), X)
        return partial(self.criterion, X) if self.criterion else partial(trace_score, similarity)

    def _similarity_for(self, candidate: Clusterer) -> Similarity:
        if not is_named(self.similarity, "auto"):
            return self.similarity
        if getattr(final_step(candidate), "metric", None) == "precomputed":
            return lambda distances: -np.square(distances)
        if getattr(candidate, "soft", False):
            return "two_hop"
        return "adjacency" if takes_square_matrix(candidate) else "sqeuclidean"


def results_table(grid: list[Params], rows: Sequence[Mapping[str, object]]) -> pd.DataFrame:
    names = dict.fromkeys(name for params in grid for name in params)
    settings = {f"param_{name}": [params.get(name) for params in grid] for name in names}
    return pd.concat([pd.DataFrame({"params": grid, **settings}), pd.DataFrame(rows)], axis=1)


def _wanted_size(candidates: list[Clusterer], n_clusters: int | None) -> int | None:
    stated = [candidate.get_params()[name] for candidate in candidates if (name := size_parameter(candidate))]
    sizes = {size for size in [*stated, n_clusters] if size is not None}
    if len(sizes) > 1:
        raise ValueError(
            f"the candidates ask for different numbers of clusters, {sorted(sizes)}, and the trace grows "
            "with that number; give MATR one n_clusters, or use MATRCV or similarity='consensus'"
        )
    return sizes.pop() if sizes else None


def _counted(fits: Iterator[Fit], bar: tqdm) -> Iterator[Fit]:
    for fit in fits:
        yield fit
        bar.update()


def _one_by_one(fits: Iterator[Fit], score: Callable[[Array], float]) -> Iterator[tuple[Fit, float]]:
    for fit in fits:
        if fit.labels is None:
            yield fit, np.nan
        else:
            with_one_noise = np.where(fit.labels < 0, -1, fit.labels)
            yield fit, score(getattr(fit.estimator, "memberships_", with_one_noise))


def _by_consensus(fits: list[Fit], X: Matrix) -> Iterator[tuple[Fit, float]]:
    scores = np.full(len(fits), np.nan)
    if fitted := [at for at, fit in enumerate(fits) if fit.error is None]:
        links = _links_seen_by(fits[fitted[0]].estimator, X)
        partitions = [as_partition(fits[at].labels_or_raise()) for at in fitted]
        weights = np.maximum([links.modularity(labels) for labels in partitions], 0)
        if not weights.any():
            message = "no candidate divides the data better than chance, so the first is kept; widen the grid"
            warnings.warn(message, stacklevel=3)
        scores[fitted] = overlaps(partitions, partitions) @ weights / (weights.sum() or 1)
    return zip(fits, scores.tolist(), strict=True)


def _links_seen_by(estimator: Clusterer, X: Matrix) -> Links:
    """The network that a fitted estimator clustered, or the neighbours among the rows that it did."""
    if isinstance(estimator, Pipeline) and len(estimator) > 1 and hasattr(estimator[:-1], "transform"):
        X, estimator = estimator[:-1].transform(X), final_step(estimator)
    metric = getattr(final_step(estimator), "metric", None)
    if takes_square_matrix(estimator) and metric != "precomputed":
        return Links(check_symmetric(X))
    if metric == "precomputed" and sparse.issparse(X):  # only near pairs are stored
        return Links((X != 0) + (X != 0).T)
    from sklearn.neighbors import kneighbors_graph  # slow to import

    metric = metric if metric in ("precomputed", "cosine") else "euclidean"
    nearest = kneighbors_graph(X, neighborhood_size(np.shape(X)[0]), metric=metric)
    return Links(nearest + nearest.T)


def _assess(fit: Fit, score: float, wanted: int | None, noise_is_ok: bool) -> Row:
    if fit.labels is None:
        return {"score": np.nan, "n_clusters": 0, "n_noise": 0, "status": f"failed: {fit.error}"}
    noise = fit.labels < 0
    size = len(np.unique(fit.labels[~noise]))
    status = "noise" if noise.any() and not noise_is_ok else "ok"
    if wanted is not None and size != wanted:
        status = "too few clusters" if size < wanted else "too many clusters"
    return {"score": score, "n_clusters": size, "n_noise": int(noise.sum()), "status": status}


def _misfit(row: Row, wanted: int | None) -> tuple[int, int, bool]:
    """Less is better: the nearest size, then the smaller of two as near, then one without noise."""
    size = row["n_clusters"]
    distance = 0 if wanted is None else abs(size - wanted)
    has_noise = row["n_noise"] > 0 and row["status"] != "ok"
    return distance, size, has_noise


def _beats(row: Row, best: Row, wanted: int | None, any_size: bool) -> bool:
    if not any_size and _misfit(row, wanted) != _misfit(best, wanted):
        return _misfit(row, wanted) < _misfit(best, wanted)
    # One partition under two numberings can differ in its last digits; that is a tie.
    return row["score"] > best["score"] + 1e-12 * abs(best["score"])


def _require_one_size(results: pd.DataFrame) -> None:
    sizes = sorted(set(results.n_clusters[~results.status.str.startswith("failed")].tolist()))
    if len(sizes) > 1:
        raise ValueError(
            f"the candidates found different numbers of clusters, {sizes}, and the trace grows with that "
            "number; pass n_clusters to MATR to say which should compete, or similarity='consensus'"
        )


def _report_narrow_grid(results: pd.DataFrame, n: int) -> None:
    chosen, tuned = results[results.chosen].iloc[0], results.filter(like="param_")
    if not chosen.score > 0:  # that has been said
        return
    if chosen.n_noise > n / 2:
        warnings.warn(
            f"the best candidate calls {chosen.n_noise} of {n} items noise; widen the grid", stacklevel=3
        )
    elif len(results) > 2 and tuned.shape[1] == 1 and tuned.dtypes.iloc[0].kind in "iuf":
        values = tuned.iloc[:, 0]
        is_inner = values.between(values.min(), values.max(), inclusive="neither")
        if not (results.score[is_inner] >= chosen.score - 1e-9).any():
            warnings.warn(f"the best setting, {chosen.params}, is an end of the grid; widen it", stacklevel=3)


def _report_irregular(results: pd.DataFrame, wanted: int | None) -> None:
    failed = results.status.str.startswith("failed")
    if failed.any():
        message = f"{failed.sum()} of {len(results)} candidates were left out; the first "
        warnings.warn(message + results.status[failed].iloc[0], FitFailedWarning, stacklevel=3)
    chosen = results[results.chosen].iloc[0]
    if chosen.status != "ok":
        warnings.warn(
            f"no candidate split all the data into {wanted or chosen.n_clusters} clusters; the one chosen "
            f"has {chosen.n_clusters}, and {chosen.n_noise} noise points",
            stacklevel=3,
        )
