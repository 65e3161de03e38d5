"""What `cluster_graph` and `cluster_points` return."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self
from warnings import catch_warnings

import numpy as np
import pandas as pd

from matr._matrices import Array

if TYPE_CHECKING:
    from matr._auto.predictor import Predictor

COLUMNS = ["stage", "candidate", "value", "n_clusters", "score", "status", "chosen"]


@dataclass(eq=False)
class Clustering:
    """A clustering, and how it was chosen.

    Attributes
    ----------
    labels_ : ndarray of shape (n,)
        Clusters are numbered from 0, largest first. -1 marks an isolated node or a mostly empty row.
    n_clusters_ : int
    ids_ : ndarray of shape (n,)
        The node or row that each label belongs to.
    best_params_ : dict
    results_ : DataFrame
        The candidates: each one's ``stage`` (``"n_clusters"`` or ``"settings"``), ``candidate`` (in
        words), ``value`` (if one number is tuned), ``n_clusters``, ``score`` (higher is better
        within a stage), ``status`` and ``chosen``.
    agreement_ : float or None
        The share of splits or resamples that chose `n_clusters_` too; None if that was given. It
        measures the noise in the choice, and is not the chance that the number is the one you mean.
    runner_up_ : int or None
        The next most likely number of clusters.
    memberships_ : ndarray of shape (n, n_clusters_) or None
        Mixed memberships, from ``method="spacl"``.
    notes_, warnings_ : list of str
        What was done to the data, and what deserves a look.
    levels_ : DataFrame
        By id: the answer in the column ``cluster``, then the coarser and finer partitions that hold
        up, named by their number of clusters (``k2``, ``k12``). They need not nest exactly.
    confidence_ : ndarray of shape (n,)
        From 0 to 1, how firmly each item belongs to its cluster; 0 for cluster -1. It ranks the
        items, and is not a probability.
    """

    labels_: Array = field(repr=False)
    best_params_: dict[str, Any]
    results_: pd.DataFrame = field(repr=False)
    n_clusters_: int = 0
    ids_: Array = field(default_factory=lambda: np.empty(0), repr=False)
    agreement_: float | None = None
    runner_up_: int | None = None
    memberships_: Array | None = field(default=None, repr=False)
    notes_: list[str] = field(default_factory=list, repr=False)
    warnings_: list[str] = field(default_factory=list)
    levels_: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    confidence_: Array = field(default_factory=lambda: np.empty(0), repr=False)
    _predictor: "Predictor | None" = field(default=None, repr=False)

    def predict(self, X: Any) -> Array:
        """The clusters of a table's new rows: that of the nearest clustered row, or the likeliest class.

        Classes are used for tables with categories. The rows are prepared as the table was.
        Columns are matched by name where both have names,
        and otherwise by position. With ``metric="precomputed"``, a row holds the distances to all
        the clustered items. A category that is new counts for none of the known ones.

        Parameters
        ----------
        X : anything that `cluster_points` takes

        Returns
        -------
        ndarray of shape (n_new,)
            -1 for a row that is mostly missing.
        """
        if self._predictor is None:
            raise ValueError(
                "predict needs a clustering from cluster_points; a network's nodes have no columns"
            )
        return self._predictor.predict(X)

    def to_series(self) -> pd.Series:
        """The labels, indexed by id."""
        return pd.Series(self.labels_, pd.Index(self.ids_, name="id", tupleize_cols=False), name="cluster")

    def _for_items(self, stand_ins: Array) -> Self:
        """The clustering of other items, each of which takes after one of these."""
        self.labels_ = self.labels_[stand_ins]
        if len(self.confidence_):
            self.confidence_ = self.confidence_[stand_ins]
        if len(self.levels_):
            self.levels_ = self.levels_.iloc[stand_ins]
        if self.memberships_ is not None:
            self.memberships_ = self.memberships_[stand_ins]
        return self


def finish(result: Clustering, data: Any, used: Array, notes: list[str], warned: list[str]) -> Clustering:
    """Number the clusters by size, and give the items that were not `used` the label -1."""

    def for_all(values: Array, filler: float) -> Array:
        full = np.full((len(used), *values.shape[1:]), filler)
        full[used] = values
        return full

    labels, by_size = _numbered_by_size(result.labels_)
    result.labels_, result.n_clusters_, result.ids_ = for_all(labels, -1), len(by_size), data.ids
    if (soft := result.memberships_) is not None:
        columns = np.r_[by_size, np.setdiff1d(np.arange(soft.shape[1]), by_size)]
        result.memberships_ = for_all(soft[:, columns], np.nan)
    result.confidence_ = for_all(result.confidence_ if len(by_size) > 1 else np.ones(len(labels)), 0.0)
    levels = {"cluster": result.labels_}
    for _, level in result.levels_.items():
        labels, by_size = _numbered_by_size(level.to_numpy())
        levels[f"k{len(by_size)}"] = for_all(labels, -1)
    result.levels_ = pd.DataFrame(levels, result.to_series().index)
    result.notes_ = [*data.notes, *notes, *result.notes_]
    result.warnings_ = list(dict.fromkeys([*data.warnings, *warned, *result.warnings_]))
    return result


def _numbered_by_size(labels: Array) -> tuple[Array, Array]:
    """Labels from 0, largest cluster first; and the old label of each."""
    found, first, codes, sizes = np.unique(labels, return_index=True, return_inverse=True, return_counts=True)
    order = np.lexsort((first, -sizes))
    return np.argsort(order)[codes], found[order]


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather the block's warnings about the data, which belong in the result."""
    messages: list[str] = []
    with catch_warnings(record=True, action="always") as caught:
        yield messages
    for warning in caught:
        if not issubclass(warning.category, DeprecationWarning | FutureWarning):
            messages.append(str(warning.message))


