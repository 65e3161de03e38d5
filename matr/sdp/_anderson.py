"""Anderson acceleration (type II) of a fixed-point iteration."""

import numpy as np

from matr._matrices import Array

MAX_DEPTH = 8
MAX_STORED_ENTRIES = 2**25  # in each of the two histories


class Anderson:
    """Extrapolates from the last few steps to the point whose step would be smallest."""

    def __init__(self, like: Array) -> None:
        self.depth = int(np.clip(MAX_STORED_ENTRIES // like.size, 2, MAX_DEPTH))
        self.image_changes = np.empty((self.depth, like.size), like.dtype)
        self.step_changes = np.empty_like(self.image_changes)
        self.gram = np.zeros((self.depth, self.depth))
        self.reset()

    def reset(self) -> None:
        self.count = 0
        self.last: tuple[Array, Array] | None = None

    def advance(self, point: Array, step: Array) -> Array:
        """The next point, given that the plain iteration would go to ``point + step``."""
        image, step = (point + step).ravel(), step.ravel()
        last, self.last = self.last, (image, step)
        if last is None:
            return image.reshape(point.shape)

        slot = self.count % self.depth
        self.count += 1
        used = min(self.count, self.depth)
        np.subtract(image, last[0], out=self.image_changes[slot])
        np.subtract(step, last[1], out=self.step_changes[slot])
        changes = self.step_changes[:used]
        self.gram[slot, :used] = self.gram[:used, slot] = changes @ changes[slot]

        # The ridge keeps the weights bounded when the steps have stopped changing.
        gram = self.gram[:used, :used]
        ridge = 1e-5 * np.trace(gram) + 1e-6 * float(step @ step) + 1e-300
        weights = np.linalg.solve(gram + ridge * np.eye(used), changes @ step)
        return (image - weights.astype(image.dtype) @ self.image_changes[:used]).reshape(point.shape)
