"""A method that .ci/slurm can stop in its third run, to cancel the batch at a known point."""

import time
from pathlib import Path

from matr._utils.matrices import Array


def cluster(X: Array, random_state: int) -> Array:
    computed = Path("computed")
    if Path("hold").exists() and computed.exists() and len(computed.read_text().split()) == 2:
        Path("holding").touch()
        time.sleep(300)
    with computed.open("a") as file:
        print(random_state, file=file)
    return X[:, 0] > 0
