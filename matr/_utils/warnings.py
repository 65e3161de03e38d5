"""The warnings that MATR and MATR-CV give. Each has a category, so that a caller can filter it."""

from collections.abc import Iterator

import pandas as pd


class SearchWarning(UserWarning):
    """The choice of a search is in doubt."""


class ConditionWarning(SearchWarning):
    """A condition under which the choice can be trusted visibly fails."""


class LargestCandidateWarning(ConditionWarning):
    """The number of clusters chosen is the largest that was tried."""


class NotAssortativeWarning(ConditionWarning):
    """The network has clusters that are no denser inside than between."""


class DenseCutWarning(ConditionWarning):
    """The paper's trace chose clusters of rows whose borders run through dense regions."""


class OneClusterWarning(ConditionWarning):
    """The data shows no clusters: MATR-CV chose one, or the ensemble found none."""


class ChanceWarning(ConditionWarning):
    """Held-out edges support fewer clusters than the paper's halving rule chose."""


class PreprocessingWarning(ConditionWarning):
    """The candidates preprocess the data in different ways."""


def largest_candidate(n_clusters: int) -> Warning:
    return LargestCandidateWarning(
        f"the choice, {n_clusters} clusters, is the largest candidate; there may be more, so widen the range"
    )


def check_end_of_grid(name: str, values: pd.Series, scores: pd.Series, best: int) -> Iterator[Warning]:
    """Warn if the candidate at position `best` is at an end of the grid, and beats every value inside it."""
    is_inside = values.between(values.min(), values.max(), inclusive="neither")
    is_as_good = scores >= scores.iloc[best] - 1e-9 * abs(scores.iloc[best])
    if not is_inside.iloc[best] and not (is_inside & is_as_good).any():
        yield SearchWarning(
            f"the best {name}, {values.iloc[best]:.4g}, lies at an end of the grid; try values beyond it"
        )
