"""The categories of the warnings that MATR and MATR-CV give, so that a caller can filter them."""


class SearchWarning(UserWarning):
    """The choice of a search is in doubt."""


class ConditionWarning(SearchWarning):
    """A condition under which the choice can be trusted visibly fails."""


class LargestCandidateWarning(ConditionWarning):
    """The number of clusters chosen is the largest that was tried."""


class NotAssortativeWarning(ConditionWarning):
    """The network has clusters that are no denser inside than between."""


class OneClusterWarning(ConditionWarning):
    """The gap answered 1, or a table would have been given 1 if that were a candidate."""


class PreprocessingWarning(ConditionWarning):
    """The candidates preprocess the data in different ways."""


def largest_candidate(n_clusters: int) -> Warning:
    return LargestCandidateWarning(
        f"the choice, {n_clusters} clusters, is the largest candidate; there may be more, so widen the range"
    )
