"""The feature space in which a search scores its candidates.

Candidates may be pipelines with different preprocessing, and scores from different spaces cannot be
compared. So one preprocessing is chosen, and every candidate is scored on its output.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Self, TypeVar

import numpy as np
from scipy import sparse
from sklearn.base import clone

from matr._edges import Edges
from matr._matrices import Matrix, check_symmetric, is_square, n_rows
from matr._pipelines import (
    Clusterer,
    Estimator,
    InputKind,
    all_steps,
    final_step,
    input_kind,
    preprocessing,
    signature,
)
from matr._search.fitting import configure
from matr._warnings import PreprocessingWarning
from matr.similarity import (
    NegativeLaplacian,
    Similarity,
    build_similarity,
    is_matrix,
    is_named,
    negative_squares,
    neighbor_graph,
    neighborhood_size,
)

Built = TypeVar("Built")


@dataclass(frozen=True)
class Space:
    """A pipeline's unfitted preprocessing steps, and the kind of input that its clusterer takes."""

    steps: list[Estimator]
    kind: InputKind
    soft: bool
    metric: str

    @classmethod
    def of(cls, candidate: Clusterer) -> Self:
        clusterer = final_step(candidate)
        metric = "cosine" if str(getattr(clusterer, "metric", None)) == "cosine" else "euclidean"
        steps = clone(preprocessing(candidate), safe=False)
        return cls(steps, input_kind(clusterer), getattr(clusterer, "soft", False), metric)

    def transform(self, X: Matrix) -> Matrix:
        for step in clone(self.steps, safe=False):
            X = step.fit_transform(X) if hasattr(step, "fit_transform") else step.fit(X).transform(X)
        if self.steps and self.kind == "network" and is_square(X):
            X = X if sparse.issparse(X) else np.asarray(X)
            return (X + X.T) / 2  # a neighbour graph is directed, which changes no trace
        return X

    def as_rows(self) -> Self:
        """Return the space without a last step that turns rows into a kernel, a graph or distances."""
        if self.kind == "rows" or not self.steps:
            return self
        return replace(self, steps=self.steps[:-1], kind=input_kind(self.steps[-1]))

    def similarity(self, similarity: Similarity, X: Matrix) -> Matrix:
        if is_matrix(similarity):
            return build_similarity(similarity, X)
        space = self
        if is_named(similarity, "sqeuclidean", "neighbors"):
            space = self.as_rows()
        elif is_named(similarity, "adjacency", "modularity", "two_hop") and self.kind == "rows":
            space = replace(self, steps=[]) if is_square(X) else self  # the steps embed a network
        if space.kind == "distances" and isinstance(similarity, str):
            similarity = _from_distances(similarity)
        elif is_named(similarity, "auto"):
            similarity = "sqeuclidean" if self.kind == "rows" else "adjacency"
            similarity = "two_hop" if self.soft else similarity
        return build_similarity(similarity, space.transform(X))

    def network(self, adjacency: Matrix) -> Matrix:
        """Return the network after preprocessing, or the given one if the steps turn it into rows."""
        is_changed = self.steps and self.kind == "network"
        return check_symmetric(self.transform(adjacency)) if is_changed else adjacency

    def edges(self, X: Matrix) -> Edges:
        """Return the edges of the network that is clustered, or of the rows' nearest-neighbour graph."""
        X = self.transform(X)
        if self.kind == "network":
            return Edges(check_symmetric(X))
        metric = "precomputed" if self.kind == "distances" else self.metric
        return Edges(neighbor_graph(X, neighborhood_size(n_rows(X)), metric))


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

    def __init__(self, given: Clusterer | None, candidates: list[Clusterer], seed: int) -> None:
        spaces = {(signature(s.steps), s.kind, s.soft): s for s in map(Space.of, reversed(candidates))}
        self.differ = len({steps for steps, *_ in spaces}) > 1
        first = Space.of(candidates[0])
        self.choices = sorted([first, *spaces.values()], key=lambda space: not space.steps)
        if self.differ and len(all_steps(given)) > 1:
            steps = preprocessing(configure(given, {}, None, seed))
            alike = (space for space in self.choices if signature(space.steps) == signature(steps))
            self.choices.insert(0, next(alike, replace(first, steps=steps)))
        self.warnings: list[Warning] = []

    def build(self, function: Callable[[Space], Built]) -> Built:
        """Apply `function` to the first space that suits the data, as a preprocessing may fail on it."""
        errors = []
        for space in self.choices:
            try:
                built = function(space)
            except Exception as error:
                errors.append(error)
                continue
            if self.differ:
                steps = " and ".join(" ".join(repr(step).split()) for step in space.steps)
                where = f"after {steps}" if steps else "on the raw data"
                message = (
                    "the grid changes the preprocessing, but scores can be compared only in one space; all "
                    f"candidates are scored {where}, which favours those that preprocess likewise"
                )
                self.warnings.append(PreprocessingWarning(message))
            return built
        raise errors[0]
