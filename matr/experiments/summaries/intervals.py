"""95% confidence intervals for a mean, a median, a proportion, and a difference of paired proportions."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

# With 5 runs, even their whole range contains the true median only 94% of the time.
MIN_RUNS_FOR_MEDIAN_INTERVAL = 6


class Estimate(NamedTuple):
    """A value with its 95% interval. The ends are NaN if there are too few runs for an interval."""

    value: float
    low: float
    high: float


def mean_interval(values: pd.Series) -> Estimate:
    """Return the mean with Student's t interval."""
    mean, half = values.mean(), special.stdtrit(len(values) - 1, 0.975) * values.sem()
    return Estimate(mean, mean - half, mean + half)


def median_interval(values: pd.Series) -> Estimate:
    """Return the median with the distribution-free interval from the order statistics."""
    x, n = np.sort(values.to_numpy(float)), len(values)
    if n < MIN_RUNS_FOR_MEDIAN_INTERVAL:
        return Estimate(values.median(), np.nan, np.nan)
    # The number of values to leave outside the interval at each end.
    outside = int((special.bdtr(np.arange(n), n, 0.5) < 0.025).sum()) - 1
    return Estimate(values.median(), x[outside], x[-1 - outside])


def proportion_interval(successes: int, n: int) -> Estimate:
    """Return the proportion of successes with Wilson's score interval."""
    z = special.ndtri(0.975)
    centre = (successes + z**2 / 2) / (n + z**2)
    half = z * np.sqrt(successes * (n - successes) / n + z**2 / 4) / (n + z**2)
    low = centre - half if successes else 0.0
    high = centre + half if successes < n else 1.0
    return Estimate(successes / n, low, high)


def paired_proportions_interval(differences: pd.Series) -> Estimate:
    """Return the mean of differences that are 1, 0 or −1, with an exact interval.

    It is the melded interval of Fay and Lumbard (2021, Statistics in Medicine 40), which excludes 0 when the
    exact McNemar test rejects.
    """
    n, wins, losses = len(differences), int((differences > 0).sum()), int((differences < 0).sum())
    return Estimate((wins - losses) / n, _lower_limit(wins, losses, n), -_lower_limit(losses, wins, n))


def _lower_limit(wins: int, losses: int, n: int) -> float:
    """The difference is the share of discordant pairs, times the margin of wins over losses among them."""

    def beta(a: int, b: int) -> np.ndarray:
        levels = (np.arange(1000) + 0.5) / 1000
        return special.betaincinv(a, b, levels) if a and b else np.full(len(levels), float(a > 0))

    discordant = wins + losses
    margin = 2 * beta(wins, losses + 1)[:, None] - 1
    share = np.where(margin > 0, beta(discordant, n - discordant + 1), beta(discordant + 1, n - discordant))
    return float(np.quantile(margin * share, 0.025))
