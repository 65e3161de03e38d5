"""Gap rules: how MATR-CV turns held-out scores into a number of clusters."""

from statistics import median_low

import numpy as np

from matr._matrices import Array


def smallest_within(sizes: Array, scores: Array, gap: float) -> int:
    """The fewest clusters whose score is within `gap` of the best. Failed candidates score NaN."""
    return int(sizes[scores >= np.nanmax(scores) - gap].min())


def sbm_gap(sizes: Array, scores: Array, n: int, density: float, scale: float) -> int:
    """Δ = scale · √(r_max log n), where r_max has the highest score."""
    best = smallest_within(sizes, scores, 0)
    return smallest_within(sizes, scores, scale * np.sqrt(best * np.log(n)))


def mmsb_gap(sizes: Array, scores: Array, n: int, density: float, scale: float) -> int:
    """Δ = scale · (nρ)^1.5 (log n)^1.01, halved until the step up to the choice exceeds it."""
    best = smallest_within(sizes, scores, 0)
    gap = scale * (n * density) ** 1.5 * np.log(n) ** 1.01
    while (choice := smallest_within(sizes, scores, gap)) != best:
        below = sizes[(sizes < choice) & ~np.isnan(scores)]
        # The smallest candidate has no step up to it, so halving goes on there.
        if below.size and np.nanmax(scores[sizes == choice]) - np.nanmax(scores[sizes == below.max()]) >= gap:
            break
        gap /= 2
    return choice


PER_SPLIT = {"sbm": sbm_gap, "mmsb": mmsb_gap}
NAMES = (*PER_SPLIT,)


def choose(gap: str, sizes: Array, scores: Array, n: int, density: float, scale: float) -> tuple[int, Array]:
    """The number of clusters, and each split's own choice. `sizes` and `scores` have a row per split."""
    votes = [PER_SPLIT[gap](*split, n, density, scale) for split in zip(sizes, scores, strict=True)]
    return median_low(votes), np.array(votes)
