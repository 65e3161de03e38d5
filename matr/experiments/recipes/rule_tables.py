"""The tables of the tuning and counting presets. They stand apart so that an edit here reruns no method."""

import pandas as pd


def accuracy_by_rule(runs: pd.DataFrame, measure: str = "ami") -> pd.DataFrame:
    """Return a table of the mean `measure`, with a row for each rule and a column for each clusterer."""
    names = runs.method.str.split(", ", expand=True)
    table = runs.groupby([names[1].rename("rule"), names[0]], sort=False)[measure].mean().unstack(sort=False)
    return table.assign(mean=table.mean(axis=1))


def seconds_by_rule(runs: pd.DataFrame) -> pd.DataFrame:
    return accuracy_by_rule(runs, "value")


def recovery_by_family(runs: pd.DataFrame) -> pd.DataFrame:
    """Return each rule's rate of recovery in each family of graphs, and its mean time."""
    family = runs.experiment.str.removeprefix("counting_").str.upper().replace("NONE", "no communities")
    rule = runs.method.rename("rule")
    table = runs.groupby([rule, family]).recovered.mean().unstack().reindex(rule.unique())
    return table.assign(seconds=runs.groupby(rule).seconds.mean())
