"""A network by a method that the user names: one of the paper's, or the degree-corrected SDP."""

import math

import numpy as np
import pandas as pd

from matr._auto.confidence import link_support
from matr._auto.remarks import at_the_limit, collected_warnings, edge_of_grid
from matr._auto.result import Clustering
from matr._auto.scores import in_plain_values, selection_table, settings_table
from matr._candidates import Clusterer, Params
from matr._matrices import Matrix
from matr.clusterers import SDP1, SDP2, SPACL, DegreeCorrectedSDP
from matr.select import MATRCV
from matr.tune import MATR

CV_TOL = 1e-2  # inside cross-validation only the choice matters; docs/solver.md has the measurement
MOST_SOFT_CLUSTERS = 50  # the paper tries up to the mean degree, which a dense network makes slow
FEWEST_TRIED = 20  # hard clusters; the paper's √n is below the truth on small networks
TUNED: dict[str, tuple[type, Params]] = {
    "sdp1": (SDP1, {"lam": np.arange(21) / 20}),
    "sdp2": (SDP2, {}),
    "spacl": (SPACL, {}),
    "dc-sdp": (DegreeCorrectedSDP, {"lam": np.geomspace(0.5, 4, 7)}),
}


def cluster(
    method: str, adjacency: Matrix, n_clusters: int | None, most: int | None, seed: int, verbose: bool
) -> Clustering:
    estimator, grid = TUNED[method]
    selector = None
    if n_clusters is None:
        selector = _selector(method, most or _usual_limit(method, adjacency), seed, verbose)
        with collected_warnings():  # most candidates of a nested search cannot reach their size
            n_clusters = selector.fit(adjacency).n_clusters_

    search = MATR(
        estimator(),
        grid,
        similarity=_similarity(method),
        n_clusters=n_clusters,
        random_state=seed,
        verbose=verbose,
    ).fit(adjacency)
    table = settings_table(search)
    params = in_plain_values(search.best_params_) | {"n_clusters": n_clusters}
    result = Clustering(search.labels_, params, table)
    result.memberships_ = getattr(search.best_estimator_, "memberships_", None)
    result.confidence_ = link_support(search.labels_, adjacency)
    if grid and n_clusters > 1:
        result.warnings_ += edge_of_grid(table, "λ")
    if selector is not None:
        sizes = selection_table(selector)
        result.results_ = pd.concat([sizes, table], ignore_index=True)
        result.agreement_, result.runner_up_ = selector.agreement_, selector.runner_up_
        result.warnings_ += at_the_limit(n_clusters, sizes.n_clusters.max())
    return result


def _similarity(method: str) -> str:
    return "modularity" if method == "dc-sdp" else "auto"


def _usual_limit(method: str, adjacency: Matrix) -> int:
    n = adjacency.shape[0]
    if method == "spacl":
        return max(min(adjacency.nnz // n, MOST_SOFT_CLUSTERS), 2)
    return max(FEWEST_TRIED, math.isqrt(n))


def _selector(method: str, most: int, seed: int, verbose: bool) -> MATRCV:
    estimator, grid = TUNED[method]
    inner: Clusterer = estimator() if method == "spacl" else estimator(tol=CV_TOL)
    if grid:
        inner = MATR(inner, grid, similarity=_similarity(method))
    return MATRCV(
        inner,
        range(1, most + 1),
        similarity=_similarity(method),
        gap="noise" if method == "dc-sdp" else "auto",
        refit=False,
        random_state=seed,
        verbose=verbose,
    )
