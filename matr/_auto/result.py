"""`Clustering`, the result of `cluster_graph` and `cluster_points`, and the functions that build one."""

from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np
import pandas as pd

from matr._auto import old_pickles
from matr._auto.describe.profile import Describer
from matr._auto.describe.summary import Summary
from matr._auto.describe.words import grounds_for_trust, headline, notebook_html
from matr._auto.notes import may_be_chance
from matr._auto.solution import Solution
from matr._utils.matrices import Array
from matr._utils.pickles import State, split_version, with_version
from matr._utils.pipelines import Params
from matr.io.graphs.graph import Graph
from matr.io.tables.points import Points

old_pickles.register_old_modules()  # unpickling a Clustering imports this module before any other of ours


class Predicts(Protocol):
    def predict(self, X: object) -> Array: ...


@dataclass(eq=False)
class Clustering:
    """A clustering of a network or a table, and how it was chosen.

    `cluster_graph` and `cluster_points` return one. It can be pickled, and shows a summary in a notebook.

    Parameters
    ----------
    labels_ : ndarray of shape (n,)
        The cluster of each item. Clusters are numbered from 0, largest first, and -1 marks an isolated
        node or a mostly empty row.
    best_params_ : dict
        The method, and the settings that gave `labels_`.
    results_ : DataFrame
        A row for each candidate, with its ``stage`` (``"n_clusters"`` or ``"settings"``), ``candidate`` (in
        words), ``value`` (if one number is tuned), ``n_clusters``, ``score`` (higher is better
        within a stage), ``status`` and ``chosen``.
    n_clusters_ : int
        The number of clusters, without -1.
    ids_ : ndarray of shape (n,)
        The node or row that each label belongs to.
    agreement_ : float or None
        The share of splits or resamples that chose `n_clusters_` too, or None if that was given. It
        measures the noise in the choice, and is not the probability that the number is the one you mean.
    runner_up_ : int or None
        The next most likely number of clusters.
    memberships_ : ndarray of shape (n, n_clusters) or None
        Mixed memberships, from ``method="spacl"``.
    notes_ : list of str
        What was done to the data.
    warnings_ : list of str
        What deserves a look before the result is used.
    levels_ : DataFrame
        Indexed by id, it has `labels_` in the column ``cluster``, and then the stable coarser and finer
        partitions, named by their number of clusters (``k2``, ``k12``). They need not nest exactly.
    confidence_ : ndarray of shape (n,)
        How firmly each item belongs to its cluster, from 0 to 1, and 0 for cluster -1. It ranks the
        items, and is not a probability.
    columns_ : DataFrame or None
        For a table, each ``column`` with its ``kind``, the ``reason`` for that kind, and its ``use``.
    _internals : object, optional
        Private. It holds what `describe` and `predict` need.

    Examples
    --------
    >>> import matr
    >>> import networkx as nx
    >>> result = matr.cluster_graph(nx.ring_of_cliques(3, 4), n_clusters=3)
    >>> result.labels_.tolist()
    [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2]
    """

    labels_: Array = field(repr=False)
    best_params_: Params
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
    columns_: pd.DataFrame | None = field(default=None, repr=False, kw_only=True)
    _internals: "_Internals | None" = field(default=None, repr=False, kw_only=True)

    def describe(self) -> pd.DataFrame:
        """Describe each cluster, as the command's clusters.csv does.

        Returns
        -------
        DataFrame
            Indexed by cluster, without -1. It has each one's ``size``, its ``share`` of all the items,
            their mean ``confidence``, and the ``traits`` that set it apart, in words.

            For a table it has ``typical`` rows too and, up to 50 columns, the ``median`` or the
            ``commonest`` value of each. For a network it has ``central`` nodes, the share of its
            nodes' edges that stay ``inside``, and the ``nearest`` clusters. With negative edges, it also has
            the share of those that stay inside, ``negative_inside``, and the most ``opposed`` clusters.

        Examples
        --------
        >>> import matr
        >>> import pandas as pd
        >>> table = pd.DataFrame({"age": [21, 22, 23, 24, 61, 62, 63, 64]})
        >>> matr.cluster_points(table, 2).describe().traits.tolist()
        ['age: low, 21 to 24 (100% against 0%)', 'age: high, 61 to 64 (100% against 0%)']
        """
        return summary_of(self).as_frame()

    def predict(self, X: object) -> Array:
        """Assign new rows of a table to the clusters.

        A row gets the cluster of the nearest clustered row or, if the table has categorical columns, of its
        most probable latent class. The rows are prepared as the table was. Columns are matched by name where
        both have names, and otherwise by position. A new value in a categorical column is ignored.

        Parameters
        ----------
        X : array, sparse matrix or table
            The new rows, in any form that `cluster_points` takes. With ``metric="precomputed"``,
            a row holds the distances to all the clustered items.

        Returns
        -------
        ndarray of shape (n_new,)
            The cluster of each row, or -1 for a row that is mostly missing.

        Examples
        --------
        >>> import matr
        >>> import pandas as pd
        >>> table = pd.DataFrame({"age": [21, 22, 23, 24, 61, 62, 63, 64]})
        >>> matr.cluster_points(table, 2).predict(pd.DataFrame({"age": [25, 70]})).tolist()
        [0, 1]
        """
        if self._internals is None or self._internals.predictor is None:
            raise ValueError(
                "predict needs a clustering from cluster_points; a network's nodes have no columns"
            )
        return self._internals.predictor.predict(X)

    def to_series(self) -> pd.Series:
        """Return the labels as a Series, ready to be joined to the data.

        Returns
        -------
        Series
            It is named ``cluster``, and indexed by `ids_`.
        """
        return pd.Series(self.labels_, _index(self.ids_), name="cluster")

    def _repr_html_(self) -> str | None:
        if self._internals is None:
            return None
        summary = self._internals.summary
        return notebook_html(
            summary,
            headline(summary, self.best_params_["method"]),
            self.warnings_,
            grounds_for_trust(summary, self.agreement_, self.runner_up_),
            other_levels=list(self.levels_.columns[1:]),
        )

    def __getstate__(self) -> State:
        return with_version(vars(self))

    def __setstate__(self, state: State) -> None:
        version, state = split_version(state)
        if version == 0:
            state, internals = old_pickles.upgrade_clustering(state)
            state["_internals"] = None if internals is None else _Internals(**internals)
        vars(self).update(state)


