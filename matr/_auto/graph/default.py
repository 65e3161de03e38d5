"""The default method for networks: the consensus of a resolution sweep of Leiden and Louvain.

The runs that shorten the description of the edges are the members of an ensemble, and the result is the
partition that agrees best with them. Modularity misses two kinds of structure, so there are two further
searches. One is for roles, which are blocks that are not assortative (roles.py). The other counts the blocks
on held-out edges, and finds those whose signal is too weak for modularity (held_out.py).
"""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy import sparse

from matr._auto.consensus.choose import MIN_STABILITY, Ensemble, one_cluster
from matr._auto.graph import fixed_k, held_out, roles
from matr._auto.notes import ABOVE_CHANCE, HELD_OUT, NO_CLUSTERS, NO_COMMUNITIES, at_the_limit, may_be_chance
from matr._auto.solution import Request, Solution
from matr._ensemble.resolution_sweep import LARGE_NETWORK, UNIFORM_GROUPS, ResolutionSweep
from matr._utils.edges import Edges, bipartite_sides
from matr._utils.matrices import Array, Matrix
from matr._utils.text import progress
from matr.clusterers._leiden import NetworKitGraph
from matr.gaps import runner_up
from matr.select import MATRCV

MIN_TESTED_CLUSTER_SIZE = 10  # nodes; the tests for structure miss smaller clusters
N_REWIRINGS, MIN_Z_SCORE = 20, 3
NOISE_STABILITY = 0.5  # replicates that agree less than this are dividing noise
FINER_FACTOR = 4  # a much finer partition has this many times the clusters, and this many nodes in each


def cluster(adjacency: Matrix, request: Request, is_bipartite: bool, coordinates: Array | None) -> Solution:
    with progress(None, "clustering", request.verbose) as bar:
        sweep = ResolutionSweep(adjacency, is_bipartite, request.seed, bar, coordinates)
        ensemble = Ensemble(sweep.runs, adjacency)
        if request.n_clusters is not None:
            return _with_given_n_clusters(sweep, ensemble, request)
        solution = _choose_n_clusters(sweep, ensemble, request)
    if sweep.may_cut_uniform_groups and solution.labels.any():
        solution.warnings.append(UNIFORM_GROUPS)
    return solution


def cluster_signed(adjacency: Matrix, request: Request) -> Solution:
    from matr._ensemble.signed import SignedPartitioner  # slow to import

    partitioner = SignedPartitioner(adjacency, request.seed)
    ensemble = Ensemble(partitioner.weighted_runs(), adjacency)
    solution = ensemble.choose(request, partitioner.with_n_clusters)
    if not ensemble.members and request.n_clusters is None:
        solution.agreement = 1.0  # no run saves anything, so no resample of them does
    elif not ensemble.members and _can_be_tested(solution):
        solution.warnings.append(NO_CLUSTERS)
    return solution


def _can_be_tested(solution: Solution) -> bool:
    return bool(np.bincount(solution.labels).mean() >= MIN_TESTED_CLUSTER_SIZE)


def _with_given_n_clusters(sweep: ResolutionSweep, ensemble: Ensemble, request: Request) -> Solution:
    solution = _choose(sweep, ensemble, request)
    if roles.are_roles(solution):
        solution.confidence = roles.posterior(solution.labels, sweep.edges)
    if not ensemble.members and _can_be_tested(solution) and not _has_faint_blocks(sweep, solution):
        solution.warnings.append(NO_COMMUNITIES)
    return solution


def _choose_n_clusters(sweep: ResolutionSweep, ensemble: Ensemble, request: Request) -> Solution:
    adjacency, is_small = sweep.adjacency, sweep.adjacency.shape[0] < LARGE_NETWORK
    if sweep.coordinates is not None:  # the searches below assume independent edges, unlike near neighbours
        return _choose(sweep, ensemble, request)
    # Roles are tried last in a large network, where they are slow to find, and in a bipartite one, whose two
    # sides would always pass for roles and hide its communities.
    roles_first = is_small and not bipartite_sides(adjacency).all()
    if roles_first and (as_roles := _as_roles(sweep, ensemble, request)):
        return as_roles
    if not ensemble.members:
        selector = held_out.count_blocks(adjacency, request.max_clusters, request.seed, request.verbose)
        roles_last = selector.n_clusters_ == 1 and not roles_first
        if roles_last and (as_roles := _as_roles(sweep, ensemble, request)):
            return as_roles
        return _without_members(selector, sweep, ensemble, request)
    if is_small and sweep.has_giant_component and (noise_from := _n_clusters_of_noise(ensemble)):
        limit = min(noise_from, request.max_clusters or noise_from)
        selector = held_out.count_blocks(adjacency, limit, request.seed, request.verbose)
        count, best = selector.n_clusters_, ensemble.best
        # Held-out edges miss small clusters, so a lower count is accepted if it keeps all the large ones.
        n_large_clusters = max(round(best.effective_n_clusters), 2)
        if count != best.n_clusters and n_large_clusters <= count < noise_from:
            return _with_held_out_count(selector, sweep, ensemble, request)
    return _choose(sweep, ensemble, request)


