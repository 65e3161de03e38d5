"""The paper's baselines, in which a rule chooses a value and an estimator is then fitted with it.

A `rule` is a function, such as a bandwidth heuristic. It is called with the data, and with those of
`n_clusters`, `candidates` and `random_state` that it accepts.
"""

from matr._search.fitting import configure
from matr._utils.matrices import Matrix
from matr._utils.pipelines import Clusterer
from matr.experiments.outcome import Outcome, Rule, Values, call_with, resolve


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
    return Outcome(configure(estimator, {parameter: value}, n_clusters, random_state).fit_predict(X), value)


def choose_n_clusters(
    X: Matrix, random_state: int, rule: Rule, estimator: Clusterer | None = None, candidates: Values = ()
) -> Outcome:
    """Let `rule` choose the number of clusters, among `candidates` if it takes any.

    If an `estimator` is given, it is fitted with that number to give the labels.
    """
    chosen = call_with(rule, X, candidates=resolve(candidates, X), random_state=random_state)
    labels = None
    if estimator is not None:
        labels = configure(estimator, {}, max(chosen, 1), random_state).fit_predict(X)
    return Outcome(labels, value=chosen, n_clusters=chosen)