@dataclass(eq=False, frozen=True)
class _Internals:
    """What the methods of a `Clustering` need beside its public attributes."""

    summary: Summary
    predictor: Predicts | None
    level_confidence: dict[str, Array]  # by column of levels_
    input_warnings: list[str]  # the warnings about the data, which hold at any level


def build_clustering(
    solution: Solution,
    data: Graph | Points,
    used: Array,
    describer: Describer,
    notes: list[str],
    warnings: list[str],
    columns: pd.DataFrame | None = None,
    predictor: Predicts | None = None,
) -> Clustering:
    """Build the result for all the items from the solution for those that are `used`; the others get -1.

    The solution's clusters must be numbered by size. `notes` and `warnings` are those about the data.
    """

    def for_all(values: Array, filler: float) -> Array:
        full = np.full((len(used), *values.shape[1:]), filler)
        full[used] = values
        return full

    labels, n_clusters = for_all(solution.labels, -1), int(solution.labels.max()) + 1
    confidence = for_all(solution.confidence if n_clusters > 1 else np.ones(len(solution.labels)), 0.0)
    levels = {f"k{level.n_clusters}": level for level in solution.levels}
    level_labels = {name: for_all(level.labels, -1) for name, level in levels.items()}
    input_warnings = [*data.warnings, *warnings]
    chance = may_be_chance(n_clusters, solution.agreement, solution.runner_up)
    return Clustering(
        labels_=labels,
        best_params_=solution.params,
        results_=solution.results,
        n_clusters_=n_clusters,
        ids_=data.ids,
        agreement_=solution.agreement,
        runner_up_=solution.runner_up,
        memberships_=None if solution.memberships is None else for_all(solution.memberships, np.nan),
        notes_=[*data.notes, *notes, *solution.notes],
        warnings_=list(dict.fromkeys([*input_warnings, *solution.warnings, *chance])),
        levels_=pd.DataFrame({"cluster": labels, **level_labels}, _index(data.ids)),
        confidence_=confidence,
        columns_=columns,
        _internals=_Internals(
            Summary(describer, labels, confidence, data.names, solution.origin),
            predictor,
            {name: for_all(level.confidence, 0.0) for name, level in levels.items()},
            input_warnings,
        ),
    )


def at_level(result: Clustering, n_clusters: int) -> Clustering:
    """Return a clustering whose labels are another of the `levels_`; the old labels become a level."""
    own, wanted, internals = f"k{result.n_clusters_}", f"k{n_clusters}", _internals_of(result)
    if wanted == own:
        return result
    levels = result.levels_.rename(columns={"cluster": own})
    coarsest_first = sorted(levels, key=lambda name: int(name.removeprefix("k")))
    if wanted not in levels:
        counts = ", ".join(name.removeprefix("k") for name in coarsest_first)
        raise ValueError(f"no level has {n_clusters} clusters, only {counts}; -k asks for any number")
    levels = levels[[wanted, *(name for name in coarsest_first if name != wanted)]]
    labels, confidence = levels[wanted].to_numpy(), internals.level_confidence[wanted]
    summary = replace(internals.summary, labels=labels, confidence=confidence, origin="level")
    prefix = f"about matr's own answer, with {result.n_clusters_:,} clusters"
    return replace(
        result,
        labels_=labels,
        n_clusters_=n_clusters,
        best_params_={"method": result.best_params_["method"], "n_clusters": n_clusters},
        agreement_=None,
        runner_up_=None,
        levels_=levels.rename(columns={wanted: "cluster"}),
        confidence_=confidence,
        notes_=[
            *result.notes_,
            f"took the level with {n_clusters:,} clusters in place of {result.n_clusters_:,}",
        ],
        warnings_=[w if w in internals.input_warnings else f"{prefix}: {w}" for w in result.warnings_],
        _internals=replace(internals, summary=summary, predictor=None),
    )


def summary_of(result: Clustering) -> Summary:
    """Return the description of the clusters, from which the report and the plots are made."""
    return _internals_of(result).summary


def _internals_of(result: Clustering) -> _Internals:
    if (internals := result._internals) is None:  # noqa: SLF001  (no other module reads it)
        raise ValueError("only a clustering from cluster_graph or cluster_points knows its data")
    return internals


def _index(ids: Array) -> pd.Index:
    return pd.Index(ids, name="id", tupleize_cols=False)
