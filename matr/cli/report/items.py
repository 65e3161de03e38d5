"""The report's list of the least certain rows or nodes, and the data behind its search box."""

import numpy as np
from jinja2.utils import htmlsafe_json_dumps

from matr._utils.matrices import Array
from matr._utils.text import clipped
from matr.cli.report.invocation import Invocation

N_LEAST_CERTAIN = 10
FULL_CONFIDENCE = 0.995  # shown as 1.00
LONGEST_NAME = 300
MIN_ENTRY_BYTES = 12


def least_certain(run: Invocation) -> Array:
    if run.result.n_clusters_ == 1:
        return np.empty(0, int)
    clustered = np.flatnonzero((run.result.labels_ >= 0) & (run.result.confidence_ < FULL_CONFIDENCE))
    return clustered[np.argsort(run.result.confidence_[clustered], kind="stable")[:N_LEAST_CERTAIN]]


def lookup_entries(run: Invocation, named: Array, budget: int) -> list[str]:
    """Return JSON for the items that are `named` on the page, and then for others, within `budget` bytes."""
    result, entries = run.result, []
    first = np.arange(min(len(result.labels_), budget // MIN_ENTRY_BYTES))
    indices = np.r_[np.unique(named), np.setdiff1d(first, named)]
    hundredths = (100 * result.confidence_[indices]).round().astype(int).tolist()
    levels = result.levels_.to_numpy()[indices].tolist()
    for name, confidence, clusters in zip(run.summary.names[indices], hundredths, levels, strict=True):
        entry = [clipped(str(name), LONGEST_NAME), confidence, *clusters]
        text = str(htmlsafe_json_dumps(entry, ensure_ascii=False, separators=(",", ":")))
        budget -= len(text.encode()) + 1
        if budget < 0:
            break
        entries.append(text)
    return entries
