"""Gap rules: how MATR-CV turns held-out scores into a number of clusters."""

from statistics import multimode

import numpy as np
import pandas as pd

from matr._matrices import Array, Matrix, weight_unit
from matr.similarity import Similarity, is_named

ONE_PERCENT = 2.326  # the normal distribution's upper 1% point


def smallest_within(sizes: Array, scores: Array, gap: float) -> int:
    """The fewest clusters whose score is within `gap` of the best. Failed candidates score NaN."""
    return int(sizes[scores >= np.nanmax(scores) - gap].min())


def score_unit(adjacency: Matrix, similarity: Similarity, soft: bool) -> float:
    """What the paper's gaps are multiplied by, as they are stated for the counts of an unweighted network.

    A similarity of the user's is taken to be in the unit of the one that it replaces.
    """
    unit = weight_unit(adjacency)
    if is_named(similarity, "modularity"):  # its trace is for each unit of degree, not for each node
        return unit * adjacency.shape[0] / (abs(adjacency).sum() or 1)
    if is_named(similarity, "neighbors"):
        return 1.0
    is_squared = is_named(similarity, "two_hop", "sqeuclidean") or (soft and not isinstance(similarity, str))
    return unit**2 if is_squared else unit


def why_one(gap: str) -> str:
    """The warning when `gap` answers 1."""
    start = "MATR-CV chose 1 cluster, as no larger candidate beat it by more than"
    if gap == "noise":
        return f"{start} chance would; clusters that are faint or not assortative may still exist"
    return (
        f"{start} the paper's gap. That gap also misses clusters that are sparse, small or not assortative; "
        "try split='edges', or cluster_graph's default method"
    )


def sbm_gap(sizes: Array, scores: Array, n: int, density: float, scale: float) -> int:
    """Δ = scale · √(r_max log n), where r_max has the highest score."""
    best = smallest_within(sizes, scores, 0)
    return smallest_within(sizes, scores, scale * np.sqrt(best * np.log(n)))


def mmsb_gap(sizes: Array, scores: Array, n: int, density: float, scale: float, margin: float = 1) -> int:
    """Δ = scale · `first_mmsb_gap`, halved until the step up to the choice exceeds margin · Δ."""
    best = smallest_within(sizes, scores, 0)
    gap = scale * first_mmsb_gap(n, density)
    while (choice := smallest_within(sizes, scores, gap)) != best:
        if step_up_to(choice, sizes, scores) >= margin * gap:
            break
        gap /= 2
    return choice


def first_mmsb_gap(n: int, density: float) -> float:
    """(nρ)^1.5 (log n)^1.01."""
    return abs(n * density) ** 1.5 * np.log(n) ** 1.01


def step_up_to(choice: int, sizes: Array, scores: Array) -> float:
    """What `choice` adds to the next smaller candidate. The smallest has no step, and is never accepted."""
    below = sizes[(sizes < choice) & ~np.isnan(scores)]
    if not below.size:
        return -np.inf
    return np.nanmax(scores[sizes == choice]) - np.nanmax(scores[sizes == below.max()])


def noise_price(noise: float, test_share: float, n_splits: int) -> float:
    """What each further cluster must add to the mean score to be more than chance.

    `noise` is the standard deviation of what a useless cluster adds in one split. Splits share their
    training data, so averaging them helps only as far as Nadeau and Bengio's variance allows.
    """
    return ONE_PERCENT * noise * np.sqrt(1 / n_splits + test_share / (1 - test_share))


def noise_gap(sizes: Array, scores: Array, price: float) -> pd.Series:
    """The mean score at each size, less `price` for each cluster. Its maximum is the choice."""
    curve = pd.Series(scores.ravel()).groupby(sizes.ravel()).mean().dropna()
    return curve - price * curve.index


def runner_up(choice: int, votes: Array, merits: pd.Series) -> int | None:
    """The size that most dissenting splits chose or, if none dissents, the next by merit."""
    dissent = [int(vote) for vote in votes if vote != choice]
    if dissent:
        return min(multimode(dissent))
    others = merits.drop(choice, errors="ignore")
    return int(others.idxmax()) if len(others) else None


PER_SPLIT = {"sbm": sbm_gap, "mmsb": mmsb_gap}
NAMES = (*PER_SPLIT, "noise")
