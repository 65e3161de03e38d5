"""Gap rules: how MATR-CV turns held-out scores into a number of clusters.

The held-out trace stops rising near the true number of clusters, but noise can put its maximum beyond it. So
the choice is the fewest clusters whose score is within a gap Δ of the best. The arguments `n_clusters`
and `scores` hold one entry for each candidate, and `n` is the number of nodes.

The paper has one rule for the stochastic block model (`sbm_gap`), and one for its mixed membership form
(`mmsb_gap`). `noise_gap` is ours, and rests on a significance test.
"""

from statistics import multimode

import numpy as np
import pandas as pd

from matr._utils.matrices import Array, Matrix, weight_unit
from matr.similarity import Similarity, is_named

Z_AT_ONE_PERCENT, Z_AT_FIVE_PERCENT = 2.326, 1.645  # the normal distribution's upper points


def score_curves(results: pd.DataFrame) -> tuple[Array, Array]:
    """Return the numbers of clusters and the scores in `MATRCV.results_`, with a row for each split."""
    n_splits = results.split.nunique()
    return results.n_clusters.to_numpy().reshape(n_splits, -1), results.score.to_numpy().reshape(n_splits, -1)


def smallest_within(n_clusters: Array, scores: Array, gap: float) -> int:
    """Return the fewest clusters whose score is within `gap` of the best. Failed candidates score NaN."""
    return int(n_clusters[scores >= np.nanmax(scores) - gap].min())


def score_unit(adjacency: Matrix, similarity: Similarity, soft: bool) -> float:
    """Return the factor that adapts the paper's gaps, which assume an unweighted network, to this one.

    A custom similarity is taken to be in the unit of the default that it replaces.
    """
    unit = weight_unit(adjacency)
    if is_named(similarity, "modularity"):  # its trace is for each unit of degree, not for each node
        return unit * adjacency.shape[0] / (abs(adjacency).sum() or 1)
    if is_named(similarity, "neighbors"):
        return 1.0
    is_squared = is_named(similarity, "two_hop", "sqeuclidean") or (soft and not isinstance(similarity, str))
    return unit**2 if is_squared else unit


def one_cluster_message(gap: str) -> str:
    """Return the warning to give when the rule named `gap` chooses one cluster."""
    start = "MATR-CV chose 1 cluster, as no larger candidate beat it by more than"
    if gap == "noise":
        return f"{start} chance would; clusters that are faint or not assortative may still exist"
    return (
        f"{start} the paper's gap. That gap also misses clusters that are sparse, small or not assortative; "
        "try split='edges', or cluster_graph's default method"
    )


def sbm_gap(n_clusters: Array, scores: Array, n: int, density: float, scale: float) -> int:
    """Choose with Δ = scale · √(r_max log n), where r_max is the number of clusters with the best score."""
    best = smallest_within(n_clusters, scores, 0)
    return smallest_within(n_clusters, scores, scale * np.sqrt(best * np.log(n)))


def mmsb_gap(
    n_clusters: Array, scores: Array, n: int, density: float, scale: float, margin: float = 1
) -> int:
    """Choose with Δ = scale · `first_mmsb_gap`, halved until the rise to the choice exceeds margin · Δ."""
    best = smallest_within(n_clusters, scores, 0)
    gap = scale * first_mmsb_gap(n, density)
    while (choice := smallest_within(n_clusters, scores, gap)) != best:
        if step_up_to(choice, n_clusters, scores) >= margin * gap:
            break
        gap /= 2
    return choice


def first_mmsb_gap(n: int, density: float) -> float:
    """Return (nρ)^1.5 (log n)^1.01, the paper's first gap for mixed memberships; ρ is the edge density."""
    return abs(n * density) ** 1.5 * np.log(n) ** 1.01


def step_up_to(choice: int, n_clusters: Array, scores: Array) -> float:
    """Return the rise in score from the next smaller candidate to `choice`; −∞ if there is none."""
    below = n_clusters[(n_clusters < choice) & ~np.isnan(scores)]
    if not below.size:
        return -np.inf
    return np.nanmax(scores[n_clusters == choice]) - np.nanmax(scores[n_clusters == below.max()])


def noise_penalty(noise: float, test_share: float, n_splits: int) -> float:
    """Return what each further cluster must add to the mean score to be more than chance.

    `noise` is the standard deviation of what a useless cluster adds in one split. Splits share their
    training data, so averaging them helps only as far as Nadeau and Bengio's variance allows.
    """
    return Z_AT_ONE_PERCENT * noise * np.sqrt(1 / n_splits + test_share / (1 - test_share))


def noise_gap(n_clusters: Array, scores: Array, penalty: float) -> pd.Series:
    """Return the mean score of each number of clusters, less `penalty` per cluster. The highest wins."""
    curve = pd.Series(scores.ravel()).groupby(n_clusters.ravel()).mean().dropna()
    return curve - penalty * curve.index


def runner_up(choice: int, split_choices: Array, mean_scores: pd.Series) -> int | None:
    """Return the number that most dissenting splits chose or, if none dissents, the next best by score."""
    dissent = [int(other) for other in split_choices if other != choice]
    if dissent:
        return min(multimode(dissent))
    others = mean_scores.drop(choice, errors="ignore")
    return int(others.idxmax()) if len(others) else None


PER_SPLIT = {"sbm": sbm_gap, "mmsb": mmsb_gap}
NAMES = (*PER_SPLIT, "noise")
