"""Anderson acceleration (type II) of a fixed-point iteration on symmetric matrices."""

import numpy as np

from matr._utils.matrices import Array

MAX_DEPTH = 6  # how many earlier iterates are combined with the latest
MAX_STORED_ENTRIES = 2**25  # large matrices get a smaller depth, to save memory
# The few weights are fitted on a sample of the rows, which suffices since each row involves every node.
MIN_SAMPLED_ROWS = 50


class Anderson:
    """Combines the last few iterates with the weights that minimise the norm of their combined step.

    The iterates and the differences between their steps are kept in ring buffers.
    """

    def __init__(self, template: Array) -> None:
        slots = 1 + int(np.clip(MAX_STORED_ENTRIES // template.size, 2, MAX_DEPTH))
        self.rows = slice(None, None, int(np.clip(len(template) // MIN_SAMPLED_ROWS, 1, 4)))
        self.images = np.empty((slots, template.size), template.dtype)  # point + step, for each iterate
        self.last_step = np.zeros(template[self.rows].size, template.dtype)
        self.step_changes = np.empty((slots, len(self.last_step)), template.dtype)
        self.gram = np.zeros((slots, slots))
        self.count = 0

    def reset(self) -> None:
        self.count = 0

    def advance(self, point: Array, step: Array) -> None:
        """Replace the C-ordered `point` by the next iterate. Unaccelerated, that is ``point + step``."""
        slot, used = self.count % len(self.images), min(self.count + 1, len(self.images))
        self.count += 1
        flat_point, sample = point.reshape(-1), step[self.rows].flatten()
        np.add(flat_point, step.ravel(), out=self.images[slot])
        changes = self.step_changes[:used]
        np.subtract(sample, self.last_step, out=changes[slot])
        self.last_step = sample
        self.gram[slot, :used] = self.gram[:used, slot] = changes @ changes[slot]

        # The oldest difference is left out, since the iterate before it has been overwritten.
        by_age = np.arange(self.count - used, self.count) % len(self.images)
        before, after = by_age[:-1], by_age[1:]
        gram = self.gram[after][:, after]
        # A ridge penalty keeps the weights bounded when the steps have stopped changing.
        gram.flat[::used] += 1e-5 * gram.trace() + 1e-6 * float(sample @ sample) + 1e-300
        weights = np.linalg.solve(gram, (changes @ sample)[after])

        coefficients = np.zeros(used, point.dtype)
        coefficients[slot] = 1
        coefficients[after] -= weights
        coefficients[before] += weights
        np.matmul(coefficients, self.images[:used], out=flat_point)
