"""MATR's three ways to score candidates: by the trace, by the user's criterion, and by consensus."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from matr._ensemble.consensus import ConsensusTrace
from matr._matrices import Array, Matrix
from matr._partitions import as_partition
from matr._search.base import fitted_clusterer
from matr._search.fitting import Fit
from matr._search.spaces import CommonSpace, Space
from matr.criterion import trace_score
from matr.similarity import Similarity, is_named

Scored = Iterator[tuple[Fit, float]]  # a fit that cannot be scored gets an error, and NaN


class TraceScorer:
    """Scores fits by the trace.

    The similarity is built only after the first fit, so that bad input gets the clusterer's own error.
    """

    def __init__(self, similarity: Similarity, common: CommonSpace, X: Matrix) -> None:
        self.requested, self.common, self.X = similarity, common, X

    @cached_property
    def built(self) -> tuple[Matrix, Space]:
        return self.common.build(lambda space: (space.similarity(self.requested, self.X), space))

    @property
    def network(self) -> Matrix | None:
        """The similarity if hard clusters are scored by the edges of a network, and otherwise None."""
        similarity, space = self.built
        is_default = is_named(self.requested, "auto") and space.kind == "network"
        is_edges = is_default or is_named(self.requested, "adjacency", "modularity")
        return similarity if is_edges and not space.soft else None

    def __call__(self, fits: Iterable[Fit]) -> Scored:
        for fit in fits:
            if fit.labels is None:
                yield fit, math.nan
            else:
                clusterer = fitted_clusterer(fit.estimator)
                members = getattr(clusterer, "memberships_", _with_one_noise_label(fit.labels))
                yield _scored(fit, trace_score, self.built[0], members)


def by_criterion(
    fits: Iterable[Fit], criterion: Callable[[Matrix, Array], float], common: CommonSpace, X: Matrix
) -> Scored:
    data = None
    for fit in fits:
        if fit.labels is None:
            yield fit, math.nan
        else:
            data = common.build(lambda space: space.transform(X)) if data is None else data
            yield _scored(fit, criterion, data, _with_one_noise_label(fit.labels))


def by_consensus(fits: list[Fit], common: CommonSpace, X: Matrix) -> Scored:
    """Score by the consensus of all the candidates, each weighted by its modularity."""
    scores = np.full(len(fits), np.nan)
    if fitted := [at for at, fit in enumerate(fits) if fit.error is None]:
        edges = common.build(lambda space: space.edges(X))
        partitions = [as_partition(fits[at].labels_or_raise()) for at in fitted]
        weights = np.maximum([edges.modularity(labels) for labels in partitions], 0)
        # Rounded, so that equal partitions have equal scores.
        scores[fitted] = ConsensusTrace(partitions, weights).scores(partitions).round(12)
    return zip(fits, scores.tolist(), strict=True)


def _with_one_noise_label(labels: Array) -> Array:
    """Give all noise the label -1, as some clusterers use several negative labels."""
    return np.where(labels < 0, -1, labels)


def _scored(
    fit: Fit, score: Callable[[Matrix, Array], float], data: Matrix, labels: Array
) -> tuple[Fit, float]:
    try:
        value = float(score(data, labels))
        if math.isnan(value):
            raise ValueError("the score is NaN")
    except Exception as error:  # a criterion may be undefined for some partitions; the caller reports it
        return Fit(fit.estimator, fit.labels, error), math.nan
    return fit, value
