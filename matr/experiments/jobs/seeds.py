"""The seed of a run."""

import hashlib
import json

from matr.experiments.calls import Call


def run_seed(master_seed: int, data: Call, run: int) -> int:
    """A function of the master seed, the setting (the data's resolved config) and the run's number."""
    setting = json.loads(json.dumps(data), parse_int=float)  # 1 and 1.0 are one setting
    text = json.dumps([master_seed, setting, run], sort_keys=True)
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:4], "big") >> 1
