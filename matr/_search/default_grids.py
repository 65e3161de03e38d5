"""The grid that `MATR` searches when it is given none, scaled to the data."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd

from matr._search.data import Data
from matr._search.ensembles import Ensembles
from matr._search.ranges import Ranges, is_default, whole
from matr._search.spaces import Space
from matr._utils.pipelines import Clusterer, Params, n_clusters_parameter, named_clusterer
from matr.clusterers import penalty_grid

MAX_REFINEMENTS = 30
N_STARTS = 5  # a single start often misses a small cluster
HIGHER_IS_FINER = "resolution", "preference"  # a higher value of any other resolution gives fewer clusters
COVARIANCES = ["full", "tied", "diag", "spherical"]

# By the name of a clusterer's class or of a base class, the values of each parameter; none if it has no
# effect. Any clusterer's number of clusters is added. Without one, the first key is the resolution.
GRIDS: dict[str, dict[str, Callable[[Ranges], Iterable[object]]]] = {
    "AffinityPropagation": {"preference": lambda r: r.preferences(), "damping": lambda r: [0.9]},
    "AgglomerativeClustering": {
        "distance_threshold": lambda r: r.radii(2, r.n**0.5, 20) if r.clusterer.n_clusters is None else [],
        "linkage": lambda r: (
            ["ward"] * (r.clusterer.metric == "euclidean") + ["average", "complete", "single"]
        ),
    },
    "BaseMixture": {
        "covariance_type": lambda r: COVARIANCES,
        "n_init": lambda r: [N_STARTS],
        "reg_covar": lambda r: [r.variance_floor()],
    },
    "Birch": {"threshold": lambda r: r.radii(max(r.n // 1_000, 2), 1, 6) / 2},
    "DBSCAN": {"eps": lambda r: r.reaches(), "min_samples": lambda r: r.neighborhoods(4)},
    "HDBSCAN": {
        "min_cluster_size": lambda r: whole(min(5, r.n / 4), r.n / 8, 6),
        "min_samples": lambda r: whole(2, min(15, r.n / 4), 3),
        "cluster_selection_method": lambda r: ["eom", "leaf"],
    },
    "KMeans": {"n_init": lambda r: [N_STARTS]},
    "MeanShift": {"bandwidth": lambda r: r.radii(r.n // 100 + 3, 1, 10)},
    "OPTICS": {
        "eps": lambda r: r.reaches() if r.clusterer.cluster_method == "dbscan" else [],
        "min_cluster_size": lambda r: whole(5, r.n / 4, 4) if r.clusterer.cluster_method == "xi" else [],
        "xi": lambda r: [0.01, 0.05, 0.2] if r.clusterer.cluster_method == "xi" else [],
        "min_samples": lambda r: r.neighborhoods(3)[-2:],
    },
    "SpectralClustering": {
        "gamma": lambda r: r.gammas(),
        "n_neighbors": lambda r: r.n_neighbors() if "nearest" in str(r.clusterer.affinity) else [],
    },
    "DegreeCorrectedSDP": {"lam": lambda r: np.geomspace(1 / 4, max(16, r.most_clusters() / 2), 13)},
    "GaussianSpectral": {"bandwidth": lambda r: r.radii(2, 1, 10)},
    "Leiden": {"resolution": lambda r: np.geomspace(1 / 64, max(16, r.most_clusters() / 2), 21)},
    "NeighborSpectral": {"n_neighbors": lambda r: r.n_neighbors()},
    "RegularizedSpectral": {"refine": lambda r: [False, True]},
    "SDP1": {"lam": lambda r: r.density() * np.geomspace(1 / 4, max(32, r.most_clusters()), 13)},
    "SDP2Penalized": {"lam": lambda r: penalty_grid(r.space.network(r.data))},
}


class DefaultGrid:
    """Has the `values` to try for the parameters that the user has left at their defaults."""

    def __init__(
        self, estimator: Clusterer, space: Space, data: Data, ensembles: Ensembles, n_clusters: int | None
    ) -> None:
        prefix, clusterer = named_clusterer(estimator)
        rules = next((GRIDS[cls.__name__] for cls in type(clusterer).__mro__ if cls.__name__ in GRIDS), {})
        count = n_clusters_parameter(clusterer)
        if not (rules or count):
            raise ValueError(
                f"matr has no default grid for {type(clusterer).__name__}; give MATR a param_grid with the "
                "values to try, such as {'parameter': [0.1, 1, 10]}"
            )
        if count and n_clusters is None:
            rules = {count: Ranges.counts} | rules
        ranges = Ranges(clusterer, space, data, ensembles, n_clusters)
        found = {name: list(rule(ranges)) for name, rule in rules.items() if is_default(clusterer, name)}
        self.values = {prefix + name: list(map(_plain, values)) for name, values in found.items() if values}
        self.n_clusters, self.n_refinements = n_clusters, 0
        self.count, self.resolution = (
            count and prefix + count,
            None if count else next(iter(self.values), None),
        )

    @property
    def checked(self) -> list[str]:
        """The parameter whose best value should lie inside the grid: the first, unless it is refined."""
        return [] if self.n_clusters and self.resolution else list(self.values)[:1]

    def refinement(self, grid: list[Params], results: pd.DataFrame) -> Params | None:
        """Return one more setting to try after those in `grid`, or None if none is promising."""
        self.n_refinements += 1
        if self.n_refinements > MAX_REFINEMENTS or results.score.isna().all():
            return None
        settings: Iterable[Params] = []
        if self.count in self.values:
            settings = _counts_near(str(self.count), grid, grid[int(results.score.argmax())])
        elif self.n_clusters and self.resolution and not isinstance(grid[0][self.resolution], str):
            settings = _resolutions(
                self.resolution, grid, results.assign(excess=results.n_clusters - self.n_clusters)
            )
        return next((params for params in settings if params not in grid), None)


def _counts_near(name: str, grid: list[Params], best: Params) -> Iterator[Params]:
    """Yield the best setting with its number of clusters moved halfway to the next ones that were tried."""
    tried = sorted(params[name] for params in grid if params | {name: best[name]} == best)
    position = tried.index(best[name])
    for neighbor in tried[max(position - 1, 0) : position + 2]:
        yield best | {name: (neighbor + best[name]) // 2}


def _resolutions(name: str, grid: list[Params], results: pd.DataFrame) -> Iterator[Params]:
    """Yield settings whose resolution, `name`, may remove the ``excess`` of clusters.

    A setting is a promising start if it scores higher than any that has the wanted number.
    """
    others = [repr(params | {name: None}) for params in grid]
    tried = results.assign(value=[params[name] for params in grid], others=others)
    tried = tried.dropna(subset="score").sort_values("value")
    to_beat = max(tried.score[tried.excess == 0], default=-math.inf)

    def moved(index: int, value: float) -> Params:
        is_whole = isinstance(grid[index][name], int)
        return grid[index] | {name: max(round(value), 2) if is_whole else float(f"{value:.5g}")}

    following = tried.groupby("others")[["value", "excess", "score"]].shift(-1)
    higher_score = np.maximum(tried.score, following.score)[tried.excess * following.excess < 0]
    for index in higher_score[higher_score > to_beat].sort_values(ascending=False, kind="stable").index:
        yield moved(index, (tried.value[index] + following.value[index]) / 2)  # between too few and too many
    step = np.sign(tried.excess) * (-1 if name.endswith(HIGHER_IS_FINER) else 1)
    is_at_end = tried.value == np.where(step > 0, tried.value.max(), tried.value.min())
    for index in tried.score[is_at_end & (tried.score > to_beat)].nlargest(1).index:
        yield moved(index, tried.value[index] * 2.0 ** (step[index] * np.sign(tried.value[index])))


def _plain(value: object) -> object:
    """Return a Python value, with no more digits than a reader needs."""
    return float(f"{value:.4g}") if isinstance(value, float | np.floating) else value
