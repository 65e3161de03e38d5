"""Putting edge weights on a scale on which they behave like counts of edges."""

import numpy as np

from matr._matrices import Matrix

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
    # One very heavy edge should not outweigh all the ordinary edges of a community.
    adjacency.data = np.log2(1 + weights / np.median(weights[weights > 0])).clip(min=MIN_WEIGHT)
    return [*notes, "used the weights on a logarithmic scale"]
