"""The notes and warnings that several methods give."""

from collections.abc import Iterator
from contextlib import contextmanager
from warnings import catch_warnings

import pandas as pd

from matr._utils.warnings import (
    DenseCutWarning,
    LargestCandidateWarning,
    OneClusterWarning,
    check_end_of_grid,
)

HELD_OUT = "counted the clusters on held-out edges"
ABOVE_CHANCE = "the network is more modular than random ones with the same degrees"
NO_CLUSTERS = "the data shows no clusters beyond what chance would give"
NO_COMMUNITIES = f"{NO_CLUSTERS}, at least none that are denser inside than outside"
ROLES = "the clusters are roles: their nodes have edges to the same others, but perhaps not to each other"
GAP_CHOSE_ONE = (
    "MATR-CV chose one cluster, but its gap can hide real ones in a small or sparse network; "
    "compare the default method, or give -k (n_clusters)"
)
NOT_ABOUT_THE_RESULT = (
    DeprecationWarning,
    FutureWarning,
    DenseCutWarning,  # it advises an argument that only MATR has
    # The methods give their own warnings in place of these two, and only about the final choice.
    LargestCandidateWarning,
    OneClusterWarning,
)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather the block's warnings about the data, which belong in the result."""
    messages: list[str] = []
    with catch_warnings(record=True, action="always") as caught:
        yield messages
    for warning in caught:
        if not issubclass(warning.category, NOT_ABOUT_THE_RESULT):
            messages.append(str(warning.message))


def at_end_of_grid(settings: pd.DataFrame, name: str) -> list[str]:
    """Return a warning if the chosen row of a `settings_table` is at an end of the grid."""
    scores = settings.score.where((settings.status == "ok") | settings.chosen)
    return [str(w) for w in check_end_of_grid(name, settings.value, scores, int(settings.chosen.argmax()))]


def at_the_limit(n_clusters: int, max_clusters: int | None) -> list[str]:
    if max_clusters is None or n_clusters < max_clusters or max_clusters == 1:
        return []
    return [
        f"{max_clusters} clusters is the most that were tried; to allow more, raise --max-k (max_clusters)"
    ]


def may_be_chance(n_clusters: int, agreement: float | None, runner_up: int | None) -> list[str]:
    if runner_up != 1 or agreement is None or agreement >= 1 / 2:
        return []
    return [f"these {n_clusters} clusters may be chance: most resamples disagree, and many find none at all"]
