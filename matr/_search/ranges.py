"""Ranges of a clusterer's parameters that suit the data, in the units in which the clusterer gets it."""

import inspect
import math
from functools import cached_property

import numpy as np

from matr._search import geometry
from matr._search.data import Data, take
from matr._search.ensembles import Ensembles
from matr._search.spaces import Space
from matr._utils.matrices import Array, dense, edge_density, n_rows
from matr._utils.pipelines import Estimator, signature

N_MEASURED, BATCH_ROWS = 200, 20  # the rows whose distances to all others set the scale, and how many at once
MAX_RANK = 1_000  # of the neighbours whose distances are kept


class Ranges:
    def __init__(
        self, clusterer: Estimator, space: Space, data: Data, ensembles: Ensembles, n_clusters: int | None
    ) -> None:
        self.clusterer, self.space, self.data = clusterer, space, data
        self.ensembles, self.n_clusters, self.n = ensembles, n_clusters, n_rows(data.X)

    def most_clusters(self) -> int:
        return self.n_clusters or max(self.ensembles.n_clusters)

    def counts(self) -> list[int]:
        """Return numbers of clusters up to twice the ensemble's, and its own."""
        spread = whole(2, max(2 * self.most_clusters(), 10), 10)
        return sorted({count for count in self.ensembles.n_clusters + spread if 2 <= count < self.n}) or [1]

    def neighborhoods(self, steps: int) -> list[int]:
        return whole(min(3, self.n), min(self.n**0.5, 50), steps)

    def n_neighbors(self) -> list[int]:
        return whole(min(4, self.n - 1), min(self.n / 4, 70), 7)

    def reaches(self) -> Array:
        """Return values of eps, from one that leaves most rows as noise to one that leaves none."""
        sizes = (
            self.neighborhoods(2)
            if is_default(self.clusterer, "min_samples")
            else [self.clusterer.min_samples]
        )
        return np.geomspace(self._distance(sizes[0], 0.25) / 1.5, 1.5 * self._distance(sizes[-1], 0.95), 16)

    def radii(self, rank: float, factor: float, steps: int) -> Array:
        """Return lengths from the usual distance to the `rank`th neighbour, to `factor` × the median one."""
        return np.geomspace(self._distance(rank, 0.5), factor * self._distances[1], steps)

    def gammas(self) -> Array:
        power = {"rbf": 2, "laplacian": 1}.get(str(self.clusterer.affinity))
        return self.radii(1, 2, 10) ** -power if power else np.zeros(0)

    def preferences(self) -> Array:
        """Return preferences around the usual one, the median similarity. Lower ones give fewer clusters."""
        top, spread = 0.0, None
        if self.space.kind == "network":
            similarities = dense(self.space.transform(self.data))[~np.eye(self.n, dtype=bool)]
            top, spread = similarities.max(), similarities.max() - np.median(similarities)
        highest = spread / 32 if spread else min(self._distances[1] ** 2 / 32, self._distance(10, 0.5) ** 2)
        return top - np.geomspace((spread or self._distances[1] ** 2) * self.n / 4, highest, 16)

    def variance_floor(self) -> float:
        """Return a variance that is small beside each column's, and beside the distances inside a cluster."""
        variances = dense(geometry.as_numbers(self.space.transform(self.data))).var(axis=0)
        least = min(variances[variances > 1e-20 * variances.max()], default=1)
        return float(min(1e-3 * least, 0.1 * self._distance(self.n**0.5, 0.5) ** 2 / len(variances)))

    def density(self) -> float:
        return edge_density(self.space.network(self.data))

    def _distance(self, rank: float, quantile: float) -> float:
        """Return a quantile of the distance to the neighbour of this rank, or to the farthest one known."""
        found = [row[min(int(rank), len(row)) - 1] for row in self._distances[0]]
        return float(np.quantile(found, quantile)) if found else 1.0

    @cached_property
    def _distances(self) -> tuple[list[Array], float]:
        """Some rows' distances to their nearest rows but their duplicates, and the median distance."""
        X, metric = self.space.transform(self.data), self.space.metric
        X = X if self.space.kind != "rows" or callable(metric.name) else geometry.as_numbers(X)
        measured = np.random.default_rng(self.space.seed).permutation(self.n)[:N_MEASURED]
        nearest, medians = [], []
        for batch in np.array_split(measured, math.ceil(len(measured) / BATCH_ROWS)):
            lengths = metric.distances(take(X, batch), X) if self.space.kind == "rows" else take(X, batch)
            for row in dense(lengths):
                row = row[np.isfinite(row)]
                if (row := row[row > 1e-6 * row.mean()]).size:  # below that is rounding error
                    nearest.append(np.sort(np.partition(row, min(MAX_RANK, len(row) - 1))[:MAX_RANK]))
                    medians.append(np.median(row))
        return nearest, float(np.median(medians or [1]))


def whole(low: float, high: float, steps: int) -> list[int]:
    """Return whole numbers from 2 up, evenly spaced on a logarithmic scale."""
    low = max(low, 2)
    return np.unique(np.geomspace(low, max(high, low), steps).round()).astype(int).tolist()


def is_default(estimator: Estimator, name: str) -> bool:
    owner_name, _, name = name.rpartition("__")
    owner = estimator.get_params()[owner_name] if owner_name else estimator
    parameter = inspect.signature(type(owner)).parameters.get(name)
    return parameter is not None and signature(getattr(owner, name)) == signature(parameter.default)
