"""The default method for networks: the consensus of a resolution sweep of Leiden and Louvain.

The runs that shorten the description of the edges are the members of an ensemble, and the result is the
partition that agrees best with them. Modularity misses two kinds of structure, so there are two further
searches. One is for roles, which are blocks that are not assortative (roles.py). The other counts the blocks
on held-out edges, and finds those whose signal is too weak for modularity.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy import sparse

from matr._auto.consensus.choose import MIN_STABILITY, Ensemble, one_cluster
from matr._auto.graph import fixed_k, roles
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
FEW_BLOCKS = 5  # the most that are counted, if the question is only whether there are any
N_REWIRINGS, MIN_Z_SCORE = 20, 3
NOISE_STABILITY = 0.5  # replicates that agree less than this are dividing noise
FINER_FACTOR = 4  # a much finer partition has this many times the clusters, and this many nodes in each
MAX_EIGENVECTORS = 64  # for the count on held-out edges, whose time grows with the square of their number


def cluster(adjacency: Matrix, request: Request, is_bipartite: bool, coordinates: Array | None) -> Solution:
    with progress(None, "clustering", request.verbose) as bar:
        sweep = ResolutionSweep(adjacency, is_bipartite, request.seed, bar, coordinates)
        if request.n_clusters is not None:
            return _Choice(sweep, request).with_given_n_clusters()
        solution = _Choice(sweep, request).with_any_n_clusters()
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


class _Choice:
    """Chooses the partition of a network from the runs of its resolution sweep."""

    def __init__(self, sweep: ResolutionSweep, request: Request) -> None:
        self.sweep, self.request, self.ensemble = sweep, request, Ensemble(sweep.runs, sweep.adjacency)

    def with_given_n_clusters(self) -> Solution:
        solution = self._best_of(self.ensemble)
        if roles.are_roles(solution):
            solution.confidence = roles.posterior(solution.labels, self.sweep.edges)
        if not self.ensemble.members and _can_be_tested(solution) and not self._has_faint_blocks(solution):
            solution.warnings.append(NO_COMMUNITIES)
        return solution

    def with_any_n_clusters(self) -> Solution:
        sweep, ensemble, max_clusters = self.sweep, self.ensemble, self.request.max_clusters
        if sweep.coordinates is not None:  # the searches below assume independent edges, unlike neighbours
            return self._best_of(ensemble)
        # Roles are tried last in a large network, where they are slow to find, and in a bipartite one, whose
        # two sides would always pass for roles and hide its communities.
        is_small = sweep.network.n < LARGE_NETWORK
        roles_first = is_small and not bipartite_sides(sweep.adjacency).all()
        if roles_first and (as_roles := self._as_roles()):
            return as_roles
        if not ensemble.members:
            selector = self._count_blocks(max_clusters)
            roles_last = selector.n_clusters_ == 1 and not roles_first
            return (self._as_roles() if roles_last else None) or self._without_members(selector)
        if is_small and sweep.has_giant_component and (noise_from := _n_clusters_of_noise(ensemble)):
            selector = self._count_blocks(min(noise_from, max_clusters or noise_from))
            count, best = selector.n_clusters_, ensemble.best
            # Held-out edges miss small clusters, so a lower count is accepted if it keeps all the large ones.
            if count != best.n_clusters and max(round(best.effective_n_clusters), 2) <= count < noise_from:
                return self._with_held_out_count(selector)
        return self._best_of(ensemble)

    def _best_of(self, ensemble: Ensemble) -> Solution:
        return ensemble.choose(self.request, partial(fixed_k.candidates, self.sweep))

    def _count_blocks(self, limit: int | None) -> MATRCV:
        # The laxer rule, since a count that is in doubt is then tested against rewired networks.
        return self.request.count_communities(self.sweep.adjacency, limit, "noise")

    def _as_roles(self) -> Solution | None:
        """Return a partition into roles, or None unless it fits clearly better than the communities."""
        sweep, limit = self.sweep, self.request.max_clusters
        found = (
            [] if sweep.is_bipartite else roles.find(sweep.edges, self.ensemble.members, limit, sweep.seed)
        )
        if not found:
            return None
        solution = self._best_of(Ensemble(found, None))
        solution.confidence = roles.posterior(solution.labels, sweep.edges)
        solution.warnings += at_the_limit(solution.labels.max() + 1, limit)
        return solution

    def _without_members(self, selector: MATRCV) -> Solution:
        """No run saves anything, so held-out edges decide or, if they are in doubt, rewired networks."""
        sweep, solution, count = self.sweep, self._with_held_out_count(selector), selector.n_clusters_
        near_one = [r for r in sweep.runs if 1 / 2 <= r.params["resolution"] <= 2 and r.n_clusters > 1]
        stable = [run for run in near_one if run.stability >= MIN_STABILITY]
        is_in_doubt = stable if count == 1 else may_be_chance(count, solution.agreement, solution.runner_up)
        if not (near_one and is_in_doubt and _is_modular(sweep)):
            return solution
        if stable:
            runs = [replace(run, weight=sweep.edges.modularity(run.labels)) for run in stable]
            solution = self._best_of(Ensemble(runs, sweep.adjacency))
        else:  # single splits chose 1 for lack of power, so the runs measure the agreement instead
            counts = np.array([run.n_clusters for run in near_one])
            solution.agreement = float(np.mean(counts == count))
            solution.runner_up = runner_up(count, counts, pd.Series())
        solution.notes.append(ABOVE_CHANCE)
        return solution

    def _with_held_out_count(self, selector: MATRCV) -> Solution:
        count, limit = selector.n_clusters_, self.request.max_clusters
        if count == 1:
            solution = one_cluster(self.sweep.network.n)
        else:
            solution = self.ensemble.choose_among(fixed_k.candidates(self.sweep, count), count, limit)
        solution.record_selection(selector)
        solution.notes.append(HELD_OUT)
        solution.warnings += at_the_limit(count, limit)
        return solution

    def _has_faint_blocks(self, solution: Solution) -> bool:
        if roles.are_roles(solution) and roles.find(self.sweep.edges, [], None, self.sweep.seed):
            return True
        return self._count_blocks(FEW_BLOCKS).n_clusters_ > 1 or _is_modular(self.sweep)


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
    return count if count <= MAX_EIGENVECTORS and min(finer, default=1) < NOISE_STABILITY else None
