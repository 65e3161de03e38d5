"""MATR (Algorithm 1 of Fan et al.): choose a clusterer's hyperparameters by the largest trace."""

import warnings
from collections.abc import Callable, Iterator
from itertools import chain
from numbers import Integral
from typing import Literal, Self

import numpy as np
import pandas as pd
from sklearn.mixture import BayesianGaussianMixture
from sklearn.utils import check_random_state
from sklearn.utils.validation import validate_data
from tqdm import tqdm

from matr._search.base import Search, fitted_clusterer, results_table
from matr._search.constraints import check_parameters
from matr._search.data import Data
from matr._search.default_grids import DefaultGrid
from matr._search.ensembles import Ensembles
from matr._search.fitting import Fit, configure, expand_grid, fit_all
from matr._search.ranking import Choice, Ranking, check_statuses
from matr._search.scorers import ConsensusScorer, CriterionScorer, EnsembleScorer, Scorer, TraceScorer
from matr._search.spaces import CommonSpace
from matr._utils.matrices import Array, Matrix, Seed, check_n_clusters, n_rows
from matr._utils.pipelines import Clusterer, Grid, Params, final_step, input_kind, n_clusters_parameter
from matr._utils.text import progress
from matr._utils.warnings import SearchWarning
from matr.similarity import SimilarityName, is_named


