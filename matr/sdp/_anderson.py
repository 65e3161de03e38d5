"""Anderson acceleration (type II) of a fixed-point iteration on symmetric matrices."""

import numpy as np

from matr._matrices import Array

MAX_DEPTH = 6
MAX_STORED_ENTRIES = 2**25
SAMPLED_ROWS = 50  # at least; enough to fit the few weights, and each row meets every node


class Anderson:
    """Mixes the last few points into the one whose step would be smallest. The histories are rings."""

    def __init__(self, like: Array) -> None:
        slots = 1 + int(np.clip(MAX_STORED_ENTRIES // like.size, 2, MAX_DEPTH))
        self.rows = slice(None, None, int(np.clip(len(like) // SAMPLED_ROWS, 1, 4)))
        self.images = np.empty((slots, like.size), like.dtype)
        self.last_step = np.zeros(like[self.rows].size, like.dtype)
        self.step_changes = np.empty((slots, len(self.last_step)), like.dtype)
        self.gram = np.zeros((slots, slots))
        self.count = 0

    def reset(self) -> None:
        self.count = 0

    def advance(self, point: Array, step: Array) -> None:
        """Move the C-ordered `point`, which the plain iteration would take to ``point + step``."""
        slot, used = self.count % len(self.images), min(self.count + 1, len(self.images))
        self.count += 1
        flat_point, sample = point.reshape(-1), step[self.rows].flatten()
        np.add(flat_point, step.ravel(), out=self.images[slot])
        changes = self.step_changes[:used]
        np.subtract(sample, self.last_step, out=changes[slot])
        self.last_step = sample
        self.gram[slot, :used] = self.gram[:used, slot] = changes @ changes[slot]

        # The oldest slot's change leads from a point that is no longer kept.
        by_age = np.arange(self.count - used, self.count) % len(self.images)
        before, after = by_age[:-1], by_age[1:]
        gram = self.gram[after][:, after]
        # The ridge keeps the weights bounded when the steps have stopped changing.
        gram.flat[::used] += 1e-5 * gram.trace() + 1e-6 * float(sample @ sample) + 1e-300
        weights = np.linalg.solve(gram, (changes @ sample)[after])

        shares = np.zeros(used, point.dtype)
        shares[slot] = 1
        shares[after] -= weights
        shares[before] += weights
        np.matmul(shares, self.images[:used], out=flat_point)
