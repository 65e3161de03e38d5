"""95% intervals of a mean, a median and a share."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

FEWEST_FOR_A_MEDIAN = 6  # even the whole range of 5 runs holds it only 94% of the time


class Estimate(NamedTuple):
    """With its 95% interval, whose ends are NaN if the runs are too few for one."""

    value: float
    low: float
    high: float


def mean_interval(values: pd.Series) -> Estimate:
    """Student's."""
    mean, half = values.mean(), special.stdtrit(len(values) - 1, 0.975) * values.sem()
    return Estimate(mean, mean - half, mean + half)


def median_interval(values: pd.Series) -> Estimate:
    """From the order statistics."""
    x, n = np.sort(values.to_numpy(float)), len(values)
    if n < FEWEST_FOR_A_MEDIAN:
        return Estimate(values.median(), np.nan, np.nan)
    outside = int((special.bdtr(np.arange(n), n, 0.5) < 0.025).sum()) - 1
    return Estimate(values.median(), x[outside], x[-1 - outside])


def share_interval(successes: int, n: int) -> Estimate:
    """Wilson's."""
    z = special.ndtri(0.975)
    centre = (successes + z**2 / 2) / (n + z**2)
    half = z * np.sqrt(successes * (n - successes) / n + z**2 / 4) / (n + z**2)
    return Estimate(
        successes / n, centre - half if successes else 0.0, centre + half if successes < n else 1.0
    )
