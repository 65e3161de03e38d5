"""Whether a matrix of correlations holds more than sampling noise.

Chance correlations are transitive too, so as a network they would show clusters.
"""

import numpy as np
from scipy import stats

from matr._matrices import Array

MAX_VARIABLES = 2_000
FEW_VARIABLES = 10  # too few to tell
SIGNAL_SHARE = 1 / 4  # of the eigenvalues, at most, may be signal; the others measure the noise
SKEWED = 1  # chance gives as many low correlations as high ones; many small groups give a few high ones
MARGIN = 1.5  # over n^(2/3), the scale on which the largest eigenvalue of noise varies (Tracy and Widom)


def is_sampling_noise(correlations: Array) -> bool:
    """Whether no eigenvalue stands above the Marchenko–Pastur law that fits those below it."""
    step = -(-len(correlations) // MAX_VARIABLES)
    matrix = correlations[::step, ::step]
    if (n := len(matrix)) < FEW_VARIABLES:
        return False
    # Centred, since what all the variables share makes no clusters.
    centred = matrix - matrix.mean(axis=0) - matrix.mean(axis=1, keepdims=True) + matrix.mean()
    between = centred[np.triu_indices(n, 1)]
    if np.ptp(between) < 1e-9 or stats.skew(between) > SKEWED:
        return False
    values = np.linalg.eigvalsh(centred)[:0:-1]
    if values[-1] < -0.05 * values[0]:  # similarities of another kind
        return False
    for rank in range(1, int(SIGNAL_SHARE * (values > 1e-3 * values[0]).sum()) + 2):
        rest = values[rank:]
        edge = (np.sqrt(max(rest.mean(), 0)) + rest.std() / np.sqrt(max(rest.mean(), 1e-12))) ** 2
        if values[rank - 1] > edge * (1 + MARGIN / n ** (2 / 3)):
            return False
    return True
