"""Choosing the number of clusters with MATR-CV, the paper's cross-validation.

MATR-CV takes the fewest clusters whose held-out score is within a tolerance, the *gap*, of the best score.
"""

from dataclasses import replace

from matr._utils.matrices import Matrix, edge_density
from matr._utils.pipelines import Clusterer
from matr.experiments.outcome import Outcome, Rule, Values, resolve
from matr.experiments.recipes.plug_in import with_n_clusters
from matr.gaps import score_curves
from matr.select import MATRCV


def cross_validate(
    X: Matrix,
    random_state: int,
    selector: MATRCV,
    candidates: Values,
    estimator: Clusterer | None = None,
    other_gaps: dict[str, float] | None = None,
    other_rules: dict[str, Rule] | None = None,
) -> list[Outcome]:
    """Choose the number of clusters among `candidates` with `selector`.

    If an `estimator` is given, it is fitted with that number to give the labels.

    `other_gaps` and `other_rules` add named outcomes that choose again from the same held-out scores.
    `other_gaps` maps a name to another ``gap_scale``, the factor on the gap. `other_rules` maps a name to a
    function ``rule(sizes, scores, n, density)`` that returns a number of clusters. There, `sizes` (the
    candidates' numbers of clusters) and `scores` have a row for each split, and the network has `n` nodes and
    this edge `density`.
    """
    fit_selector(selector, X, candidates, random_state)
    choices = {"": selector.n_clusters_}
    choices |= {variant: selector.n_clusters_at(scale) for variant, scale in (other_gaps or {}).items()}
    for variant, rule in (other_rules or {}).items():
        choices[variant] = rule(*score_curves(selector.results_), X.shape[0], edge_density(X))
    outcomes = {k: with_n_clusters(estimator, X, k, random_state) for k in sorted(set(choices.values()))}
    return [replace(outcomes[k], variant=variant) for variant, k in choices.items()]


def fit_selector(selector: MATRCV, X: Matrix, candidates: Values, random_state: int) -> MATRCV:
    """Fit `selector` on these `candidates` without refitting. A seed of its own overrides `random_state`."""
    if selector.random_state is None:
        selector.set_params(random_state=random_state)
    selector.checks_for_chance = False
    return selector.set_params(n_clusters=resolve(candidates, X), refit=False).fit(X)