class MATR(Search):
    """Tune a clusterer without labels, by the max-trace (MATR) criterion.

    Each setting of a grid is fitted, and the clustering with the largest trace against a similarity is kept.
    ``MATR(clusterer).fit(X)`` makes a grid that suits the data, and takes the similarity from an ensemble of
    partitions. That also chooses the number of clusters. It is our extension, without the paper's guarantees.

    The paper's trace is the sum, over clusters, of the similarity inside the cluster divided by its size; see
    `trace_score`. It tends to grow with the number of clusters, so only candidates with the wanted number of
    clusters and no noise compete. If there is none, a warning says so and the candidates nearest to that
    number compete, with their noise points scored as one more cluster. Ties go to the first candidate.
    A candidate that cannot be fitted or scored is left out, with a warning.

    Parameters
    ----------
    estimator : clusterer or None
        Anything with ``fit_predict`` that scikit-learn can clone, a ``Pipeline`` included. All
        candidates are scored on the output of its preprocessing, which is what X means below. If the grid
        changes the preprocessing, the ensemble pools all the outputs; any other score uses that of
        `estimator`, with a warning. It may be None if every grid names its estimators.
    param_grid : dict or list of dicts, optional
        The values to try, as for ``GridSearchCV``. The key ``"estimator"`` lists other estimators.
        By default the grid is scaled to the data, and leaves out any parameter that differs from its
        default. There is one for the clusterers of scikit-learn, hdbscan and matr, and for any with
        ``n_clusters``.
    similarity : str, matrix or callable, default="auto"
        The similarity that the trace is taken against: a matrix, a function that maps X to one, or a name.

        - ``"auto"`` is ``"ensemble"`` without a `param_grid`, or if the candidates differ in their numbers
          of clusters. Otherwise it is the paper's: ``"adjacency"`` for an estimator that takes a network,
          ``"sqeuclidean"`` for one that takes rows or their distances, and ``"two_hop"`` for soft
          memberships.
        - ``"ensemble"`` is the weighted mean of partitions that are made from the data, in the estimator's
          metric, whatever the grid holds. Candidates with any number of clusters then compete, unless
          `n_clusters` is given. It can favour only what those partitions, mostly Leiden's, can find.
        - ``"adjacency"`` is X itself.
        - ``"sqeuclidean"`` is minus the squared distances between the rows of X.
        - ``"two_hop"`` is the number of neighbours that two nodes share.
        - ``"modularity"`` is the adjacency matrix less the edges that the degrees predict.
        - ``"neighbors"`` is minus the Laplacian of the rows' nearest-neighbour graph.
        - ``"consensus"`` is like ``"ensemble"``, but the partitions are the candidates' own, each weighted by
          its modularity. It depends on the grid's spacing, and cannot tell that the data has no clusters.
    criterion : callable, optional
        A score ``criterion(X, labels)`` in place of the trace; higher is better. Candidates with any
        number of clusters then compete, unless they or `n_clusters` state one number.
    n_clusters : int, optional
        The wanted number of clusters, which is set on every candidate that takes one. Without a `param_grid`,
        a resolution such as DBSCAN's ``eps`` is refined until it gives that number. For the paper's trace,
        the default is the number that the candidates state.
    n_jobs : int, optional
        How many candidates to fit at once. Those that share a warm start are always fitted in turn.
    random_state : int or RandomState, optional
        Seeds the ensemble, and every candidate that has no seed of its own.
    verbose : bool, default=False
        Whether to show progress bars.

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
    >>> from sklearn.cluster import DBSCAN
    >>> from sklearn.datasets import make_moons
    >>> moons, _ = make_moons(400, noise=0.06, random_state=0)
    >>> MATR(DBSCAN(), random_state=0).fit(moons).n_clusters_
    2

    With a grid and one number of clusters, the paper's trace decides:

    >>> from sklearn.cluster import AgglomerativeClustering
    >>> X = [[0], [2], [4.1], [6.3], [8.6], [11]]
    >>> MATR(AgglomerativeClustering(2), {"linkage": ["single", "ward"]}).fit(X).best_params_
    {'linkage': 'ward'}
    """

    def __init__(
        self,
        estimator: Clusterer | None,
        param_grid: Grid | None = None,
        *,
        similarity: SimilarityName | Literal["ensemble", "consensus"] | Matrix = "auto",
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

    def fit(self, X: Matrix, y: None = None, **params: object) -> Self:
        """Fit every candidate, and keep the best.

        Parameters
        ----------
        X : array, sparse matrix, table, graph or AnnData
            The data, as the estimator takes it. It is never modified. A network may come in any form that
            `matr.cluster_graph` takes.
        y : None
            Ignored.
        **params : dict
            Passed to each candidate's ``fit_predict``, such as ``sample_weight``. The score ignores them.

        Returns
        -------
        MATR
            The fitted search.
        """
        with self._fresh_fit():
            to_warn = list(self._fit(X, params))
        for warning in to_warn:
            warnings.warn(warning, stacklevel=2)
        return self

    def _fit(self, X: Matrix, params: Params) -> Iterator[Warning]:
        """Set the fitted attributes, and yield the warnings to give."""
        check_parameters("MATR", self.get_params(deep=False))
        if self.criterion is not None and is_named(self.similarity, "ensemble", "consensus"):
            raise ValueError(f"give a criterion or similarity={self.similarity!r}, not both")
        seed = check_random_state(self.random_state).randint(2**31 - 1)
        grid = expand_grid(self.param_grid)
        candidates = self._candidates(grid, seed)
        kinds = {input_kind(candidate) for candidate in candidates}
        data = self._read(X, params, kinds.pop() if len(kinds) == 1 else "rows")
        validate_data(self, data.X, skip_check_array=True)
        common = CommonSpace(self.estimator, candidates, data, seed)
        ensembles = Ensembles(common.all, data, self.verbose)

        default = None
        if self.param_grid is None:
            default = DefaultGrid(candidates[0], common.all[0], data, ensembles, self.n_clusters)
            grid = expand_grid(default.values)
            candidates = self._candidates(grid, seed)

        with progress(len(grid), "MATR", self.verbose) as bar:
            stated = _stated_n_clusters(candidates, self.n_clusters)
            scorer = self._scorer(stated, common, ensembles, data, seed)
            fits = _with_progress(fit_all(candidates, data, self.n_jobs), bar)
            if isinstance(scorer, TraceScorer) and not stated:
                fits, found = _until_counts_differ(fits)
                scorer = self._scorer(found, common, ensembles, data, seed) if len(found) > 1 else scorer
            if scorer.wanted is not None:
                check_n_clusters(scorer.wanted, n_rows(data.X))
            ranking = Ranking(scorer.wanted, scorer.any_number, scorer.noise_is_ok)
            ranking.add(scorer(fits))
        while default and (setting := default.refinement(grid, pd.DataFrame(ranking.rows))):
            grid.append(setting)
            ranking.add(scorer(fit_all(self._candidates([setting], seed), data)))

        self.best_index_, fit = ranking.best()
        self.results_ = results_table(grid, ranking.rows).assign(
            chosen=np.arange(len(grid)) == self.best_index_
        )
        self.best_estimator_, self.labels_ = fit.estimator, np.asarray(fit.labels)
        self.best_params_, self.n_clusters_ = grid[self.best_index_], fit.n_clusters
        self.best_score_ = ranking.rows[self.best_index_]["score"]

        if stated == [1] and self.n_clusters is None:
            yield SearchWarning(
                "every candidate asks for one cluster; give n_clusters, or add it to the grid"
            )
        yield from common.warnings
        yield from getattr(fitted_clusterer(fit.estimator), "check_fit", list)()
        yield from check_statuses(self.results_, scorer.wanted)
        tuned = default.checked if default else list(dict.fromkeys(chain.from_iterable(grid)))
        yield from scorer.check(Choice(self.results_, self.labels_, ranking.worst_labels, tuned))

    def _candidates(self, grid: list[Params], seed: int) -> list[Clusterer]:
        return [configure(self.estimator, params, self.n_clusters, seed) for params in grid]

    def _scorer(
        self, counts: list[int], common: CommonSpace, ensembles: Ensembles, data: Data, seed: int
    ) -> Scorer:
        """Return the scorer for candidates that have these distinct numbers of clusters."""
        only = counts[0] if len(counts) == 1 else self.n_clusters
        is_auto = is_named(self.similarity, "auto")
        if self.criterion is not None:
            return CriterionScorer(self.criterion, common, data, only, counts)
        if is_named(self.similarity, "consensus"):
            return ConsensusScorer(common, data, self.n_clusters)
        if is_named(self.similarity, "ensemble") or (
            is_auto and (self.param_grid is None or len(counts) > 1)
        ):
            # A Bayesian mixture states only an upper limit.
            is_limit = isinstance(final_step(self), BayesianGaussianMixture)
            return EnsembleScorer(ensembles, self.n_clusters, self.n_clusters if is_limit else only)
        if len(counts) > 1:
            raise ValueError(
                f"the candidates have different numbers of clusters, such as {counts[0]} and {counts[1]}, "
                "and this trace grows with that number; pass n_clusters to say which should compete, or use "
                "similarity='ensemble'"
            )
        return TraceScorer(self.similarity, common, data, only, seed)


def _stated_n_clusters(candidates: list[Clusterer], n_clusters: int | None) -> list[int]:
    stated = [
        candidate.get_params()[name] for candidate in candidates if (name := n_clusters_parameter(candidate))
    ]
    return sorted({int(count) for count in [*stated, n_clusters] if isinstance(count, Integral)})


def _until_counts_differ(fits: Iterator[Fit]) -> tuple[Iterator[Fit], list[int]]:
    """Fit until two candidates differ in their numbers of clusters. Return all fits, and those numbers."""
    first, counts = [], set()
    for fit in fits:
        first.append(fit)
        if fit.labels is not None:
            counts.add(fit.n_clusters)
        if len(counts) > 1:
            break
    return chain(first, fits), sorted(counts)


def _with_progress(fits: Iterator[Fit], bar: tqdm) -> Iterator[Fit]:
    for fit in fits:
        yield fit
        bar.update()
