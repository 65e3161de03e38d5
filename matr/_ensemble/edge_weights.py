"""Putting edge weights on a scale on which they behave like counts of edges."""

import numpy as np

from matr._utils.matrices import Array, Matrix

# The background is the weight that most pairs exceed: this quantile, with absent edges counted as 0.
BACKGROUND_QUANTILE = 0.25
MIN_WEIGHT = 1e-6  # keeps every edge, so that no node becomes isolated


def rescale_weights(adjacency: Matrix, use_weights: bool, is_signed: bool) -> list[str]:
    """Rescale the weights in place, or set them to 1, and return notes that say which. Signs are kept."""
    signs, adjacency.data = np.sign(adjacency.data), np.abs(adjacency.data)
    notes = []
    if use_weights and np.ptp(adjacency.data):
        notes += _take_logarithms(adjacency, subtract_background=not is_signed)
    else:
        if np.ptp(adjacency.data):
            notes.append("ignored the weights")
        adjacency.data[:] = 1
    adjacency.data *= signs
    return notes


def _take_logarithms(adjacency: Matrix, subtract_background: bool) -> list[str]:
    """Replace the weights by their logarithms, after subtracting the background if there is one."""
    n, weights, notes = adjacency.shape[0], adjacency.data, []
    n_pairs = n * (n - 1)
    # In a matrix of similarities, a weight that nearly every pair has says nothing about communities.
    if subtract_background and (rank := int(BACKGROUND_QUANTILE * n_pairs) - (n_pairs - len(weights))) > 0:
        background = np.partition(weights, rank)[rank]
        if background < weights.max():
            weights = np.maximum(weights - background, 0)
            notes.append(f"took the background weight {background:.3g} off every pair")
    adjacency.data = logarithmic(weights).clip(min=MIN_WEIGHT)
    return [*notes, "used the weights on a logarithmic scale"]


def logarithmic(weights: Array) -> Array:
    """Return log₂(1 + w / median w), so that one very heavy edge cannot outweigh a community's others."""
    with np.errstate(divide="ignore"):  # the ratio itself could overflow
        return np.logaddexp2(0, np.log2(weights) - np.log2(np.median(weights[weights > 0])))
