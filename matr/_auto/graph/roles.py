"""Finding roles: disassortative blocks, which have more edges to other blocks than within themselves."""

import math

import numpy as np
from scipy import sparse
from scipy.special import softmax

from matr._auto.graph import fixed_k
from matr._auto.solution import Solution
from matr._ensemble.candidate import Candidate
from matr._utils.edges import Edges
from matr._utils.eigen import leading_eigenpairs
from matr._utils.matrices import Array, dense, one_hot
from matr._utils.partitions import code_length

FIRST_RANK, MAX_RANK = 8, 32  # a network with more informative eigenvalues is taken to have communities
MIN_EIGENVALUE_RATIO = 0.75  # the most negative eigenvalue must reach this share of the second largest
MAX_INSIDE_RATIO = 0.7  # a block is disassortative if it has under this share of the expected edges inside
# At least this share of the total degree must lie in disassortative blocks.
MIN_DISASSORTATIVE_SHARE = 0.25
MIN_SAVING = 5  # nats; a random network of a few dozen nodes can save a few
EIGEN_TOL = 1e-2


def are_roles(solution: Solution) -> bool:
    """Tell whether a solution is one of the candidates of `fixed_k.by_roles`."""
    return solution.params.get("embedding") == "adjacency"


def find(edges: Edges, communities: list[Candidate], max_clusters: int | None, seed: int) -> list[Candidate]:
    """Return partitions into roles, weighted by their posterior, if they clearly beat the `communities`."""
    if len(edges.weights) < len(edges.degrees):  # any forest is bipartite
        return []
    if not (count := _count_blocks(edges)):
        return []
    counts = {min(k, max_clusters or k, len(edges.degrees)) for k in range(max(count - 1, 2), count + 2)}
    roles = [role for k in sorted(counts) for role in fixed_k.by_roles(edges.adjacency, k, seed)]
    savings = np.array([_saving(role.labels, edges) for role in roles])
    to_beat = max([MIN_SAVING, *(_saving(run.labels, edges) for run in communities)])
    if savings.max(initial=0) <= fixed_k.MIN_ROLE_ADVANTAGE * to_beat:
        return []
    if _disassortative_share(roles[savings.argmax()].labels, edges) < MIN_DISASSORTATIVE_SHARE:
        return []
    for role, saving in zip(roles, savings, strict=True):
        role.weight = math.exp(saving - savings.max())
    return roles


def posterior(labels: Array, edges: Edges) -> Array:
    """Return each node's probability of its role, given the roles of its neighbours."""
    members = one_hot(labels)
    neighbours = dense(edges.adjacency @ members)
    between = members.T @ neighbours + 1
    likelihoods = neighbours @ np.log(between / between.sum(axis=1, keepdims=True)).T
    return softmax(likelihoods + np.log(np.bincount(labels)), axis=1)[np.arange(len(labels)), labels]


def _count_blocks(edges: Edges) -> int:
    """Count the blocks by the Bethe Hessian (Saade, Krzakala and Zdeborová), or return 0 if none is a role.

    The estimate is the number of negative eigenvalues at r and at -r, and those at -r belong to roles. Scaled
    by its diagonal, the Hessian is I ∓ M, so the eigenvalues of M beyond ±1 are counted.
    """
    d, n = edges.degrees, len(edges.degrees)
    r_squared = max(d @ d / d.sum() - 1, 1)
    scale = sparse.diags_array((d + r_squared - 1) ** -0.5)
    matrix = sparse.csr_array(math.sqrt(r_squared) * scale @ edges.adjacency @ scale)
    lowest = leading_eigenpairs(-matrix, 1, tol=EIGEN_TOL)[0][0]
    if lowest <= 1 + 1e-9:
        return 0
    if lowest < MIN_EIGENVALUE_RATIO * leading_eigenpairs(matrix, 2, tol=EIGEN_TOL)[0][1]:
        return 0
    for rank in FIRST_RANK, MAX_RANK:
        values = leading_eigenpairs(matrix, min(rank, n), by_magnitude=True, tol=EIGEN_TOL)[0]
        if (count := int((np.abs(values) > 1).sum())) < rank:
            return count
    return 0


def _saving(labels: Array, edges: Edges) -> float:
    """Return the nats by which the partition shortens the description of the edges."""
    return fixed_k.gain_as_block_model(labels, edges) - code_length(labels)


def _disassortative_share(labels: Array, edges: Edges) -> float:
    """Return the share of the total degree in blocks with far fewer edges inside than chance would give."""
    inside = np.bincount(labels[edges.first], labels[edges.first] == labels[edges.second], labels.max() + 1)
    counts, share = np.diff(edges.adjacency.indptr), 0.0
    for block, n_edges in enumerate(inside):
        values, repeats = np.unique(counts[labels == block], return_counts=True)
        # Two hubs share one edge at most, so without this cap the hubs of any network would be a role.
        rates = np.minimum(np.outer(values, values) / counts.sum(), 1)
        expected = (repeats @ rates @ repeats - repeats @ rates.diagonal()) / 2
        share += values @ repeats / counts.sum() if n_edges < MAX_INSIDE_RATIO * expected else 0
    return share
