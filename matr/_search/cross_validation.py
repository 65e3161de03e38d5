"""Fitting and assessing every candidate on every split."""

import re
import warnings
from collections.abc import Callable
from functools import partial
from typing import Protocol

import numpy as np
import pandas as pd
from sklearn.exceptions import FitFailedWarning
from sklearn.utils.parallel import Parallel, delayed

from matr._search.base import fitted_clusterer, results_table
from matr._search.data import Data
from matr._search.fitting import configure, fit_all
from matr._utils.matrices import Array, Matrix
from matr._utils.pipelines import Clusterer, Params
from matr._utils.text import progress
from matr._utils.warnings import SearchWarning

Row = dict[str, object]


class Split(Protocol):
    train: Matrix
    train_items: Array

    def assess(self, estimator: Clusterer, labels: Array) -> Row: ...


SplitMaker = Callable[[], Split]


def cross_validate(
    estimator: Clusterer,
    data: Data,
    grid: list[Params],
    parameter: str | None,
    splits: list[SplitMaker],
    seeds: list[int],
    n_jobs: int | None,
    verbose: bool,
) -> tuple[pd.DataFrame, list[Warning]]:
    """Return a row for each split and candidate, and one of each kind of warning that the fits gave.

    A candidate's number of clusters is the value of its `parameter` or else the number that it found.
    """
    jobs = (
        delayed(_recording_warnings)(partial(_assess_split, estimator, data, grid, parameter, split, seed))
        for split, seed in zip(splits, seeds, strict=True)
    )
    rows: list[Row] = []
    distinct: dict[str, Warning] = {}
    with progress(len(grid) * len(splits), "MATR-CV", verbose) as bar:
        for number, (assessed, caught) in enumerate(Parallel(n_jobs, return_as="generator")(jobs)):
            rows += [{"split": number, **row} for row in assessed]
            for warning in caught:
                distinct.setdefault(re.sub(r"[\d.,]+", "", str(warning)), warning)
            bar.update(len(grid))
    results, to_warn = results_table(grid * len(splits), rows), list(distinct.values())
    if len(failed := results.status[results.status.str.startswith("failed")]):
        to_warn.append(
            FitFailedWarning(f"{len(failed)} of {len(rows)} fits were left out; the first {failed.iloc[0]}")
        )
    return results, to_warn


def _recording_warnings(assess: Callable[[], list[Row]]) -> tuple[list[Row], list[Warning]]:
    with warnings.catch_warnings(record=True) as caught:
        # A nested search is asked for numbers of clusters that the data lacks, so its warnings are expected.
        warnings.simplefilter("ignore", SearchWarning)
        warnings.simplefilter("always", FitFailedWarning)
        rows = assess()
    return rows, [warning.message for warning in caught if isinstance(warning.message, Warning)]


def _assess_split(
    estimator: Clusterer, data: Data, grid: list[Params], parameter: str | None, make: SplitMaker, seed: int
) -> list[Row]:
    split = make()
    rows: list[Row] = []
    errors: list[Exception | None] = []
    train = data.part(split.train, split.train_items)
    fits = fit_all([configure(estimator, params, None, seed) for params in grid], train)
    for params, fit in zip(grid, fits, strict=True):
        row: Row = {"n_clusters": 0, "score": np.nan}
        if fit.labels is None:
            errors.append(fit.error)
            row["status"] = f"failed: {fit.error}"
        elif (fit.labels < 0).all():
            errors.append(None)
            row["status"] = "noise"
        else:
            n_clusters = params[parameter] if parameter else fit.n_clusters
            row |= {"n_clusters": n_clusters, "status": "ok"}
            row |= split.assess(fitted_clusterer(fit.estimator), fit.labels)
        rows.append(row)
    if len(errors) == len(grid):
        raise errors[0] or ValueError("no candidate finds a cluster in the training data; widen the grid")
    return rows
