"""The feature spaces in which a search scores its candidates.

Candidates may be pipelines with different preprocessing, and traces from different spaces cannot be
compared. So one preprocessing is chosen, and every candidate is scored on its output. Only the ensemble,
whose members are partitions, can pool several spaces.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Self, TypeVar

import numpy as np
from sklearn.mixture import BayesianGaussianMixture, GaussianMixture
from sklearn.utils import check_array

from matr._search import geometry
from matr._search.base import Search, first_candidate
from matr._search.data import Data, take
from matr._search.fitting import configure
from matr._search.geometry import Metric
from matr._search.steps import Step, steps_of
from matr._utils.anndata import is_anndata, matrix_of
from matr._utils.edges import Edges
from matr._utils.matrices import Array, Matrix, is_square, n_rows, undirected
from matr._utils.pipelines import (
    Clusterer,
    InputKind,
    Params,
    all_steps,
    final_step,
    input_kind,
    preprocessing,
    signature,
)
from matr._utils.warnings import PreprocessingWarning
from matr.similarity import (
    NegativeLaplacian,
    Similarity,
    build_similarity,
    is_matrix,
    is_named,
    negative_squares,
    neighbor_graph,
)

Built = TypeVar("Built")


@dataclass(frozen=True)
class Space:
    """A pipeline's unfitted preprocessing steps, and how its clusterer reads their output."""

    steps: list[Step]
    kind: InputKind
    soft: bool
    metric: Metric
    ignores_scale: bool  # whether the units of the columns make no difference to the clusterer's model
    seed: int

    @classmethod
    def of(cls, candidate: Clusterer, params: Params, seed: int) -> Self:
        *steps, last = _innermost_steps(candidate, params)
        clusterer = last.estimator
        # k-modes compares all columns as categories, and k-prototypes only some.
        is_k_modes = hasattr(clusterer, "cat_dissim") and not hasattr(clusterer, "num_dissim")
        metric = Metric("hamming") if is_k_modes else Metric.of(clusterer)
        is_mixture = isinstance(clusterer, GaussianMixture | BayesianGaussianMixture)
        ignores_scale = is_mixture and getattr(clusterer, "covariance_type", None) != "spherical"
        return cls(
            steps, input_kind(clusterer), getattr(clusterer, "soft", False), metric, ignores_scale, seed
        )

    @property
    def steps_key(self) -> object:
        return tuple(step.key for step in self.steps)

    @property
    def key(self) -> object:
        return self.steps_key, self.kind, signature([self.metric.name, self.metric.params])

    def output(self, data: Data) -> Data:
        for step in self.steps:
            data = data.after(step)[1]
        return data

    def transform(self, data: Data) -> Matrix:
        X = self.output(data).X
        return undirected(X) if self.steps and self.kind == "network" and is_square(X) else X

    def as_rows(self) -> Self:
        """Return the space without a last step that turns rows into a kernel, a graph or distances."""
        if self.kind == "rows" or not self.steps:
            return self
        last = self.steps[-1].estimator
        return replace(self, steps=self.steps[:-1], kind=input_kind(last), metric=Metric.of(last))

    def embed(self, data: Data, items: Array | None = None) -> Matrix:
        """Return rows for the `items`, whose Euclidean distances follow the clusterer's own."""
        X = self.transform(data)
        if self.kind == "rows":
            return geometry.embed(X if items is None else take(X, items), self.metric, self.seed)
        distances = X if self.kind == "distances" else geometry.dissimilarities(undirected(X))
        return geometry.embed_distances(
            distances, np.arange(n_rows(X)) if items is None else items, self.seed
        )

    def points(self, data: Data, items: Array | None = None) -> Array:
        return geometry.as_points(self.embed(data, items), self.seed)

    def similarity(self, similarity: Similarity, data: Data) -> Matrix:
        if is_matrix(similarity):
            return build_similarity(similarity, data.X)
        space = self
        if is_named(similarity, "sqeuclidean", "neighbors"):
            space = self.as_rows()
        elif is_named(similarity, "adjacency", "modularity", "two_hop") and self.kind == "rows":
            space = replace(self, steps=[]) if is_square(data.X) else self  # the steps embed a network
        if space.kind == "distances" and isinstance(similarity, str):
            similarity = _from_distances(similarity)
        elif is_named(similarity, "auto"):
            similarity = "sqeuclidean" if self.kind == "rows" else "adjacency"
            similarity = "two_hop" if self.soft else similarity
        X = space.transform(data)
        if is_named(similarity, "neighbors") and space.kind == "rows":
            X = space.embed(data)
        elif is_named(similarity, "sqeuclidean", "neighbors"):
            X = geometry.as_numbers(X)
        elif isinstance(similarity, str):
            X = undirected(matrix_of(X) if is_anndata(X) else X)
        return build_similarity(similarity, X)

    def network(self, data: Data) -> Matrix:
        """Return the network after preprocessing, or the given one if the steps turn it into rows."""
        return undirected(self.transform(data) if self.kind == "network" else data.X)

    def edges(self, data: Data) -> Edges:
        """Return the edges of the network that is clustered, or of the items' nearest-neighbour graph."""
        if self.kind == "distances":
            return Edges(neighbor_graph(self.transform(data), metric="precomputed"))
        if self.kind == "network":
            network = self.network(data)
            if not (geometry.are_similarities(network) and network.min() < 0):
                return Edges(network)
        return Edges(neighbor_graph(self.embed(data)))


