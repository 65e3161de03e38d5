"""The candidate partitions of a network with a fixed number of clusters, and their weights in the consensus.

The clusters are either communities, which are denser inside than between, or roles, which need not be. A
partition's saving is the number of nats by which it shortens the description of the edges.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.special import xlogy

from matr._auto.consensus.candidates import fit_candidates, merged_candidates
from matr._ensemble.candidate import Candidate
from matr._ensemble.resolution_sweep import ResolutionSweep
from matr._utils.edges import Edges
from matr._utils.matrices import Array, Matrix
from matr._utils.partitions import code_length
from matr.clusterers import DegreeCorrectedSDP, RegularizedSpectral
from matr.clusterers._block_model import log_likelihood
from matr.criterion import trace_score
from matr.sdp._lowrank import rank_for
from matr.similarity import Modularity

N_PENALTIES = 9
# With this many entries in its factor, the low-rank solver takes under 1 GB.
MAX_FACTOR_ENTRIES = 64_000_000
MAX_ROUNDING_WORK = 300_000_000  # nodes × clusters²: about a second for each λ
MAX_ROLES, MAX_ROLE_ENTRIES = 64, 1_000_000  # clusters, and nodes × clusters: eigenvectors are slow beyond
# Roles must save this many times the nats that communities do. In a network of communities, the search for
# roles finds those communities, and saves as much at best.
MIN_ROLE_ADVANTAGE = 1.2


def candidates(sweep: ResolutionSweep, n_clusters: int) -> list[Candidate]:
    """Return the SDP's partitions and the sweep's merged down; or roles, if those fit clearly better."""

    def found_by(method: Callable[[Matrix, int, int], Iterator[Candidate]]) -> Iterator[Candidate]:
        for candidate in method(sweep.adjacency, n_clusters, sweep.seed):
            sweep.bar.update()
            if candidate.n_clusters == n_clusters:
                yield candidate

    merged = merged_candidates(sweep.adjacency, sweep.runs, n_clusters, sweep.louvain)
    if sweep.coordinates is not None:  # the others would rather cut a large, uniform group
        return merged
    # The roles of a bipartite network would be its two sides, which the user knows already.
    roles = [] if sweep.is_bipartite else list(found_by(by_roles))
    return with_weights([*found_by(by_sdp), *merged], roles, sweep.edges)


def by_sdp(adjacency: Matrix, n_clusters: int, seed: int) -> Iterator[Candidate]:
    """Yield the degree-corrected SDP's partitions over a grid of λ, unless that would take too long."""
    n = adjacency.shape[0]
    if n * rank_for(n_clusters) <= MAX_FACTOR_ENTRIES and n * n_clusters**2 <= MAX_ROUNDING_WORK:
        grid = {"estimator": [DegreeCorrectedSDP()], "solver": ["lowrank"], "lam": penalties(n_clusters)}
        yield from fit_candidates([grid], adjacency, n_clusters, seed)


def penalties(n_clusters: int) -> Array:
    """Return the grid of λ. It is modularity's resolution, so more clusters need larger values."""
    return np.geomspace(0.5, max(8, n_clusters / 4), N_PENALTIES).round(3)


def by_roles(adjacency: Matrix, n_clusters: int, seed: int) -> Iterator[Candidate]:
    """Yield partitions into roles: blocks of nodes with the same neighbours, which need not be adjacent."""
    if n_clusters <= MAX_ROLES and adjacency.shape[0] * n_clusters <= MAX_ROLE_ENTRIES:
        grid = {"embedding": ["adjacency"], "oversplit": [1, 2], "refine": [False, True]}
        grids = [{"estimator": [RegularizedSpectral()], **grid}]
        yield from fit_candidates(grids, adjacency, n_clusters, seed)


def with_weights(communities: list[Candidate], roles: list[Candidate], edges: Edges) -> list[Candidate]:
    """Return the roles if they fit clearly better, and else the communities, with weights on the best."""
    if roles:
        savings = _savings([*communities, *roles], partial(gain_as_block_model, edges=edges))
        of_communities, of_roles = np.split(savings, [len(communities)])
        if of_roles.max() > max(MIN_ROLE_ADVANTAGE * of_communities.max(), 0):
            roles[of_roles.argmax()].weight = 1
            return roles
    return _vote(communities, edges)


def _vote(communities: list[Candidate], edges: Edges) -> list[Candidate]:
    """Give a weight to the best by each of three criteria. Modularity alone loses small clusters.

    The trace can favour small, well-separated clusters; the description length merges similar clusters and
    makes up their number with tiny ones; the full block model splits clusters into core and periphery.
    """
    modularity = Modularity(edges.adjacency)
    for scores in (
        [trace_score(modularity, candidate.labels) for candidate in communities],
        _savings(communities, partial(_gain_as_communities, edges=edges)),
        [log_likelihood(edges.adjacency, candidate.labels) for candidate in communities],
    ):
        communities[np.argmax(scores)].weight += 1
    return communities


def _savings(candidates: list[Candidate], gain: Callable[[Array], float]) -> Array:
    """Return the nats that each saves: its gain in log-likelihood, less the code length of its labels."""
    gains = np.array([gain(candidate.labels) for candidate in candidates])
    savings = gains - [code_length(candidate.labels) for candidate in candidates]
    # If the blocks are too faint to save anything, the shortest description would be the most unbalanced.
    return savings if savings.max() > 0 else gains


def _gain_as_communities(labels: Array, edges: Edges) -> float:
    """Return the log-likelihood gained by an edge rate for each cluster, and a lower one between them."""
    volumes = np.bincount(labels, edges.degrees) / (2 * edges.total_weight)
    ends = labels[edges.first]
    is_inside = ends == labels[edges.second]
    inside = np.bincount(ends, edges.weights * is_inside, len(volumes)) / edges.total_weight
    observed, expected = (np.r_[shares, max(1 - shares.sum(), 0)] for shares in (inside, volumes**2))
    if observed[-1] >= expected[-1]:
        return 0.0
    return edges.total_weight * float(xlogy(observed, observed / expected).sum())


def gain_as_block_model(labels: Array, edges: Edges) -> float:
    """Return the log-likelihood gained by a rate for each pair of clusters, less BIC's penalty for them."""
    n_clusters = int(labels.max()) + 1
    n_rates = math.comb(n_clusters + 1, 2)
    penalty = (n_rates - n_clusters - 1) / 2 * math.log1p(edges.total_weight / n_rates)
    return max(log_likelihood(edges.adjacency, labels) - penalty, _gain_as_communities(labels, edges))
