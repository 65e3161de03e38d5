"""The paper's baselines, in which a rule chooses a value and an estimator is then fitted with it.

A `rule` is a function, such as a bandwidth heuristic. It is called with the data, and with those of
`n_clusters`, `candidates` and `random_state` that it accepts.
"""

from matr._search.fitting import configure
from matr._utils.matrices import Matrix
from matr._utils.pipelines import Clusterer
from matr.experiments.outcome import Outcome, Rule, Values, call_with, fitted_outcome, resolve


def choose_parameter(
    X: Matrix,
    n_clusters: int,
    random_state: int,
    rule: Rule,
    estimator: Clusterer,
    parameter: str,
    candidates: Values = (),
) -> Outcome:
    """Set the estimator's `parameter` to the value that `rule` chooses, and fit it with `n_clusters`.

    `candidates` are the values to choose from, for a rule that searches a grid.
    """
    grid = resolve(candidates, X)
    value = call_with(rule, X, n_clusters=n_clusters, candidates=grid, random_state=random_state)
    return fitted_outcome(configure(estimator, {parameter: value}, n_clusters, random_state), X, value=value)


def choose_n_clusters(
    X: Matrix, random_state: int, rule: Rule, estimator: Clusterer | None = None, candidates: Values = ()
) -> Outcome:
    """Let `rule` choose the number of clusters, among `candidates` if it takes any.

    If an `estimator` is given, it is fitted with that number to give the labels.
    """
    chosen = call_with(rule, X, candidates=resolve(candidates, X), random_state=random_state)
    return with_n_clusters(estimator, X, chosen, random_state)


def with_n_clusters(estimator: Clusterer | None, X: Matrix, chosen: int, random_state: int) -> Outcome:
    """Return the outcome of choosing this number of clusters. An `estimator` gives it labels."""
    if estimator is None:
        return Outcome(value=chosen, n_clusters=chosen)
    estimator = configure(estimator, {}, max(chosen, 1), random_state)
    return fitted_outcome(estimator, X, value=chosen, n_clusters=chosen)
