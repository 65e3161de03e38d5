"""Tell a signed network from similarities with negative values, and read signs that are given as words."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy import sparse

from matr._utils.matrices import Array

MIN_ENTRY_SHARE = 0.45  # similarities fill at least one triangle of the matrix, which is about half of it
# Values beyond ±1 are similarities only if this share of all pairs have one. Correlations are exempt, since
# small ones are often set to zero.
MIN_PAIR_SHARE = 0.9
MAX_RATING = 10  # whole numbers up to this are ratings, as from -10 to 10, and not similarities
SIGN_NAMES = ("sign", "polarity", "sentiment")  # the names of a column or attribute of signs
SIGN_WORDS = {
    **dict.fromkeys(["+", "positive", "pos", "friend", "friends", "ally", "trust", "like"], 1.0),
    **dict.fromkeys(["-", "−", "negative", "neg", "enemy", "enemies", "foe", "distrust", "dislike"], -1.0),
}


def are_similarities(n: int, first: Array, second: Array, weights: Array) -> bool:
    """Return whether the weights among `n` nodes are similarities of which some are negative.

    `first` and `second` hold the two nodes of each weight. A negative similarity means that there is no edge.
    If the weights are sparse, or are signs or ratings, the network is signed instead.
    """
    if n <= 2 or len(weights) <= MIN_ENTRY_SHARE * n * (n - 1) or not (weights < 0).any():
        return False
    largest = np.abs(weights).max()
    if largest <= MAX_RATING and not (weights % 1).any() and (largest == 1 or _are_ratings(weights)):
        return False
    pairs = sparse.csr_array((np.ones(len(first)), (first, second)), (n, n))
    return bool(largest <= 1 + 1e-6 or (pairs + pairs.T).nnz >= MIN_PAIR_SHARE * n * (n - 1))


def _are_ratings(weights: Array) -> bool:
    """Return whether some weights are positive, and each value occurs three times on average."""
    return bool(weights.max() > 0 and 3 * len(np.unique(weights)) <= len(weights))


def only_signs(weights: Array) -> Array:
    """Return -1 for each negative weight, and 1 for each other, including NaN."""
    return np.where(weights < 0, -1.0, 1.0)


def as_signs(name: str, values: Iterable[object]) -> Array | None:
    """Return the sign of each value as 1 or -1, or None if the values are not signs or none is negative.

    They are signs if all are words such as "friend" and "enemy", or if `name` is one of `SIGN_NAMES`.
    """
    codes, found = pd.factorize(np.array([str(value).lower() for value in values], dtype=object))
    signs = np.array([SIGN_WORDS.get(word, np.nan) for word in found])
    if name.lower() in SIGN_NAMES:
        signs = np.where(np.isnan(signs), pd.to_numeric(found, errors="coerce"), signs)
    elif np.isnan(signs).any() or not (signs > 0).any():  # a column of only "-" is empty, not negative
        return None
    return only_signs(signs)[codes] if (signs < 0).any() else None


def with_signs(weights: Array | None, signs: Array | None) -> Array | None:
    """Return the weights, made negative wherever the sign is negative. Either argument may be None."""
    if weights is None or signs is None:
        return signs if weights is None else weights
    return np.abs(weights) * np.minimum(signs, only_signs(weights))
