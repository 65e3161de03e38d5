"""Test whether a correlation matrix holds anything more than sampling noise.

Correlations that arise by chance are still transitive, so they would show spurious clusters if they were
clustered as a network.
"""

import math

import numpy as np
from scipy import stats

from matr._utils.matrices import Array

MAX_VARIABLES = 2_000  # a larger matrix is subsampled, since all its eigenvalues are needed
MIN_VARIABLES = 10  # with fewer, noise cannot be told from signal
MAX_SIGNAL_SHARE = 1 / 4  # this share of the eigenvalues is tested; the smaller ones estimate the noise
# Chance correlations are symmetric about their mean, whereas many small clusters give a few high ones.
MAX_NOISE_SKEWNESS = 1
# The largest eigenvalue of noise varies on the relative scale n^(-2/3). To count as signal, an eigenvalue
# must exceed the bound for noise by this many times that scale.
TRACY_WIDOM_MARGIN = 1.5


def is_sampling_noise(correlations: Array) -> bool:
    """Return whether no eigenvalue exceeds the Marchenko–Pastur bound fitted to the eigenvalues below it."""
    step = math.ceil(len(correlations) / MAX_VARIABLES)
    matrix = correlations[::step, ::step]
    if (n := len(matrix)) < MIN_VARIABLES:
        return False
    # Double centring removes any factor that all the variables share, since it does not separate clusters.
    centred = matrix - matrix.mean(axis=0) - matrix.mean(axis=1, keepdims=True) + matrix.mean()
    off_diagonal = centred[np.triu_indices(n, 1)]
    if np.ptp(off_diagonal) < 1e-9 or stats.skew(off_diagonal) > MAX_NOISE_SKEWNESS:
        return False
    eigenvalues = np.linalg.eigvalsh(centred)[:0:-1]  # descending, without the zero that centring adds
    if eigenvalues[-1] < -0.05 * eigenvalues[0]:  # not positive semidefinite, so these are not correlations
        return False
    n_nonzero = (eigenvalues > 1e-3 * eigenvalues[0]).sum()
    for rank in range(1, int(MAX_SIGNAL_SHARE * n_nonzero) + 2):
        rest = eigenvalues[rank:]
        # The upper edge of the Marchenko–Pastur distribution with the mean and variance of the rest.
        noise_bound = (np.sqrt(max(rest.mean(), 0)) + rest.std() / np.sqrt(max(rest.mean(), 1e-12))) ** 2
        if eigenvalues[rank - 1] > noise_bound * (1 + TRACY_WIDOM_MARGIN / n ** (2 / 3)):
            return False
    return True
