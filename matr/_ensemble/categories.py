"""The ensemble for a table with categorical columns: latent class models.

Rows that share every category are each other's nearest neighbours, so a neighbour graph would have one
component for each combination of values. That is why these tables get an ensemble of their own.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from tqdm import tqdm

from matr._ensemble.candidate import Candidate, as_replicates, numbers_to_try, while_improving
from matr._ensemble.density_dips import merged_without_dips
from matr._ensemble.latent_classes import EncodedRows, LatentClasses
from matr._ensemble.numeric_candidates import DIP_DEPTHS, DIP_PARAMETER, MAX_FITTED_CLUSTERS
from matr._ensemble.sample import principal_components
from matr._utils.matrices import Array, one_hot
from matr._utils.partitions import as_partition
from matr._utils.pipelines import Params
from matr.clusterers._rounding import kmeans

# In a larger table, the models are fitted to a sample of this size.
MAX_ROWS = 5_000
# Two classes of two rows each need this many.
MIN_ROWS = 4
N_FITS = 8  # for each number of classes; with fewer, the answer changes with the seed
N_FITS_FOR_GIVEN_K = 20
PATIENCE = 3  # the search ends after so many numbers of classes without a higher mean saving


@dataclass
class ClassAssigner:
    """Gives a prepared row the cluster of its most probable class. A cluster is one class or several."""

    model: LatentClasses
    n_values: list[int]  # of each categorical column
    clusters: Array  # of each class

    def __call__(self, rows: Array) -> Array:
        return self.with_confidence(rows)[0]

    def with_confidence(self, rows: Array) -> tuple[Array, Array]:
        """Return each row's cluster, and the posterior probability of that cluster."""
        posterior = self.model.probabilities(EncodedRows.of(rows, self.n_values))
        labels = self.clusters[posterior.argmax(axis=1)]
        return labels, (posterior @ one_hot(self.clusters))[np.arange(len(rows)), labels].clip(max=1)


class LatentClassCandidates:
    """Fits latent class models to a sample, and remembers which model gave which candidate."""

    def __init__(self, rows: Array, n_values: list[int], seed: int, bar: tqdm) -> None:
        self.rows, self.n_values, self.bar = rows, n_values, bar
        self.data, self.rng = EncodedRows.of(rows, self.n_values), np.random.default_rng(seed)
        self.one_class = LatentClasses(self.data, np.zeros(len(rows), int))
        self._assigners: dict[bytes, ClassAssigner] = {}
        self._models: dict[int, list[LatentClasses]] = {}  # by their number of classes
        self._candidate(ClassAssigner(self.one_class, self.n_values, np.zeros(1, int)), {})

        # EM starts from k-means on two scalings in turn. In the first, each indicator of a value weighs as
        # much as a numeric column; in the second, each categorical column as a whole does.
        X, n_numbers = self.data.coordinates(), self.data.numbers.shape[1]
        standard = X / (X.std(axis=0) + 1e-12)
        X[:, :n_numbers] = standard[:, :n_numbers] / 2
        self.scalings = [principal_components(scaled, seed) for scaled in (standard, X)]

    def assigner_of(self, labels: Array) -> ClassAssigner:
        return self._assigners[labels.tobytes()]

    def sweep(self) -> list[Candidate]:
        """Return the fits with 2, 3, … classes, weighted by the nats saved and by stability."""
        counts = numbers_to_try(min(len(self.rows) // 2, MAX_FITTED_CLUSTERS))
        fits = (self._fits(n_classes, N_FITS) for n_classes in counts)
        candidates: list[Candidate] = []
        for models in while_improving(fits, lambda models: sum(map(self._saving, models)), PATIENCE):
            for runs in zip(*map(self._with_merged_versions, models), strict=True):
                for run, model in zip(as_replicates(*runs), models, strict=True):
                    run.weight = self._saving(model) * run.stability**2 if run.n_clusters > 1 else 0
                    run.source = models
                    candidates.append(run)
        return candidates

    def with_n_clusters(self, n_clusters: int) -> list[Candidate]:
        """Return fits of equal weight, since the most likely one is often far from the consensus."""
        models = self._fits(n_clusters, N_FITS_FOR_GIVEN_K)
        return [replace(self._as_fitted(m), weight=1) for m in models if len(m.classes) == n_clusters]

    def _saving(self, model: LatentClasses) -> float:
        return max(self.one_class.description_length - model.description_length, 0)

    def _fits(self, n_classes: int, n_fits: int) -> list[LatentClasses]:
        while len(models := self._models.setdefault(n_classes, [])) < n_fits:
            seed = int(self.rng.integers(2**31 - 1))
            start = kmeans(self.scalings[len(models) % 2], n_classes, seed, n_init=1)
            models.append(LatentClasses(self.data, start))
            self.bar.update()
        return models[:n_fits]

    def _as_fitted(self, model: LatentClasses) -> Candidate:
        n_classes = len(model.classes)
        return self._candidate(
            ClassAssigner(model, self.n_values, np.arange(n_classes)),
            {"estimator": "LatentClasses", "n_components": n_classes},
        )

    def _with_merged_versions(self, model: LatentClasses) -> list[Candidate]:
        """Return the model's classes, and versions in which those without a density dip are merged."""
        fitted = self._as_fitted(model)
        posterior = model.probabilities(self.data)
        classes, n = posterior.argmax(axis=1), len(posterior)
        representatives = np.unique(classes, return_index=True)[1]
        # Two classes are adjacent as far as rows are uncertain between them. To say so with a graph, each row
        # gets an edge to one representative row of each class, weighted by its posterior.
        row, other = np.indices(posterior.shape).reshape(2, -1)
        graph = sparse.csr_array((posterior.ravel(), (row, representatives[other])), (n, n))
        versions = [replace(fitted, may_be_level=False)]
        at_each_depth = merged_without_dips(self.scalings[1], graph + graph.T, classes, DIP_DEPTHS)
        for depth, labels in zip(DIP_DEPTHS, at_each_depth, strict=True):
            assigner = ClassAssigner(model, self.n_values, labels[representatives])
            merged = self._candidate(assigner, fitted.params | {DIP_PARAMETER: depth})
            versions.append(replace(merged, may_be_level=depth == DIP_DEPTHS[-1]))
        return versions

    def _candidate(self, assigner: ClassAssigner, params: Params) -> Candidate:
        classes = assigner.model.probabilities(self.data).argmax(axis=1)
        labels = as_partition(assigner.clusters[classes])
        self._assigners.setdefault(labels.tobytes(), assigner)
        return Candidate(labels, params)
