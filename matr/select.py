"""MATR-CV (Algorithm 2): choose the number of clusters of a network by cross-validation."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median_low
from typing import Literal, Self

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from sklearn.base import BaseEstimator, ClusterMixin, MetaEstimatorMixin
from sklearn.exceptions import FitFailedWarning
from sklearn.utils import Tags, check_random_state
from sklearn.utils.validation import validate_data

from matr import gaps
from matr._candidates import (
    Clusterer,
    Grid,
    Params,
    configure,
    expand_grid,
    fit_all,
    progress,
    size_parameter,
)
from matr._matrices import Array, Matrix, Seed, check_n_clusters, check_symmetric, edge_density
from matr.criterion import trace_score
from matr.similarity import Similarity, SimilarityName, is_named
from matr.splits import EdgeSplit, NodeSplit, score_noise
from matr.tune import MATR, results_table


@dataclass(frozen=True)
class _Options:
    """With the defaults that depend on the estimator and on the kind of split filled in."""

    similarity: Similarity
    gap: str
    train_size: float


class MATRCV(MetaEstimatorMixin, ClusterMixin, BaseEstimator):
    """Choose the fewest clusters whose held-out trace is within a gap of the best.

    Parameters
    ----------
    estimator : clusterer
        Takes an adjacency matrix. It may be a `MATR`, which then tunes inside each split. One with
        ``soft = True`` must learn ``memberships_`` and ``connectivity_``, as SPACL does.
    n_clusters : iterable of int, optional
        The candidates; by default 1 to √n. Those above the number of training nodes are left out.
    param_grid : dict or list of dicts, optional
        In place of `n_clusters`, for an estimator whose number of clusters follows from other
        parameters, such as SDP-2-λ. Each setting counts for the number of clusters that it gives.
    similarity : str, matrix or callable, default="auto"
        As in `MATR`, built from the held-out graph. ``"auto"`` is ``"adjacency"``, or ``"two_hop"``
        for soft memberships.
    split : {"nodes", "edges"}, default="nodes"
        What is held out. Under ``similarity="modularity"``, held-out nodes are assigned by their
        links per unit of a cluster's degree.
    train_size : float, optional
        The share that is trained on; by default 0.5, 0.8 for soft memberships, and 0.9 for edges.
    n_splits : int, default=5
    gap : {"auto", "sbm", "mmsb", "noise"}, default="auto"
        ``"sbm"`` is the paper's rule for hard memberships, √(r_max log n), and ``"mmsb"`` its halving
        rule for soft ones; both take the (lower) median over the splits. ``"noise"``, the default for
        edges, averages the splits and asks each further cluster to add more than chance would.
    gap_scale : float, default=1.0
        Multiplies the gap.
    refit : bool, default=True
        Cluster the whole network at the chosen number. Without it there is no `labels_`.
    n_jobs : int, optional
        Splits run at once.
    random_state : int or RandomState, optional
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    n_clusters_ : int
    labels_ : ndarray of shape (n,)
    best_estimator_, best_params_
        The clusterer fitted on the whole network, and its setting.
    split_choices_ : ndarray of shape (n_splits,)
        The number of clusters that each split chose.
    agreement_ : float
        The share of splits that chose `n_clusters_`.
    runner_up_ : int or None
        The number that most other splits chose or, if all agree, the next in line.
    results_ : DataFrame
        A row for each split and candidate: ``params``, ``param_<name>``, ``split``, ``n_clusters``,
        ``score`` and ``status``.

    Examples
    --------
    >>> from matr.clusterers import SDP2
    >>> from matr.datasets import make_sbm
    >>> graph = make_sbm([40, 40, 40], 0.05 + 0.7 * np.eye(3), random_state=0)
    >>> MATRCV(SDP2(), n_clusters=range(1, 6), random_state=0).fit(graph.X).n_clusters_
    3
    """

    def __init__(
        self,
        estimator: Clusterer,
        n_clusters: Iterable[int] | None = None,
        *,
        param_grid: Grid | None = None,
        similarity: SimilarityName | Matrix = "auto",
        split: Literal["nodes", "edges"] = "nodes",
        train_size: float | None = None,
        n_splits: int = 5,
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

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.sparse = True
        return tags

    def fit(self, X: Matrix, y: None = None) -> Self:
        """Choose the number of clusters of the network with adjacency matrix X."""
        X = validate_data(self, X, accept_sparse=True, accept_large_sparse=True, ensure_min_samples=2)
        adjacency = check_symmetric(X)
        self._options = self._resolved_options()
        grid = self._grid(adjacency.shape[0])
        rng = check_random_state(self.random_state)
        *seeds, refit_seed = rng.randint(2**31 - 1, size=self.n_splits + 1).tolist()

        rows: list[dict[str, object]] = []
        noises = []
        jobs = (delayed(self._score_split)(adjacency, grid, seeds, fold) for fold in range(self.n_splits))
        with progress(len(grid) * self.n_splits, "MATR-CV", self.verbose) as bar:
            for split, (scored, noise) in enumerate(Parallel(self.n_jobs, return_as="generator")(jobs)):
                rows += [{"split": split, **row} for row in scored]
                noises.append(noise)
                bar.update(len(grid))
        self.results_ = results_table(grid * self.n_splits, rows)
        failed = self.results_.status[self.results_.status != "ok"]
        if len(failed):
            message = f"{len(failed)} of {len(rows)} fits were left out; the first {failed.iloc[0]}"
            warnings.warn(message, FitFailedWarning, stacklevel=2)

        self._density, self._noise = edge_density(adjacency), float(np.mean(noises))
        self.n_clusters_, self.split_choices_, merits = self._choose(self.gap_scale)
        self.agreement_ = float(np.mean(self.split_choices_ == self.n_clusters_))
        self.runner_up_ = gaps.runner_up(self.n_clusters_, self.split_choices_, merits)
        if self.refit:
            self._refit(adjacency, refit_seed)
        return self

    def _curves(self) -> tuple[Array, Array]:
        """The candidates' sizes and their scores, with a row for each split."""
        sizes, scores = self.results_.n_clusters.to_numpy(), self.results_.score.to_numpy()
        return sizes.reshape(self.n_splits, -1), scores.reshape(self.n_splits, -1)

    def _choose(self, scale: float) -> tuple[int, Array, pd.Series]:
        """The number of clusters, each split's own choice, and each size's merit."""
        sizes, scores = self._curves()
        splits = list(zip(sizes, scores, strict=True))
        if self._options.gap == "noise":
            held_out = 1 - self._options.train_size
            share_of_pairs = held_out**2 if self.split == "nodes" else held_out
            alone = scale * gaps.noise_price(self._noise, share_of_pairs, 1)
            together = scale * gaps.noise_price(self._noise, share_of_pairs, self.n_splits)
            merits = gaps.noise_gap(sizes, scores, together)
            votes = [gaps.noise_gap(*split, alone).idxmax() for split in splits]
            return int(merits.idxmax()), np.array(votes), merits
        rule = gaps.PER_SPLIT[self._options.gap]
        votes = [rule(*split, self.n_features_in_, self._density, scale) for split in splits]
        choice = median_low(votes)
        # These rules trade no score for size, so the best neighbour of the choice is the next in line.
        merits = gaps.noise_gap(sizes, scores, 0)
        return choice, np.array(votes), merits[abs(merits.index - choice) <= 1]

    def _resolved_options(self) -> _Options:
        similarity: Similarity
        soft = getattr(self.estimator, "soft", False)
        similarity, gap, train_size = ("two_hop", "mmsb", 0.8) if soft else ("adjacency", "sbm", 0.5)
        if not is_named(self.similarity, "auto"):
            similarity = self.similarity
        if self.split == "edges":
            gap, train_size = "noise", 0.9
            similarity = "adjacency" if is_named(similarity, "two_hop") else similarity
        elif self.split != "nodes":
            raise ValueError(f"split must be 'nodes' or 'edges', not {self.split!r}")
        gap = gap if self.gap == "auto" else self.gap
        train_size = train_size if self.train_size is None else self.train_size
        if gap not in gaps.NAMES:
            raise ValueError(f"gap must be 'auto' or one of {gaps.NAMES}, not {gap!r}")
        if gap == "noise" and not is_named(similarity, "adjacency", "modularity"):
            raise ValueError(
                "gap='noise' needs the similarity 'adjacency' or 'modularity', whose noise is known"
            )
        if not 0 < train_size < 1:
            raise ValueError(f"train_size must lie between 0 and 1, not {train_size}")
        if self.n_splits < 1 or not 0 <= self.gap_scale < math.inf:
            raise ValueError("n_splits must be at least 1, and gap_scale finite and at least 0")
        return _Options(similarity, gap, train_size)

    def _grid(self, n: int) -> list[Params]:
        if self.param_grid is not None:
            grid = expand_grid(self.param_grid)
            if self.n_clusters is not None or any(size_parameter(self.estimator) in p for p in grid):
                raise ValueError("to choose n_clusters and tune a param_grid too, wrap the estimator in MATR")
            return grid
        if (name := size_parameter(self.estimator)) is None:
            raise ValueError(f"{type(self.estimator).__name__} takes no n_clusters; give MATRCV a param_grid")
        asked = range(1, math.isqrt(n) + 1) if self.n_clusters is None else self.n_clusters
        asked = asked if isinstance(asked, Iterable) else [asked]
        limit = NodeSplit.n_train(n, self._options.train_size) if self.split == "nodes" else n
        sizes = sorted({check_n_clusters(r, n) for r in asked if r <= limit})
        if not sizes:
            raise ValueError(f"n_clusters has no candidate from 1 to {limit}, the number of training nodes")
        return [{name: size} for size in sizes]

    def _score_split(
        self, adjacency: Matrix, grid: list[Params], seeds: list[int], fold: int
    ) -> tuple[list[dict[str, object]], float]:
        options, seed = self._options, seeds[fold]
        split: NodeSplit | EdgeSplit
        if self.split == "nodes":
            split = NodeSplit(adjacency, options.train_size, options.similarity, seed)
        else:
            split = EdgeSplit(adjacency, options.train_size, options.similarity, seeds[0], fold)
        rows: list[dict[str, object]] = []
        errors = []
        fits = fit_all([configure(self.estimator, params, None, seed) for params in grid], split.train)
        for params, fit in zip(grid, fits, strict=True):
            if fit.labels is None:
                errors.append(fit.error)
                rows.append({"n_clusters": 0, "score": np.nan, "status": f"failed: {fit.error}"})
                continue
            size = len(np.unique(fit.labels)) if self.param_grid is not None else next(iter(params.values()))
            score = trace_score(split.similarity, split.test_membership(fit.estimator, fit.labels))
            rows.append({"n_clusters": size, "score": score, "status": "ok"})
        if len(errors) == len(grid) and errors[0] is not None:
            raise errors[0]
        return rows, score_noise(split)

    def _refit(self, adjacency: Matrix, seed: int) -> None:
        if self.param_grid is None:
            self.best_params_: Params = {str(size_parameter(self.estimator)): self.n_clusters_}
            self.best_estimator_ = configure(self.estimator, {}, self.n_clusters_, seed)
            self.labels_ = self.best_estimator_.fit_predict(adjacency)
            return
        # A setting means something else on the whole network than on a part, so it is found again.
        search = MATR(
            self.estimator,
            self.param_grid,
            similarity=self._options.similarity,
            n_clusters=self.n_clusters_,
            random_state=seed,
        ).fit(adjacency)
        self.best_params_, self.best_estimator_ = search.best_params_, search.best_estimator_
        self.labels_ = search.labels_
