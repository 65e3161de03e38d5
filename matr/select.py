"""MATR-CV (Algorithm 2 of Fan et al.): choose the number of clusters by cross-validation."""

import math
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from numbers import Integral
from statistics import median_low
from typing import Literal, Self

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from matr import gaps
from matr._ensemble.edge_weights import rescale_weights
from matr._search import row_splits
from matr._search.assortativity import check_assortative
from matr._search.base import Search, base_estimator
from matr._search.constraints import check_parameters
from matr._search.cross_validation import SplitMaker, cross_validate
from matr._search.data import Data
from matr._search.fitting import configure, expand_grid, fit_one
from matr._search.spaces import CommonSpace
from matr._utils.anndata import is_anndata
from matr._utils.matrices import (
    Array,
    Matrix,
    Seed,
    check_n_clusters,
    edge_density,
    is_symmetric,
    n_rows,
    undirected,
    weight_unit,
)
from matr._utils.pipelines import (
    Clusterer,
    Grid,
    Params,
    input_kind,
    is_soft,
    n_clusters_parameter,
    preprocessing,
)
from matr._utils.warnings import ChanceWarning, OneClusterWarning, SearchWarning, largest_candidate
from matr.clusterers._regularized import Eigenspace, RegularizedSpectral
from matr.similarity import Similarity, SimilarityName, build_similarity, is_named
from matr.splits import EdgeSplit, NodeSplit
from matr.tune import MATR

MAX_CLUSTERS_FOR_ROWS = 20  # the default limit of the candidates
N_SPLITS = 5
# For the count on held-out edges.
MANY_NODES = 10_000  # from here on, fewer splits are used
FIRST_CANDIDATES = 12


@dataclass(frozen=True)
class _Options:
    """The options for a network, with the defaults that depend on the estimator and the split applied."""

    similarity: Similarity
    gap: str
    train_size: float


