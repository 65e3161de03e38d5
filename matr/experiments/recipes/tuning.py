"""Tuning a hyperparameter when the number of clusters is known."""

from dataclasses import replace
from numbers import Real

from matr._search.fitting import configure, fit_all
from matr._utils.matrices import Matrix
from matr._utils.pipelines import Clusterer
from matr.experiments.outcome import Outcome, Values, fitted_outcome, resolve
from matr.tune import MATR


def tune(
    X: Matrix, n_clusters: int, random_state: int, estimator: Clusterer, parameter: str, grid: Values
) -> Outcome:
    """Choose the estimator's `parameter` from `grid` with MATR, the paper's max-trace criterion.

    Return the labels and the chosen value.
    """
    search = MATR(estimator, {parameter: resolve(grid, X)}, n_clusters=n_clusters, random_state=random_state)
    return replace(fitted_outcome(search, X), value=search.best_params_[parameter])


def scan(
    X: Matrix,
    n_clusters: int,
    random_state: int,
    estimator: Clusterer,
    parameter: str,
    grid: Values,
    relative: bool = False,
) -> list[Outcome]:
    """Fit `estimator` with its `parameter` at every value of `grid`, and return an outcome for each.

    With `relative`, the values are reported as fractions of the grid's last value.
    """
    values = resolve(grid, X)
    candidates = [configure(estimator, {parameter: value}, n_clusters, random_state) for value in values]
    shown = [round(value / values[-1], 10) for value in values] if relative else values
    fits = zip(shown, _distinct_names(shown), fit_all(candidates, X), strict=True)
    return [Outcome(fit.labels_or_raise(), value, variant=f"at {name}") for value, name, fit in fits]


def _distinct_names(values: list[object]) -> list[str]:
    """Return the values as text, shortened unless that would make two of them equal."""
    short = [f"{value:g}" if isinstance(value, Real) else str(value) for value in values]
    return short if len(set(short)) == len(short) else [str(value) for value in values]
