"""MATR-CV for the rows of a table, or for their distances. This is our extension of the paper's method."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.metrics import normalized_mutual_info_score
from sklearn.neighbors import NearestNeighbors, sort_graph_by_row_values
from sklearn.utils import check_array

from matr._ensemble.tendency import are_duplicates_of_few_rows, table_has_clusters
from matr._search.data import Data, take
from matr._search.spaces import Space
from matr._utils.edges import Edges
from matr._utils.matrices import Array, Matrix
from matr._utils.partitions import as_partition
from matr._utils.pipelines import Clusterer
from matr._utils.warnings import OneClusterWarning, SearchWarning
from matr.similarity import neighbor_graph
from matr.splits import NodeSplit

MAX_SCORED_ROWS = 5_000  # the clusterer is still fitted on its share of all the rows
MIN_RELIABLE_ROWS = 20  # with fewer, the held-out half is too small for a nearest-neighbour graph


class Rows:
    """The data as the estimator takes it, and as points among which neighbours are sought."""

    def __init__(self, data: Data, is_pairwise: bool, space: Space, seed: int) -> None:
        self.X, self.is_pairwise, self.seed = data.X, is_pairwise, seed
        rng = np.random.default_rng(seed)
        self.points = check_array(space.as_rows().points(data), ensure_min_samples=2)
        self.points = self.points - np.median(self.points, axis=0)  # far from zero, distances lose digits

        # Copies of a row stay on one side of a split and count once, or they would be its only neighbours.
        distinct, first, self.distinct_row = np.unique(
            self.points, axis=0, return_index=True, return_inverse=True
        )
        if len(first) == 1 or are_duplicates_of_few_rows(distinct, np.bincount(self.distinct_row)):
            first = self.distinct_row = np.arange(len(self.points))
        self.n_distinct = len(first)
        # The fits are compared on this sample of distinct rows, which has training and held-out rows alike.
        self.scored = rng.permutation(first)[:MAX_SCORED_ROWS]

    def take(self, rows: Array) -> Matrix:
        if not self.is_pairwise:
            return take(self.X, rows)
        if sparse.issparse(self.X):  # scikit-learn wants each row's nearest first
            return sort_graph_by_row_values(self.X.tocsr()[np.ix_(rows, rows)], warn_when_not_sorted=False)
        return np.asarray(self.X)[np.ix_(rows, rows)]

    def have_clusters(self, among: Array | None = None) -> bool:
        """Whether the rows, or those of the scored rows that `among` marks, show a cluster tendency."""
        if among is None:
            return table_has_clusters(self.points, self.seed)
        with_copies = np.isin(self.distinct_row, self.distinct_row[self.scored[among]])
        return table_has_clusters(self.points[with_copies], self.seed)


class RowSplit:
    """Train on some rows. Each other row joins the cluster of its nearest training row."""

    def __init__(self, rows: Rows, train_size: float, seed: int) -> None:
        order = np.random.RandomState(seed).permutation(rows.n_distinct)
        is_train = (order < NodeSplit.n_train(rows.n_distinct, train_size))[rows.distinct_row]
        train = self.train_items = np.flatnonzero(is_train)
        self.train, self.is_test = rows.take(train), ~is_train[rows.scored]
        test = rows.points[rows.scored[self.is_test]]
        self.nearest = np.searchsorted(train, rows.scored)
        search = NearestNeighbors(n_neighbors=1).fit(rows.points[train])
        self.nearest[self.is_test] = search.kneighbors(test, return_distance=False)[:, 0]
        graph = neighbor_graph(test) if len(test) > 1 else np.zeros((1, 1))
        self.edges = Edges(graph)

    def assess(self, estimator: Clusterer, labels: Array) -> dict[str, object]:
        """Return the modularity of the held-out rows' neighbour graph, and the labels of all scored rows."""
        partition = as_partition(labels[self.nearest])
        return {"modularity": self.edges.modularity(partition[self.is_test]), "labels": partition}


def with_stability(results: pd.DataFrame, n_candidates: int) -> pd.DataFrame:
    """Add each fit's stability, its median NMI with the other splits, and the score modularity × stability².

    Modularity alone rises when a cluster is cut in two, but such a cut falls elsewhere in each split.
    Medians are used here and across splits, as one run of k-means or EM may end in a poor optimum.
    """
    agreements: dict[int, list[float]] = {row: [] for row in results.index[results.status == "ok"]}
    for candidate in range(n_candidates):
        for a, b in combinations([row for row in agreements if row % n_candidates == candidate], 2):
            nmi = normalized_mutual_info_score(results.labels[a], results.labels[b])
            agreements[a].append(nmi)
            agreements[b].append(nmi)
    stability = pd.Series({row: np.median(found or [0]) for row, found in agreements.items()}, dtype=float)
    return results.assign(stability=stability, score=results.modularity * stability**2)


def choose(results: pd.DataFrame, rows: Rows) -> tuple[int, Array, pd.Series]:
    """Return the number of clusters, each split's own choice, and the median score of each number.

    If a number below the best-scoring one already gives only unimodal clusters, the choice is at most that.
    """
    fitted = results[results.status == "ok"]
    scores = fitted.pivot_table("score", "split", "n_clusters", "max")
    median_scores = scores.fillna(0).median()

    def are_all_unimodal(count: int) -> bool:
        if count == 1:
            return not rows.have_clusters()
        labels = fitted.labels[fitted.score[fitted.n_clusters == count].idxmax()]
        largest_first = pd.Series(labels).value_counts().index
        return not any(rows.have_clusters(labels == cluster) for cluster in largest_first)

    best = median_scores.idxmax()
    limit = next((count for count in median_scores.index if count < best and are_all_unimodal(count)), None)
    if limit is not None:
        scores, median_scores = scores.loc[:, :limit], median_scores.loc[:limit]
    split_choices = scores.fillna(0).idxmax(axis=1).to_numpy()
    return int(median_scores.idxmax()), split_choices, median_scores


def check_rows(rows: Rows, smallest_candidate: int) -> Iterator[Warning]:
    if rows.n_distinct < MIN_RELIABLE_ROWS:
        yield SearchWarning(f"{rows.n_distinct} distinct rows are too few for a reliable choice")
    elif smallest_candidate > 1 and not rows.have_clusters():
        yield OneClusterWarning("the rows show no cluster tendency, but 1 is not among the candidates")
