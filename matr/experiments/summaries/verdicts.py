"""The one rule that turns an interval into a verdict."""

import numpy as np
import pandas as pd

from matr.experiments.summaries.intervals import Estimate, mean_interval, median_interval, share_interval
from matr.experiments.summaries.measures import SHARES

AGREES, INCONCLUSIVE, HIGHER, LOWER = "agrees", "inconclusive", "ours higher", "ours lower"
ROUNDING = 1e-9


def interval(values: pd.Series, measure: str) -> Estimate:
    """The paper gives means of scores, but medians of the number of clusters."""
    if measure in SHARES:
        return share_interval(int(values.sum()), len(values))
    return median_interval(values) if measure == "r" else mean_interval(values)


def difference_of_fractions(ours: Estimate, published: float, n_runs: int) -> Estimate:
    """Newcombe's interval, from the two samples' own. The published fraction is a rounded count."""
    theirs = share_interval(round(published * n_runs), n_runs)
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
