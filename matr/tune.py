"""MATR (Algorithm 1 of Fan et al.): choose hyperparameters when the number of clusters is known."""

import math
import warnings
from collections.abc import Callable, Iterator
from typing import Literal, Self, TypedDict

import numpy as np
import pandas as pd
from sklearn.exceptions import FitFailedWarning
from sklearn.utils import check_random_state
from sklearn.utils.validation import validate_data
from tqdm import tqdm

from matr._matrices import Array, Matrix, Seed, check_n_clusters, n_rows
from matr._networks import as_adjacency, is_graph_object
from matr._pipelines import Clusterer, Grid, input_kind, n_clusters_parameter
from matr._progress import progress
from matr._search.assortativity import check_assortative
from matr._search.base import Search, fitted_clusterer, results_table
from matr._search.fitting import Fit, configure, expand_grid, fit_all
from matr._search.scorers import Scored, TraceScorer, by_consensus, by_criterion
from matr._search.spaces import CommonSpace
from matr._warnings import SearchWarning, check_end_of_grid, largest_candidate
from matr.similarity import SimilarityName, check_name, is_named


class Row(TypedDict):
    """One candidate in `results_`."""

    score: float
    n_clusters: int
    n_noise: int
    status: str


class MATR(Search):
    """Tune a clusterer by the max-trace (MATR) criterion.

    Each setting of a grid is fitted, and the clustering with the largest trace is kept. The trace is the
    sum, over clusters, of the similarity inside the cluster divided by its size; see `trace_score`.

    The trace tends to grow with the number of clusters, so only candidates with the wanted number of
    clusters and no noise compete. If there is none, a warning says so and the candidates nearest to that
    number compete, with their noise points scored as one more cluster. Ties go to the first candidate.
    A candidate that cannot be fitted or scored is left out, with a warning.

    Parameters
    ----------
    estimator : clusterer or None
        Anything with ``fit_predict`` that scikit-learn can clone, a ``Pipeline`` included. All
        candidates are scored on the output of its preprocessing, which is what X means below. If
        the grid changes the preprocessing, that of `estimator` is used for scoring, with a warning.
        It may be None if every grid names its estimators.
    param_grid : dict or list of dicts
        The values to try, as for ``GridSearchCV``. The key ``"estimator"`` lists other estimators.
    similarity : str, matrix or callable, default="auto"
        The similarity that the trace is taken against: a matrix, a function that maps X to one, or a name.

        - ``"adjacency"`` is X itself.
        - ``"sqeuclidean"`` is minus the squared distances between the rows of X.
        - ``"two_hop"`` is the number of neighbours that two nodes share.
        - ``"modularity"`` is the adjacency matrix less the edges that the degrees predict.
        - ``"neighbors"`` is minus the Laplacian of the rows' nearest-neighbour graph.
        - ``"auto"`` is ``"adjacency"`` for an estimator that takes a network, ``"sqeuclidean"`` for one
          that takes rows or their distances, and ``"two_hop"`` for soft memberships.
        - ``"consensus"`` is the mean of the candidates' own clustering matrices, each weighted by its
          modularity. Candidates with any number of clusters then compete, unless `n_clusters` is given,
          so it can tune a resolution. Give it a wide geometric grid. It cannot tell that the data has no
          clusters, and it is our extension, without the paper's guarantees.
    criterion : callable, optional
        A score ``criterion(X, labels)`` in place of the trace; higher is better. Candidates with any
        number of clusters then compete, unless they or `n_clusters` state one number.
    n_clusters : int, optional
        The wanted number of clusters, which is set on every candidate that takes one. By default it is
        the number that the candidates state.
    n_jobs : int, optional
        How many candidates to fit at once. Those that share a warm start are always fitted in turn.
    random_state : int or RandomState, optional
        Seeds every candidate that has no seed of its own.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    labels_ : ndarray of shape (n,)
        The cluster of each item, from the chosen candidate.
    n_clusters_ : int
        The number of clusters in `labels_`.
    best_estimator_ : clusterer
        The chosen candidate, fitted.
    best_params_ : dict
        Its setting.
    best_score_ : float
        Its score.
    best_index_ : int
        Its row in `results_`.
    memberships_ : ndarray of shape (n, n_clusters)
        Its soft memberships, if it has any.
    ids_ : ndarray of shape (n,)
        The nodes in the order of `labels_`, if X was a network in another form than a matrix.
    results_ : DataFrame
        A row for each candidate, with the columns ``params``, ``param_<name>`` for each parameter,
        ``score``, ``n_clusters``, ``n_noise``, ``status`` and ``chosen``.

    See Also
    --------
    MATRCV : Choose the number of clusters by cross-validation.

    References
    ----------
    Fan, X., Yue, Y., Sarkar, P. and Wang, Y. X. R. (2019). `A unified framework for tuning hyperparameters
    in clustering problems <https://arxiv.org/abs/1910.08018>`__. This is its Algorithm 1.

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

    def fit(self, X: Matrix, y: None = None) -> Self:
        """Fit every candidate, and keep the best.

        Parameters
        ----------
        X : array, sparse matrix, table or graph
            The data, as the estimator takes it. A network may come in any form that
            `matr.cluster_graph` takes.
        y : None
            Ignored.

        Returns
        -------
        MATR
            The fitted search.
        """
        with self._fresh_fit():
            to_warn = list(self._fit(X))
        for warning in to_warn:
            warnings.warn(warning, stacklevel=2)
        return self

    def _fit(self, X: Matrix) -> Iterator[Warning]:
        """Set the fitted attributes, and yield the warnings to give."""
        check_name(self.similarity, "auto", "consensus")
        is_consensus, has_criterion = is_named(self.similarity, "consensus"), self.criterion is not None
        if is_consensus and has_criterion:
            raise ValueError("give a criterion or similarity='consensus', not both")
        if has_criterion and not callable(self.criterion):
            raise ValueError(
                f"criterion must be a function, such as silhouette_score, not {self.criterion!r}"
            )
        grid = expand_grid(self.param_grid)
        seed = check_random_state(self.random_state).randint(2**31 - 1)
        candidates = [configure(self.estimator, params, self.n_clusters, seed) for params in grid]
        if is_graph_object(X) or all(input_kind(candidate) == "network" for candidate in candidates):
            X = as_adjacency(self, X)
        validate_data(self, X, skip_check_array=True)
        stated = _stated_n_clusters(candidates, self.n_clusters)
        wanted = (
            self.n_clusters if is_consensus else _wanted_n_clusters(stated, self.n_clusters, has_criterion)
        )
        if wanted is not None:
            check_n_clusters(wanted, n_rows(X))
        any_number = wanted is None and (is_consensus or has_criterion)

        common = CommonSpace(self.estimator, candidates, seed)
        by_trace = TraceScorer(self.similarity, common, X)
        ranking = _Ranking(wanted, any_number, noise_is_ok=is_consensus or any_number)
        with progress(len(grid), "MATR", self.verbose) as bar:
            fits = _with_progress(fit_all(candidates, X, self.n_jobs), bar)
            if self.criterion is not None:
                scored = by_criterion(fits, self.criterion, common, X)
            else:
                scored = by_consensus(list(fits), common, X) if is_consensus else by_trace(fits)
            self.best_index_, fit = ranking.best_of(scored)

        rows = ranking.rows
        self.results_ = results_table(grid, rows).assign(chosen=np.arange(len(rows)) == self.best_index_)
        if wanted is None and not any_number:
            _require_one_n_clusters(self.results_)
        self.best_estimator_, self.labels_ = fit.estimator, np.asarray(fit.labels)
        self.best_params_ = grid[self.best_index_]
        self.best_score_ = rows[self.best_index_]["score"]
        self.n_clusters_ = rows[self.best_index_]["n_clusters"]

        yield from common.warnings
        yield from getattr(fitted_clusterer(fit.estimator), "check_fit", list)()
        yield from _check_statuses(self.results_, wanted)
        if is_consensus:
            yield from _check_consensus(self.results_, len(self.labels_), any_number)
        elif has_criterion:
            if any_number and len(stated) > 1 and self.n_clusters_ >= max(stated):
                yield largest_candidate(self.n_clusters_)
        elif by_trace.network is not None:
            yield from check_assortative(by_trace.network, self.labels_, ranking.worst_labels)


class _Ranking:
    """Finds the best candidate in one pass, so that the memory of the others can be freed."""

    def __init__(self, wanted: int | None, any_number: bool, noise_is_ok: bool) -> None:
        self.wanted, self.any_number, self.noise_is_ok = wanted, any_number, noise_is_ok
        self.rows: list[Row] = []
        self.worst_labels: Array | None = None

    def best_of(self, scored: Scored) -> tuple[int, Fit]:
        best, error, lowest = None, None, math.inf
        for index, (fit, score) in enumerate(scored):
            self.rows.append(row := self._assess(fit, score))
            error = error or fit.error
            if not score > -math.inf:
                continue
            if best is None or self._beats(row, self.rows[best[0]]):
                best = index, fit
            if score < lowest and row["status"] == "ok":
                lowest, self.worst_labels = score, fit.labels
        if best is None:
            raise error or ValueError("every candidate has the score -inf, so none is the best")
        return best

    def _assess(self, fit: Fit, score: float) -> Row:
        labels = np.zeros(0) if fit.labels is None else fit.labels
        count, n_noise = len(np.unique(labels[labels >= 0])), int((labels < 0).sum())
        if fit.error is not None:
            status = f"failed: {fit.error}"
        elif self.wanted is not None and count != self.wanted:
            status = "too few clusters" if count < self.wanted else "too many clusters"
        else:
            status = "noise" if n_noise and not self.noise_is_ok else "ok"
        return {"score": score, "n_clusters": count, "n_noise": n_noise, "status": status}

    def _mismatch(self, row: Row) -> tuple[int, int, bool]:
        """Return a key that prefers the nearest number of clusters, then the smaller, then no noise."""
        count = row["n_clusters"]
        distance = 0 if self.wanted is None else abs(count - self.wanted)
        return distance, count, row["n_noise"] > 0 and row["status"] != "ok"

    def _beats(self, row: Row, best: Row) -> bool:
        if not self.any_number and self._mismatch(row) != self._mismatch(best):
            return self._mismatch(row) < self._mismatch(best)
        # One partition under two numberings can differ in its last digits; that is a tie.
        return row["score"] > best["score"] + 1e-12 * abs(best["score"])


def _stated_n_clusters(candidates: list[Clusterer], n_clusters: int | None) -> list[int]:
    stated = [
        candidate.get_params()[name] for candidate in candidates if (name := n_clusters_parameter(candidate))
    ]
    return sorted({count for count in [*stated, n_clusters] if count is not None})


def _wanted_n_clusters(stated: list[int], n_clusters: int | None, has_criterion: bool) -> int | None:
    if len(stated) <= 1:
        return stated[0] if stated else None
    if not has_criterion:
        raise ValueError(
            f"the candidates ask for different numbers of clusters, {stated}, and the trace grows "
            "with that number; give MATR one n_clusters, or use MATRCV, a criterion or similarity='consensus'"
        )
    return n_clusters


def _with_progress(fits: Iterator[Fit], bar: tqdm) -> Iterator[Fit]:
    for fit in fits:
        yield fit
        bar.update()


def _require_one_n_clusters(results: pd.DataFrame) -> None:
    counts = sorted(set(results.n_clusters[~results.status.str.startswith("failed")].tolist()))
    if len(counts) > 1:
        raise ValueError(
            f"the candidates found different numbers of clusters, {counts}, and the trace grows with that "
            "number; pass n_clusters to MATR to say which should compete, or similarity='consensus'"
        )


def _check_consensus(results: pd.DataFrame, n: int, any_number: bool) -> Iterator[Warning]:
    chosen, tuned = results[results.chosen].iloc[0], results.filter(like="param_")
    if not results.score.max() > 0:
        yield SearchWarning(
            "no candidate divides the data better than chance, so the first is kept; widen the grid"
        )
    elif any_number and chosen.n_noise > n / 2:
        yield SearchWarning(f"the best candidate calls {chosen.n_noise} of {n} items noise; widen the grid")
    elif any_number and len(results) > 2 and tuned.shape[1] == 1 and tuned.dtypes.iloc[0].kind in "iuf":
        name = tuned.columns[0].removeprefix("param_")
        yield from check_end_of_grid(name, tuned.iloc[:, 0], results.score, int(results.chosen.argmax()))


def _check_statuses(results: pd.DataFrame, wanted: int | None) -> Iterator[Warning]:
    failed = results.status.str.startswith("failed")
    if failed.any():
        message = f"{failed.sum()} of {len(results)} candidates were left out; the first "
        yield FitFailedWarning(message + results.status[failed].iloc[0])
    chosen = results[results.chosen].iloc[0]
    if chosen.status != "ok":
        yield SearchWarning(
            f"no candidate split all the data into {wanted or chosen.n_clusters} clusters; the one chosen "
            f"has {chosen.n_clusters}, and {chosen.n_noise} noise points"
        )