class MATRCV(Search):
    """Choose the number of clusters by the max-trace criterion with cross-validation (MATR-CV).

    For a network this is the paper's rule. Each candidate is fitted on a part of the network and scored by
    the trace on the rest, and the choice is the fewest clusters whose score is within a gap of the best.

    Without an estimator, it counts a network's communities on held-out edges, which is the paper's suggestion
    for future work: the count is the number of eigenvectors that help to predict those edges. It allows for
    uneven degrees and mixed memberships, and gives 1 for a random graph. Weights count on a log scale.

    For the rows of a table, or their distances, it is our extension, without the paper's guarantees. The
    score is then the modularity of the held-out rows' nearest-neighbour graph, times the squared stability
    of the clusters across splits. If some smaller number already gives only unimodal clusters, the choice
    goes no higher than that. `similarity`, `split`, `gap` and `gap_scale` are for networks, and a value that
    cannot apply to a table is refused.

    Parameters
    ----------
    estimator : clusterer, optional
        A clusterer of networks, rows or distances; it needs no ``predict``. It may be a ``Pipeline``, or a
        `MATR`, which then tunes inside each split. One with ``soft = True`` must learn
        ``memberships_`` and ``connectivity_``, as SPACL does. Without one, edges are always held out, the
        default similarity is ``"modularity"``, ``n_splits=5`` stands for 10 (3 from 10,000 nodes on), and
        `matr.clusterers.RegularizedSpectral` labels the nodes.
    n_clusters : iterable of int, optional
        The numbers to try. The default is 1 to √n, and for rows at most 20. Numbers above the
        number of training items are left out. Without an estimator, larger numbers are tried only while the
        count is near the largest so far.
    param_grid : dict or list of dicts, optional
        The settings to try in place of `n_clusters`, for an estimator whose number of clusters follows
        from other parameters, such as `matr.clusterers.SDP2Penalized`. A setting's score is credited to
        the number of clusters that it finds.
    similarity : str, matrix or callable, default="auto"
        As in `MATR`, but built from the held-out graph. ``"auto"`` is ``"adjacency"``, or ``"two_hop"``
        for soft memberships.
    split : {"nodes", "edges"}, default="nodes"
        What is held out. A held-out node joins the cluster to which it has the most edges per node or,
        with ``similarity="modularity"``, its most probable cluster under the degree-corrected block model.
    train_size : float, optional
        The share of the data to train on. The default is 0.5, or 0.8 for soft memberships and 0.9 for edges.
    n_splits : int, default=5
        The number of random splits.
    gap : {"auto", "sbm", "mmsb", "noise"}, default="auto"
        How far below the best score a smaller number of clusters may be, and still be preferred.

        - ``"sbm"`` is the paper's gap for the stochastic block model, √(r log n), where r is the number of
          clusters with the best score. It is the default for hard memberships.
        - ``"mmsb"`` is the paper's halving rule for the mixed membership model, and the default for soft
          memberships. Both of the paper's rules take the lower median of the splits' choices.
        - ``"noise"`` averages the splits, and asks each further cluster to add more than chance would.
          It is the default for ``split="edges"`` and for ``similarity="modularity"``. Without an estimator,
          ``"auto"`` also asks that the gain over one cluster would be significant in a single split.

        No gap depends on the unit of the edge weights.
    gap_scale : float, default=1.0
        A factor on the gap. A larger one gives fewer clusters.
    refit : bool, default=True
        Whether to cluster all the data at the chosen number. Without it there is no `labels_`,
        `best_estimator_` or `best_params_`.
    n_jobs : int, optional
        How many splits to run at once.
    random_state : int or RandomState, optional
        Seeds the splits, and every candidate that has no seed of its own.
    verbose : bool, default=False
        Whether to show a progress bar.

    Attributes
    ----------
    n_clusters_ : int
        The chosen number of clusters.
    labels_ : ndarray of shape (n,)
        The cluster of each item.
    best_estimator_ : clusterer
        The clusterer, fitted on all the data at the chosen number.
    best_params_ : dict
        Its setting.
    memberships_ : ndarray of shape (n, n_clusters)
        Its soft memberships, if it has any.
    ids_ : ndarray of shape (n,)
        The nodes in the order of `labels_`, if X was a network in another form than a matrix.
    split_choices_ : ndarray of shape (n_splits,)
        The number of clusters that each split chose.
    agreement_ : float
        The share of splits that chose `n_clusters_`.
    runner_up_ : int or None
        The number that most other splits chose or, if all agree, the next best.
    results_ : DataFrame
        A row for each split and candidate, with the columns ``params``, ``param_<name>``, ``split``,
        ``n_clusters``, ``score`` and ``status``; for rows also ``modularity`` and ``stability``.

    See Also
    --------
    MATR : Tune other hyperparameters at a known number of clusters.

    References
    ----------
    Fan, X., Yue, Y., Sarkar, P. and Wang, Y. X. R. (2019). `A unified framework for tuning hyperparameters
    in clustering problems <https://arxiv.org/abs/1910.08018>`__. This is its Algorithm 2.

    Chen, F., Roch, S., Rohe, K. and Yu, S. (2021). `Estimating graph dimension with cross-validated
    eigenvalues <https://arxiv.org/abs/2108.03336>`__. The count on held-out edges is closely related.

    Examples
    --------
    >>> from matr.clusterers import SDP2
    >>> from matr.datasets import make_sbm
    >>> graph = make_sbm([40, 40, 40], 0.05 + 0.7 * np.eye(3), random_state=0)
    >>> MATRCV(SDP2(), n_clusters=range(1, 6), random_state=0).fit(graph.X).n_clusters_
    3
    >>> MATRCV(random_state=0).fit(graph.X).n_clusters_
    3

    >>> from sklearn.cluster import KMeans
    >>> from sklearn.datasets import make_blobs
    >>> X, _ = make_blobs(200, centers=4, n_features=5, random_state=1)
    >>> MATRCV(KMeans(), range(1, 8), random_state=0).fit(X).n_clusters_
    4
    """

    default_estimator = Eigenspace()
    checks_for_chance = True  # the workflow, which shows no warnings, saves the time of that check
    _score_unit = 1.0  # the value for a pickle of matr 0.1.0, which lacks it

    def __init__(
        self,
        estimator: Clusterer | None = None,
        n_clusters: Iterable[int] | None = None,
        *,
        param_grid: Grid | None = None,
        similarity: SimilarityName | Matrix = "auto",
        split: Literal["nodes", "edges"] = "nodes",
        train_size: float | None = None,
        n_splits: int = N_SPLITS,
        gap: Literal["auto", "sbm", "mmsb", "noise"] = "auto",
        gap_scale: float = 1.0,
        refit: bool = True,
        n_jobs: int | None = None,
        random_state: Seed = None,
        verbose: bool = False,
    ) -> None:
        self.estimator = estimator
        self.n_clusters = n_clusters
        self.param_grid = param_grid
        self.similarity = similarity
        self.split = split
        self.train_size = train_size
        self.n_splits = n_splits
        self.gap = gap
        self.gap_scale = gap_scale
        self.refit = refit
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.verbose = verbose

    def fit(self, X: Matrix, y: None = None, **params: object) -> Self:
        """Choose the number of clusters, and with `refit` cluster X.

        Parameters
        ----------
        X : array, sparse matrix, table or graph
            The data, as the estimator takes it. A network may come in any form that
            `matr.cluster_graph` takes. A symmetric matrix is read as a network unless the estimator
            takes distances. It is never modified.
        y : None
            Ignored.
        **params : dict
            Passed to each candidate's ``fit_predict``, such as ``sample_weight``. Those with an entry for
            each item follow the splits. They do not enter the score.

        Returns
        -------
        MATRCV
            The fitted search.
        """
        with self._fresh_fit():
            check_parameters("MATRCV", self.get_params(deep=False))
            if self.estimator is None and (self.param_grid is not None or params):
                raise ValueError("a param_grid and fit parameters need an estimator")
            rng, kind = check_random_state(self.random_state), input_kind(self)
            data = self._read(X, params, kind)
            *seeds, seed = rng.randint(2**31 - 1, size=self._n_splits(n_rows(data.X)) + 1).tolist()
            is_matrix = kind == "rows" and not is_anndata(data.X) and is_symmetric(data.X)
            fit = self._fit_network if kind == "network" or is_matrix else self._fit_rows
            to_warn = list(fit(data, seeds, seed))
        if isinstance(count := self.n_clusters, Integral):
            to_warn.append(
                SearchWarning(f"{count} is the only candidate; to choose, give range(1, {count + 1})")
            )
        for warning in to_warn:
            warnings.warn(warning, stacklevel=2)
        return self

    def fit_predict(self, X: Matrix, y: None = None, **kwargs: object) -> Array:
        """Choose the number of clusters, and return the clustering of X with that number.

        Parameters
        ----------
        X : array, sparse matrix, table or graph
            The data, as for `fit`.
        y : None
            Ignored.
        **kwargs : dict
            Passed to `fit`.

        Returns
        -------
        ndarray of shape (n,)
            The cluster of each item.
        """
        if not self.refit:
            raise ValueError("fit_predict needs refit=True, as there are no labels without it")
        return super().fit_predict(X, y, **kwargs)

    def n_clusters_at(self, gap_scale: float) -> int:
        """Return the number of clusters that another `gap_scale` would choose, without fitting again.

        Parameters
        ----------
        gap_scale : float
            A factor on the gap, in place of the one that the search was fitted with.

        Returns
        -------
        int
            The choice from the held-out scores in `results_`.

        Raises
        ------
        ValueError
            If the search was fitted on rows or distances, for which there is no gap.
        """
        check_is_fitted(self, "results_")
        if "stability" in self.results_:
            raise ValueError("n_clusters_at needs a search that was fitted on a network, as rows have no gap")
        check_parameters("MATRCV", {"gap_scale": gap_scale})
        return self._choose(gap_scale)[0]

    def _n_splits(self, n: int) -> int:
        if self.estimator is None and self.n_splits == N_SPLITS:
            return 10 if n < MANY_NODES else 3
        return self.n_splits

    def _fit_network(self, data: Data, seeds: list[int], seed: int) -> Iterator[Warning]:
        raw = validate_data(self, data.X, accept_sparse="csr", ensure_min_samples=2)
        if self.estimator is None and raw.shape[0] != raw.shape[1]:
            raise ValueError("without an estimator, X must be a network; for rows, try MATRCV(KMeans())")
        adjacency, is_directed = undirected(raw), not is_symmetric(raw)
        if self.estimator is None and np.unique((weighted := sparse.csr_array(adjacency)).data).size > 1:
            adjacency, is_directed = weighted.copy(), False
            adjacency.eliminate_zeros()
            rescale_weights(adjacency, use_weights=True, is_signed=adjacency.min() < 0)
        raw = raw if is_directed else adjacency
        data = replace(data, X=raw)
        n, self._options = raw.shape[0], self._network_options()
        similarity, train_size = self._options.similarity, self._options.train_size
        splits: list[SplitMaker]
        if not self._splits_edges:
            adjacency = self._common_space(data, seed).build(lambda space: space.network(data))
            given = raw if is_directed or preprocessing(self) or self.param_grid else None
            splits = [partial(NodeSplit, adjacency, train_size, similarity, own, given) for own in seeds]
            grid = self._grid(n, math.isqrt(n), NodeSplit.n_train(n, train_size))
        else:
            folds = range(len(seeds))
            splits = [partial(EdgeSplit, adjacency, train_size, similarity, seeds[0], fold) for fold in folds]
            grid = self._grid(n, max(n // 3, 1) if self.estimator is None else math.isqrt(n), n)
        self._density = edge_density(adjacency) / weight_unit(adjacency)
        self._score_unit = gaps.score_unit(adjacency, similarity, is_soft(self))

        # Eigenvectors of noise are slow to compute, so the range grows only while the count is near its end.
        size = FIRST_CANDIDATES if self.estimator is None else len(grid)
        while True:
            results, to_warn = self._cross_validate(data, grid[:size], splits, seeds)
            self.results_ = results.drop(columns="noise")
            self._noise = float(np.mean(results.groupby("split").noise.first().to_numpy()))
            choice = self._choose(self.gap_scale)
            if size >= len(grid) or choice[0] < grid[size - 2]["n_clusters"]:
                break
            size *= 2
        yield from to_warn
        yield from self._record(*choice)
        if self._options.gap == "mmsb" and self.n_clusters_ > 1 and self.checks_for_chance:
            yield from _check_on_held_out_edges(adjacency, self.n_clusters_, seed)
        if self.n_clusters_ == 1 and self.results_.n_clusters.max() > 1:
            yield OneClusterWarning(gaps.one_cluster_message(self._options.gap))
        if self.refit:
            self._refit(data, similarity, seed)
            # A refit by MATR has made this check.
            is_checked = self.param_grid is not None or isinstance(self.estimator, MATR)
            if is_named(similarity, "adjacency", "modularity") and not (is_soft(self) or is_checked):
                yield from check_assortative(build_similarity(similarity, adjacency), self.labels_)

    @property
    def _splits_edges(self) -> bool:
        return self.split == "edges" or self.estimator is None

    def _fit_rows(self, data: Data, seeds: list[int], seed: int) -> Iterator[Warning]:
        is_default = (self.split, self.gap, self.gap_scale) == ("nodes", "auto", 1)
        if not (is_default and is_named(self.similarity, "auto", "modularity", "neighbors")):
            raise ValueError(
                "similarity, split, gap and gap_scale are for networks; rows and distances are scored on "
                "the held-out rows' nearest-neighbour graph"
            )
        if self.n_splits < 2:
            raise ValueError("n_splits must be at least 2 for rows and distances, as the splits are compared")
        validate_data(self, data.X, skip_check_array=True)
        common = self._common_space(data, seed)
        rows = common.build(lambda space: row_splits.Rows(data, input_kind(self) != "rows", space, seed))
        n, train_size = len(rows.points), self.train_size or 0.5
        n_train = NodeSplit.n_train(rows.n_distinct, train_size)
        grid = self._grid(n, min(math.isqrt(n), MAX_CLUSTERS_FOR_ROWS), n_train)
        splits: list[SplitMaker] = [partial(row_splits.RowSplit, rows, train_size, own) for own in seeds]
        results, to_warn = self._cross_validate(data, grid, splits, seeds)
        yield from to_warn if self.refit else common.warnings + to_warn  # a refit by MATR gives them itself

        results = row_splits.with_stability(results, len(grid))
        self.results_ = results.drop(columns="labels")
        yield from self._record(*row_splits.choose(results, rows))
        yield from row_splits.check_rows(rows, results.n_clusters[results.status == "ok"].min())
        if self.refit:
            self._refit(data, "neighbors", seed)

    def _common_space(self, data: Data, seed: int) -> CommonSpace:
        candidates = [
            configure(self.estimator, params, None, seed) for params in expand_grid(self.param_grid)
        ]
        return CommonSpace(base_estimator(self), candidates, data, seed)

    def _cross_validate(
        self, data: Data, grid: list[Params], splits: list[SplitMaker], seeds: list[int]
    ) -> tuple[pd.DataFrame, list[Warning]]:
        estimator = base_estimator(self)
        parameter = n_clusters_parameter(estimator) if self.param_grid is None else None
        return cross_validate(estimator, data, grid, parameter, splits, seeds, self.n_jobs, self.verbose)

    def _record(self, choice: int, split_choices: Array, mean_scores: pd.Series) -> Iterator[Warning]:
        self.n_clusters_, self.split_choices_ = choice, split_choices
        self.agreement_ = float(np.mean(split_choices == choice))
        self.runner_up_ = gaps.runner_up(choice, split_choices, mean_scores)
        n_clusters = self.results_.n_clusters[self.results_.status == "ok"]
        if n_clusters.min() < choice == n_clusters.max():
            yield largest_candidate(choice)

    def _choose(self, scale: float) -> tuple[int, Array, pd.Series]:
        """Return the number of clusters, each split's own choice, and a score for each number."""
        n_clusters, scores = gaps.score_curves(self.results_)
        splits = list(zip(n_clusters, scores, strict=True))
        if self._options.gap == "noise":
            held_out = 1 - self._options.train_size
            share_of_pairs = held_out if self._splits_edges else held_out**2
            for_one_split = scale * gaps.noise_penalty(self._noise, share_of_pairs, 1)
            for_all_splits = scale * gaps.noise_penalty(self._noise, share_of_pairs, len(splits))
            mean_scores = gaps.noise_gap(n_clusters, scores, for_all_splits)
            if self.estimator is None and self.gap == "auto":
                # The folds of a random graph share its chance clusters, so averaging them adds no evidence.
                for_any = scale * gaps.Z_AT_FIVE_PERCENT * self._noise
                mean_scores[mean_scores.index == 1] += max(for_any - for_all_splits, 0)
            split_choices = [gaps.noise_gap(*split, for_one_split).idxmax() for split in splits]
            return int(mean_scores.idxmax()), np.array(split_choices), mean_scores
        rule = gaps.PER_SPLIT[self._options.gap]
        split_choices = [
            rule(*split, self.n_features_in_, self._density, scale * self._score_unit) for split in splits
        ]
        choice = median_low(split_choices)
        # These rules give no penalised score, so the runner-up is the better of the two adjacent numbers.
        mean_scores = gaps.noise_gap(n_clusters, scores, 0)
        return choice, np.array(split_choices), mean_scores[abs(mean_scores.index - choice) <= 1]

    def _network_options(self) -> _Options:
        similarity: Similarity
        similarity, gap, train_size = ("two_hop", "mmsb", 0.8) if is_soft(self) else ("adjacency", "sbm", 0.5)
        if not is_named(self.similarity, "auto"):
            similarity = self.similarity
        elif self.estimator is None:
            similarity = "modularity"
        if is_named(similarity, "modularity"):
            gap = "noise"
        if self._splits_edges:
            gap, train_size = "noise", 0.9
            similarity = "adjacency" if is_named(similarity, "two_hop") else similarity
        gap = gap if self.gap == "auto" else self.gap
        if gap == "noise" and not is_named(similarity, "adjacency", "modularity"):
            raise ValueError(
                "gap='noise' needs the similarity 'adjacency' or 'modularity', whose noise is known"
            )
        return _Options(similarity, gap, self.train_size or train_size)

    def _grid(self, n: int, default_max: int, n_train: int) -> list[Params]:
        if self.param_grid is not None:
            grid = expand_grid(self.param_grid)
            if self.n_clusters is not None or any(
                n_clusters_parameter(base_estimator(self)) in p for p in grid
            ):
                raise ValueError("to choose n_clusters and tune a param_grid too, wrap the estimator in MATR")
            return grid
        if (name := n_clusters_parameter(base_estimator(self))) is None:
            raise ValueError(f"{type(self.estimator).__name__} takes no n_clusters; give MATRCV a param_grid")
        asked = range(1, default_max + 1) if self.n_clusters is None else self.n_clusters
        asked = asked if isinstance(asked, Iterable) else [asked]
        n_clusters = sorted({check_n_clusters(r, n) for r in asked if r <= n_train})
        if not n_clusters:
            raise ValueError(f"n_clusters has no candidate from 1 to {n_train}, the number of training items")
        return [{name: count} for count in n_clusters]

    def _refit(self, data: Data, similarity: Similarity, seed: int) -> None:
        if self.param_grid is None:
            estimator = RegularizedSpectral() if self.estimator is None else self.estimator
            self.best_params_: Params = {str(n_clusters_parameter(estimator)): self.n_clusters_}
            fit = fit_one(configure(estimator, self.best_params_, None, seed), data)
            self.best_estimator_, self.labels_ = fit.estimator, fit.labels_or_raise()
            return
        # A setting gives another number of clusters on all the data than on a part, so it is tuned again.
        search = MATR(
            self.estimator,
            self.param_grid,
            similarity=similarity,
            n_clusters=self.n_clusters_,
            random_state=seed,
        ).fit(data)
        self.best_params_, self.best_estimator_ = search.best_params_, search.best_estimator_
        self.labels_ = search.labels_


def _check_on_held_out_edges(adjacency: Matrix, n_clusters: int, seed: int) -> Iterator[Warning]:
    """The paper's halving rule shrinks its gap until something beats it, even in a random graph."""
    if adjacency.min() < 0:
        return
    with warnings.catch_warnings(action="ignore", category=SearchWarning):
        count = (
            MATRCV(None, range(1, n_clusters + 1), refit=False, random_state=seed).fit(adjacency).n_clusters_
        )
    if count < n_clusters:
        yield ChanceWarning(
            f"the paper's halving rule chose {n_clusters} clusters, but held-out edges support only {count}, "
            "so the count may be chance, unless the clusters are not assortative; MATRCV() without an "
            "estimator counts on held-out edges"
        )
