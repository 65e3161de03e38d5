"""Comparing methods over many data sets, as Demšar (2006, JMLR 7) recommends."""

import numpy as np
import pandas as pd
from scipy import stats


def ranks(merit: pd.DataFrame, control: str | None) -> tuple[pd.DataFrame, str]:
    """Return each method's mean rank, wins and p-value, and a caption that explains them.

    `merit` has a row for each data set and a column for each method, and greater is better. The tests are
    against `control`, or else against the method of the best mean rank.
    """
    merit = merit.dropna(axis=1, how="all").dropna().round(10)
    if merit.empty or control not in (None, *merit.columns):
        raise ValueError("ranks need a row in which every method, and that of compare_to, shows a value")
    mean_rank = merit.rank(axis=1, ascending=False).mean()
    wins = merit.eq(merit.max(axis=1), axis=0).sum()
    control = control or str(mean_rank.idxmin())
    differences = merit.drop(columns=control).sub(merit[control], axis=0).round(10)
    p = pd.Series({method: _wilcoxon(differences[method]) for method in differences}, dtype=float)
    caption = (
        f"Methods are ranked on each of {len(merit)} settings by their mean over runs; 1 is the best rank, "
        "and a tie for it is a win for each. The p-value is of Wilcoxon's signed-rank test against "
        f"{control}, two-sided and with Holm's correction."
    )
    table = pd.DataFrame({"mean rank": mean_rank, "wins": wins, "p-value": holm(p)}, index=merit.columns)
    return table.T, caption


def _wilcoxon(differences: pd.Series) -> float:
    finite = np.nan_to_num(differences.to_numpy())  # a method without any result has the merit −∞
    return float(stats.wilcoxon(finite[finite != 0]).pvalue) if finite.any() else 1.0


def holm(p: pd.Series) -> pd.Series:
    return (p.sort_values() * np.arange(len(p), 0, -1)).cummax().clip(upper=1)
