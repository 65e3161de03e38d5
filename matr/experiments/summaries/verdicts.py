"""Intervals, and the one rule that turns them into verdicts."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from matr.experiments.summaries.rows import SHARES

AGREES, INCONCLUSIVE, HIGHER, LOWER = "agrees", "inconclusive", "ours higher", "ours lower"
ROUNDING = 1e-9
FEWEST_FOR_A_MEDIAN = 6  # even the whole range of 5 runs holds it only 94% of the time


class Estimate(NamedTuple):
    """With its 95% interval, whose ends are NaN if the runs are too few for one."""

    value: float
    low: float
    high: float


def interval(values: pd.Series, measure: str) -> Estimate:
    x, n = np.sort(values.to_numpy(float)), len(values)
    if measure in SHARES:
        return _wilson(int(x.sum()), n)
    if n == 1:
        return Estimate(x[0], np.nan, np.nan)
    if measure == "r" and n < FEWEST_FOR_A_MEDIAN:
        return Estimate(float(np.median(x)), np.nan, np.nan)
    if measure == "r":
        outside = max(int(stats.binom.ppf(0.025, n, 0.5)) - 1, 0)
        return Estimate(float(np.median(x)), x[outside], x[-1 - outside])
    half = stats.t.ppf(0.975, n - 1) * stats.sem(x)
    return Estimate(x.mean(), x.mean() - half, x.mean() + half)


def difference_of_fractions(ours: Estimate, published: float, n_runs: int) -> Estimate:
    """Newcombe's interval, from the two samples' own. The published fraction is a rounded count."""
    theirs = _wilson(round(published * n_runs), n_runs)
    difference = ours.value - theirs.value
    below = np.hypot(ours.value - ours.low, theirs.high - theirs.value)
    above = np.hypot(ours.high - ours.value, theirs.value - theirs.low)
    return Estimate(difference, difference - below, difference + above)


def verdict(paper: tuple[float, float], estimate: Estimate, slack: float, matters: float = np.inf) -> str:
    """Differs if the interval lies beyond `slack` of the paper's range; agrees if within `matters`."""
    low, high = _ends(estimate)
    if low > paper[1] + slack + ROUNDING:
        return HIGHER
    if high < paper[0] - slack - ROUNDING:
        return LOWER
    is_near = paper[0] - matters - ROUNDING <= low and high <= paper[1] + matters + ROUNDING
    return AGREES if is_near else INCONCLUSIVE


def strict_verdict(threshold: float, estimate: Estimate) -> str:
    """For "better than", which a tie does not bear out."""
    low, high = _ends(estimate)
    if low > threshold + ROUNDING:
        return AGREES
    return LOWER if high <= threshold + ROUNDING else INCONCLUSIVE


def _ends(estimate: Estimate) -> tuple[float, float]:
    value, low, high = estimate
    return np.fmin(value, low), np.fmax(value, high)


def _wilson(successes: int, n: int) -> Estimate:
    return Estimate(successes / n, *stats.binomtest(successes, n).proportion_ci(method="wilson"))
