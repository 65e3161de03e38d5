"""The number of clusters by MATR-CV."""

from typing import Any

from matr._candidates import configure
from matr._matrices import Matrix
from matr.experiments.outcome import Outcome, resolve
from matr.select import MATRCV


def cross_validate(
    X: Matrix,
    random_state: int,
    selector: MATRCV,
    candidates: Any,
    estimator: Any = None,
    other_gaps: dict[str, float] | None = None,
) -> list[Outcome]:
    """Choose r with `selector`, and cluster with it if there is an `estimator`.

    Each of `other_gaps` is a variant that reads the same scores with another ``gap_scale``.
    """
    if selector.random_state is None:
        selector.set_params(random_state=random_state)
    selector.set_params(n_clusters=resolve(candidates, X), refit=False).fit(X)
    choices = {"": selector.n_clusters_}
    choices |= {variant: selector._choose(scale)[0] for variant, scale in (other_gaps or {}).items()}
    labels = {
        r: None if estimator is None else configure(estimator, {}, r, random_state).fit_predict(X)
        for r in sorted(set(choices.values()))
    }
    return [Outcome(labels[r], r, r, variant) for variant, r in choices.items()]
