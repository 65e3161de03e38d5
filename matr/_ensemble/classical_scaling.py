"""Classical scaling (Torgerson): coordinates that keep the distances among some items, the landmarks.

All items are then placed by their distances to the landmarks, with Gower's formula.
"""

import numpy as np
from scipy import linalg

from matr._ensemble.sample import MAX_COLUMNS
from matr._utils.matrices import Array

TOLERANCE = 1e-4  # for rounding errors, as a share of the largest distance
# An axis with more than this share of the first axis's variance is never dropped as noise.
MAX_NOISE_VARIANCE = 0.2
MAX_VIOLATIONS = 0.02  # the share of triples that may violate the triangle inequality


def fit_scaling(among: Array, seed: int) -> tuple[int, Array, Array]:
    """Return the power, the centre and the axes for the distances `among` the landmarks, which are up to 1.

    An item with the distances d to the landmarks lies at ``(centre - d**power) @ axes / 2``.
    """
    power = 1 if _are_squared_distances(among, seed) else 2
    squares = among**power
    centre = squares.mean(axis=0)
    variances, axes = linalg.eigh((centre[:, None] + centre - squares - centre.mean()) / 2)
    # Negative variances show how far the distances are from Euclidean; smaller axes are noise.
    noise = np.clip(-variances[0], 1e-10 * variances[-1], MAX_NOISE_VARIANCE * variances[-1])
    kept = np.flatnonzero(variances > noise)[::-1][:MAX_COLUMNS]
    return power, centre, axes[:, kept] / np.sqrt(variances[kept])


def _are_squared_distances(D: Array, seed: int) -> bool:
    """Tell whether the triangle inequality often fails, as it does for squared and for cosine distances."""
    a, b, c = np.random.default_rng(seed).integers(len(D), size=(3, 10_000))
    return bool(np.mean(D[a, c] > D[a, b] + D[b, c] + TOLERANCE) > MAX_VIOLATIONS)
