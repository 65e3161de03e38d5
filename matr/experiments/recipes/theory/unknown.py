"""The paper's Theorems 6, 8 and 10, in which the number of clusters is unknown and MATR-CV chooses it.

MATR-CV takes the fewest clusters whose held-out score is within a gap of the best. Theorem 6 gives a window
of gaps for which that is the true number, and Theorems 8 and 10 each propose a gap.
"""

from collections.abc import Callable
from statistics import fmean, median_low

import numpy as np

from matr import gaps
from matr._utils.matrices import Array, Matrix, edge_density
from matr.datasets._dataset import Dataset
from matr.experiments.outcome import Outcome, Values
from matr.experiments.recipes.selection import fit_selector
from matr.experiments.recipes.theory.models import block_probabilities
from matr.select import MATRCV

Gap = Callable[[int], float]  # the gap as a function of r_max, the candidate with the highest score


def under_sbm(
    X: Matrix, random_state: int, ground_truth: Dataset, selector: MATRCV, candidates: Values
) -> list[Outcome]:
    """Fit `selector` on `candidates`, and compare its own gap with Theorem 8's, for a block model.

    The outcomes are the choice with each gap, and the two ends of Theorem 6's window.
    """
    B_max = block_probabilities(ground_truth).max()  # the largest edge probability
    log_n = np.log(X.shape[0])
    rules = {"theorem's gap": lambda r_max: (1 + B_max) * np.sqrt(r_max * log_n) + B_max * r_max}
    return _outcomes(fit_selector(selector, X, candidates, random_state), rules, ground_truth.n_clusters)


def under_mmsb(
    X: Matrix, random_state: int, ground_truth: Dataset, selector: MATRCV, candidates: Values, constant: float
) -> list[Outcome]:
    """Fit `selector` on `candidates`, and compare its own gap with Theorem 10's, for mixed memberships.

    The theorem fixes its gap only up to a constant factor, so both 1 and `constant` are tried. The outcomes
    are the choice with each gap, and the two ends of Theorem 6's window.
    """
    gap = gaps.first_mmsb_gap(X.shape[0], edge_density(X))
    rules = {"theorem's gap": lambda _: gap, f"theorem's gap × {constant:g}": lambda _: constant * gap}
    return _outcomes(fit_selector(selector, X, candidates, random_state), rules, ground_truth.n_clusters)


def window(n_clusters: Array, scores: Array, r: int) -> tuple[float, float]:
    """Return the ends of Theorem 6's window in one split.

    The gap must be at least the best score with more than the true `r` clusters minus the score at `r`. It
    must be less than the score at `r` minus the best score with fewer. In the paper's symbols these ends are
    ε_est + ε_over and ε_under − ε_est. `n_clusters` holds each candidate's number of clusters.
    """
    if r < 2:
        raise ValueError("the theorems need at least 2 clusters, and the data has 1")
    if not n_clusters.min() < r < n_clusters.max() or r not in n_clusters:
        raise ValueError(f"the candidates must include the true {r} clusters, and lie on both sides of it")
    true_score = scores[n_clusters == r].max()
    best_with_more, best_with_fewer = np.nanmax(scores[n_clusters > r]), np.nanmax(scores[n_clusters < r])
    return max(best_with_more - true_score, 0), true_score - best_with_fewer


def _outcomes(selector: MATRCV, rules: dict[str, Gap], true_r: int) -> list[Outcome]:
    """Return the choice with the selector's gap and with each of `rules`, and the window's mean ends."""
    splits = list(zip(*gaps.score_curves(selector.results_), strict=True))
    # The selector has the gap that the paper uses in its experiments, and not that of a theorem.
    outcomes = [Outcome(n_clusters=selector.n_clusters_, variant="experiments' gap")]
    for name, rule in rules.items():
        split_gaps = [rule(gaps.smallest_within(*split, 0)) for split in splits]
        choices = [gaps.smallest_within(*split, gap) for split, gap in zip(splits, split_gaps, strict=True)]
        outcomes.append(Outcome(value=fmean(split_gaps), n_clusters=median_low(choices), variant=name))
    low, high = np.mean([window(*split, true_r) for split in splits], axis=0)
    return [*outcomes, Outcome(value=low, variant="window from"), Outcome(value=high, variant="window to")]
