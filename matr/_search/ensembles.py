"""The ensembles that a user's candidates are scored against: one in each of their feature spaces."""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np
from scipy import sparse
from sklearn.preprocessing import StandardScaler
from tqdm import tqdm

from matr._ensemble import categories, members, sample
from matr._ensemble.members import Members
from matr._ensemble.resolution_sweep import UNIFORM_GROUPS
from matr._search import geometry
from matr._search.data import Data, take
from matr._search.spaces import Space
from matr._utils.anndata import is_anndata
from matr._utils.matrices import Array, Matrix, is_square, n_rows, undirected
from matr._utils.text import progress
from matr._utils.warnings import OneClusterWarning, SearchWarning

# Below this share of the score of the ensemble's own best member, a candidate is in poor agreement with it.
GOOD_AGREEMENT = 0.75


class Ensembles:
    """The ensembles of the `spaces`, which count alike. They are built when they are first needed."""

    def __init__(self, spaces: list[Space], data: Data, verbose: bool) -> None:
        self.spaces, self.data, self.verbose = spaces, data, verbose

    @cached_property
    def pooled(self) -> list[Members]:
        """One for each distinct space that suits the data, unless another shows its clusters and more."""
        distinct = {}
        for space in map(_before_neighbors, self.spaces):
            for standardize in {False, space.ignores_scale}:
                distinct[space.key, space.seed, standardize] = space, standardize
        built, errors = [], []
        with progress(None, "ensemble", self.verbose) as bar:
            for key, (space, standardize) in distinct.items():
                try:
                    built.append(self.data.cached(key, partial(_members, space, self.data, standardize, bar)))
                except Exception as error:  # a preprocessing may fail on the data, as its candidates then do
                    errors.append(error)
        if not built:
            raise errors[0]
        # A gap in one space is evidence, even if another space hides it.
        found = [ensemble for ensemble in built if ensemble.has_clusters]
        return [each for each in found if not any(other.refines(each) for other in found)] or built

    @property
    def have_clusters(self) -> bool:
        return self.pooled[0].has_clusters

    @property
    def n_clusters(self) -> list[int]:
        """The number of clusters that each ensemble favours."""
        return [ensemble.best[0].n_clusters for ensemble in self.pooled]

    def score(self, labels: Array, n_clusters: int | None = None) -> float:
        # Rounded, so that equal partitions have equal scores.
        return round(float(np.mean([ensemble.score(labels, n_clusters) for ensemble in self.pooled])), 12)

    def check(self, labels: Array) -> Iterator[Warning]:
        """Yield the warnings about the data, and about the chosen `labels`."""
        if not self.have_clusters:
            yield OneClusterWarning("the data shows no clear clusters, so those chosen may be arbitrary")
            return
        if any(ensemble.may_cut_uniform_groups for ensemble in self.pooled):
            yield SearchWarning(UNIFORM_GROUPS)
        if not any(each.score(labels) >= GOOD_AGREEMENT * each.best[1] for each in self.pooled):
            counts = " or ".join(map(str, sorted(set(self.n_clusters))))
            yield SearchWarning(
                f"no candidate agrees well with the ensemble, which favours {counts} clusters; another "
                "clusterer, another number of clusters or a wider grid may suit the data better"
            )


def _before_neighbors(space: Space) -> Space:
    """Leave out a last step that finds neighbours, since the rows say more than its graph."""
    last = space.steps[-1].estimator if space.steps else None
    return space.as_rows() if hasattr(last, "metric") else space


def _members(space: Space, data: Data, standardize: bool, bar: tqdm) -> Members:
    X, coordinates, seed = space.transform(data), space.output(data).coordinates, space.seed
    if space.kind == "network" or (space.kind == "rows" and _is_adjacency(X)):
        network = undirected(X)
        if not geometry.are_similarities(network):
            return members.of_network(network, coordinates, seed, bar)

    shuffled = np.random.default_rng(seed).permutation(n_rows(X))
    items = np.sort(shuffled[: sample.MAX_ROWS])
    if coordinates is None and space.kind == "rows" and not callable(space.metric.name):
        rows, n_values = geometry.encode(take(X, items), as_categories=space.metric.name == "hamming")
        if n_values and rows.shape[1] > 1:
            kept = np.isin(items, shuffled[: categories.MAX_ROWS])
            return members.of_categories(geometry.filled(rows[kept]), n_values, items[kept], seed, bar)
        # Filled gaps can form false clusters, so the complete rows decide if they are the majority.
        if not sparse.issparse(rows) and (is_complete := np.isfinite(rows).all(axis=1)).mean() > 1 / 2:
            items = items[is_complete]
    points = space.points(data, items) if coordinates is None else coordinates[items]
    if standardize:
        points = np.asarray(StandardScaler().fit_transform(points))
    return members.of_numbers(points, items, seed, bar)


def _is_adjacency(X: Matrix) -> bool:
    """Tell whether X is a network, although the clusterer does not say that it takes one."""
    if is_anndata(X) or not is_square(X):
        return False
    n_entries = X.count_nonzero() if sparse.issparse(X) else np.count_nonzero(X)
    return bool(n_entries < n_rows(X) ** 2 / 2)