def _innermost_steps(estimator: Clusterer | None, params: Params) -> list[Step]:
    """Return the steps, with those of a nested search or of a pipeline that is fitted whole spelt out."""
    *steps, last = steps_of(estimator, params) or [Step(None)]
    if isinstance(last.estimator, Search):
        return steps + _innermost_steps(first_candidate(last.estimator), last.params)
    return steps + [Step(step) for step in [*preprocessing(last.estimator), final_step(last.estimator)]]


def _from_distances(name: str) -> Callable[[Matrix], Matrix]:
    if name in ("auto", "sqeuclidean"):
        return negative_squares
    if name == "neighbors":
        return partial(NegativeLaplacian, metric="precomputed")
    raise ValueError(
        f"the estimator takes distances, and similarity={name!r} would read large ones as strong edges; "
        "use 'auto' or 'neighbors'"
    )


class CommonSpace:
    """The preprocessing that the candidates share or, if they differ, that of the given pipeline."""

    def __init__(self, given: Clusterer | None, candidates: list[Clusterer], data: Data, seed: int) -> None:
        self.data, self.all = data, [Space.of(candidate, data.params, seed) for candidate in candidates]
        spaces = {(space.steps_key, space.kind, space.soft): space for space in reversed(self.all)}
        self.differ = len({steps for steps, *_ in spaces}) > 1
        first = self.all[0]
        self.choices = sorted([first, *spaces.values()], key=lambda space: not space.steps)
        if self.differ and len(all_steps(given)) > 1:
            steps = [Step(step) for step in preprocessing(configure(given, {}, None, seed))]
            wanted = signature([step.estimator for step in steps])
            alike = (s for s in self.choices if signature([step.estimator for step in s.steps]) == wanted)
            self.choices.insert(0, next(alike, replace(first, steps=steps)))
        self.warnings: list[Warning] = []

    def build(self, function: Callable[[Space], Built]) -> Built:
        """Apply `function` to the first space that suits the data, as a preprocessing may fail on it."""
        errors = []
        # A space with missing values or words is the last resort.
        for needs_numbers, space in product([True, False] if self.differ else [False], self.choices):
            try:
                if needs_numbers:
                    check_array(space.output(self.data).X, accept_sparse=True)
                built = function(space)
            except Exception as error:
                errors.append(error)
                continue
            if self.differ:
                steps = " and ".join(" ".join(repr(step.estimator).split()) for step in space.steps)
                where = f"after {steps}" if steps else "on the raw data"
                message = (
                    "the grid changes the preprocessing, but scores can be compared only in one space; all "
                    f"candidates are scored {where}, which favours those that preprocess likewise; "
                    "similarity='ensemble' pools the spaces"
                )
                self.warnings.append(PreprocessingWarning(message))
            return built
        raise errors[-len(self.choices)]