def describe(params: dict[str, Any]) -> dict[str, Any]:
    """A setting in plain values, with an estimator reduced to its class's name."""
    plain = {key: value.item() if isinstance(value, np.generic) else value for key, value in params.items()}
    if not isinstance(plain.get("estimator", ""), str):
        return {"estimator": type(plain.pop("estimator")).__name__} | plain
    return plain


def in_words(params: dict[str, Any]) -> str:
    def show(key: str, value: Any) -> str:
        if key == "estimator":
            return value
        return f"{key}={value:.4g}" if isinstance(value, float) else f"{key}={value}"

    return ", ".join(show(key, value) for key, value in describe(params).items())


def settings_table(search: Any) -> pd.DataFrame:
    """A fitted MATR's candidates."""
    rows = search.results_
    tuned = rows.filter(like="param_")
    single = tuned.shape[1] == 1 and tuned.dtypes.iloc[0].kind in "iuf"
    value = tuned.iloc[:, 0] if single else np.nan
    return rows.assign(stage="settings", candidate=rows.params.map(in_words), value=value)[COLUMNS]


def sizes_table(scores: pd.Series, chosen: int) -> pd.DataFrame:
    """Scores indexed by the number of clusters."""
    sizes = scores.index.to_numpy()
    columns = [
        "n_clusters",
        [f"n_clusters={size}" for size in sizes],
        sizes,
        sizes,
        scores.to_numpy(),
        "ok",
        sizes == chosen,
    ]
    return pd.DataFrame(dict(zip(COLUMNS, columns, strict=True)))


def selection_table(selector: Any) -> pd.DataFrame:
    """A fitted MATRCV's candidates, averaged over its splits."""
    rows = selector.results_
    return sizes_table(rows[rows.status == "ok"].groupby("n_clusters").score.mean(), selector.n_clusters_)


def edge_of_grid(table: pd.DataFrame, name: str) -> list[str]:
    """A warning if the choice is an end of the grid, and better than every value inside it."""
    chosen, inner = table[table.chosen].iloc[0], table.iloc[1:-1]
    inner = inner[inner.status == "ok"]
    if (
        chosen.name in table.index[[0, -1]]
        and not (inner.score >= chosen.score - 1e-9 * abs(chosen.score)).any()
    ):
        return [
            f"the best {name}, {chosen.value:.4g}, lies at the edge of the grid; a better one may lie beyond"
        ]
    return []


def at_the_limit(n_clusters: int, most: int | None) -> list[str]:
    if most is None or n_clusters < most or most == 1:
        return []
    return [
        f"{most} clusters is the edge of the grid, the most that were tried; raise --max-k (max_clusters)"
    ]


HELD_OUT = "counted the clusters on held-out edges"
NO_CLUSTERS = "the data shows no clusters beyond what chance would give"
