"""Fitting grids of our own clusterers, as candidates with a given number of clusters."""

from collections.abc import Iterator

from matr._auto.score_table import in_plain_values
from matr._ensemble.candidate import Candidate
from matr._search.fitting import configure, expand_grid, fit_all
from matr._utils.matrices import Matrix
from matr._utils.partitions import as_partition
from matr._utils.pipelines import Params


def fit_candidates(grids: list[Params], X: Matrix, n_clusters: int, seed: int) -> Iterator[Candidate]:
    """Yield a candidate for each setting that can be fitted. Each grid names its estimator."""
    settings = expand_grid(grids)
    fits = fit_all([configure(None, params, n_clusters, seed) for params in settings], X)
    for params, fit in zip(settings, fits, strict=True):
        if fit.labels is not None:
            yield Candidate(as_partition(fit.labels), in_plain_values(params))
