"""What eigenvectors and the block model add for networks: faint blocks, and blocks that are roles."""

import math
from collections.abc import Iterator

import numpy as np

from matr._auto.candidates import Candidate, fitted
from matr._candidates import Params
from matr._consensus import Links, as_partition, code_length
from matr._matrices import Matrix
from matr.clusterers._block_model import log_likelihood, mean_field
from matr.clusterers._regularized import Eigenspace, RegularizedSpectral
from matr.select import MATRCV

LARGE = 10_000  # nodes, from which fewer splits and embeddings are used
MAX_EIGENVECTORS = 64  # the time grows with the square of their number
MAX_CELLS = 10**7  # nodes × clusters, for whatever holds a dense row for each node
FIRST_RANKS = 12
VOTING_SHARE = 0.25  # the shortest descriptions vote; the others found another, worse optimum

_STEPS: Params = {"estimator": [RegularizedSpectral()], "oversplit": [1, 2], "refine": [False, True]}
SPECTRAL = [_STEPS | {"regularization": [0.03, 0.3, 1.0, 3.0]}, _STEPS | {"embedding": ["adjacency"]}]
SPECTRAL_IF_LARGE = [_STEPS | {"regularization": [0.3, 1.0], "oversplit": [1]}]


def count(adjacency: Matrix, most: int | None, seed: int, verbose: bool = False) -> MATRCV:
    """How many eigenvectors of nine tenths of the edges help to predict the rest."""
    n = adjacency.shape[0]
    most = min(most or n, max(n // 3, 1))
    # Eigenvectors in the noise are the slowest to compute, so the range grows only while the count nears it.
    top = min(FIRST_RANKS, most)
    while True:
        selector = MATRCV(
            Eigenspace(),
            range(1, top + 1),
            similarity="modularity",
            split="edges",
            gap="noise",
            n_splits=10 if n < LARGE else 3,
            refit=False,
            random_state=seed,
            verbose=verbose,
        ).fit(adjacency)
        if selector.n_clusters_ < top - 1 or top == most:
            return selector
        top = min(2 * top, most)


def has_any(adjacency: Matrix, seed: int) -> bool:
    return count(adjacency, 5, seed).n_clusters_ > 1


def propose(adjacency: Matrix, merged: list[Candidate], n_clusters: int, seed: int) -> Iterator[Candidate]:
    """Where they are affordable: the `merged` candidates refined, and spectral clusterings."""
    n = adjacency.shape[0]
    if n * n_clusters > MAX_CELLS:
        return
    for candidate in merged if n < LARGE else merged[:1]:
        yield Candidate(
            as_partition(mean_field(adjacency, candidate.labels)), candidate.params | {"refine": True}
        )
    if n_clusters <= MAX_EIGENVECTORS:
        yield from fitted(SPECTRAL if n < LARGE else SPECTRAL_IF_LARGE, adjacency, n_clusters, seed)


def weigh(candidates: list[Candidate], links: Links) -> None:
    """Give the best candidates of one size a weight: the nats by which they beat the rest."""
    merits, likelihoods = np.array([_merits(candidate, links) for candidate in candidates]).T
    if merits.max() <= 0:  # among faint blocks, the shortest description would be the most lopsided
        merits = likelihoods
    leads = np.maximum(merits - np.quantile(merits, 1 - VOTING_SHARE), 0)
    for candidate, weight in zip(candidates, leads if leads.any() else merits == merits.max(), strict=True):
        candidate.weight = float(weight)


def _merits(candidate: Candidate, links: Links) -> tuple[float, float]:
    """The nats saved, with two rates or one for each pair of blocks; and the likelihood of the latter."""
    likelihood = log_likelihood(links.adjacency, candidate.labels)
    n_rates = math.comb(candidate.n_clusters + 1, 2)
    price_of_rates = (n_rates - 2) / 2 * math.log1p(links.total / n_rates)
    gain = max(links.evidence(candidate.labels), likelihood - price_of_rates)
    return gain - code_length(candidate.labels), likelihood