def _choose(sweep: ResolutionSweep, ensemble: Ensemble, request: Request) -> Solution:
    return ensemble.choose(request, partial(fixed_k.candidates, sweep))


def _as_roles(sweep: ResolutionSweep, communities: Ensemble, request: Request) -> Solution | None:
    """Return a partition into roles, or None unless it fits clearly better than the `communities`."""
    if sweep.is_bipartite:
        return None
    candidates = roles.find(sweep.edges, communities.members, request.max_clusters, sweep.seed)
    if not candidates:
        return None
    solution = _choose(sweep, Ensemble(candidates, None), request)
    solution.confidence = roles.posterior(solution.labels, sweep.edges)
    solution.warnings += at_the_limit(solution.labels.max() + 1, request.max_clusters)
    return solution


def _without_members(
    selector: MATRCV, sweep: ResolutionSweep, ensemble: Ensemble, request: Request
) -> Solution:
    """Cluster a network in which no run of the sweep shortens the description length.

    The count on held-out edges decides. If that is in doubt, the network is compared with rewired ones.
    """
    solution, count = _with_held_out_count(selector, sweep, ensemble, request), selector.n_clusters_
    near_one = [run for run in sweep.runs if 1 / 2 <= run.params["resolution"] <= 2 and run.n_clusters > 1]
    stable = [run for run in near_one if run.stability >= MIN_STABILITY]
    is_in_doubt = stable if count == 1 else may_be_chance(count, solution.agreement, solution.runner_up)
    if not (near_one and is_in_doubt and _is_modular(sweep)):
        return solution
    if stable:
        runs = [replace(run, weight=sweep.edges.modularity(run.labels)) for run in stable]
        solution = _choose(sweep, Ensemble(runs, sweep.adjacency), request)
    else:  # single splits chose 1 for lack of power, so the runs measure the agreement instead
        counts = np.array([run.n_clusters for run in near_one])
        solution.agreement = float(np.mean(counts == count))
        solution.runner_up = runner_up(count, counts, pd.Series())
    solution.notes.append(ABOVE_CHANCE)
    return solution


def _with_held_out_count(
    selector: MATRCV, sweep: ResolutionSweep, ensemble: Ensemble, request: Request
) -> Solution:
    """Return the best partition with the number of clusters that the fitted `selector` chose."""
    count, max_clusters = selector.n_clusters_, request.max_clusters
    if count == 1:
        solution = one_cluster(sweep.adjacency.shape[0])
    else:
        solution = ensemble.choose_among(fixed_k.candidates(sweep, count), count, max_clusters)
    solution.record_selection(selector)
    solution.notes.append(HELD_OUT)
    solution.warnings += at_the_limit(count, max_clusters)
    return solution


def _has_faint_blocks(sweep: ResolutionSweep, solution: Solution) -> bool:
    if roles.are_roles(solution) and roles.find(sweep.edges, [], None, sweep.seed):
        return True
    return held_out.has_blocks(sweep.adjacency, sweep.seed) or _is_modular(sweep)


def _is_modular(sweep: ResolutionSweep) -> bool:
    """Test the modularity against rewired networks. Without it, small sparse groups are called chance."""
    edges, n, rng = sweep.edges, sweep.network.n, np.random.default_rng(sweep.seed)
    if sweep.network.n_edges < n or n >= LARGE_NETWORK:  # any tree has a high modularity
        return False

    def modularity(adjacency: Matrix) -> float:
        return Edges(adjacency).modularity(NetworKitGraph(adjacency).louvain(1))

    def rewired() -> Matrix:
        ends = rng.permutation(np.r_[edges.first, edges.second]).reshape(2, -1)
        one_way = sparse.csr_array((edges.weights, tuple(ends)), (n, n))
        return one_way + one_way.T

    by_chance = [modularity(rewired()) for _ in range(N_REWIRINGS)]
    return bool(modularity(sweep.adjacency) > np.mean(by_chance) + MIN_Z_SCORE * np.std(by_chance, ddof=1))


def _n_clusters_of_noise(ensemble: Ensemble) -> int | None:
    """Return a number of clusters, a few times the best's, from which the runs are unstable; or None.

    A block model has such a number, and without a count below it, its faint blocks are missed. Most real
    networks have structure at every scale, and a count of their blocks would be arbitrary.
    """
    best = ensemble.best
    count, n = round(FINER_FACTOR * best.effective_n_clusters), len(best.labels)
    finer = [run.stability for run in ensemble.candidates if count <= run.n_clusters <= n / FINER_FACTOR]
    return count if count <= held_out.MAX_EIGENVECTORS and min(finer, default=1) < NOISE_STABILITY else None
