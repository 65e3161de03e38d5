"""Plots of a clustering, drawn on a matplotlib axis that the caller gives."""

import math
from itertools import pairwise
from numbers import Real

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator
from scipy import sparse

from matr._auto.describe.layouts import Picture
from matr._auto.describe.traits import format_number
from matr._auto.result import Clustering, summary_of
from matr._auto.score_table import selection_table, settings_table, value_in_words, varied_parameters
from matr._utils.matrices import Array, Matrix
from matr._utils.text import clipped
from matr.select import MATRCV
from matr.tune import MATR

__all__ = ["plot_clusters", "plot_matrix", "plot_scores"]

# Okabe and Ito's colour-blind-safe colours, and three of Tol's. Markers vary too.
COLORS = (
    *("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7"),
    *("#56B4E9", "#000000", "#DDCC77", "#332288", "#882255"),
)
MARKERS = "o^sDvPX"
MAX_PIXELS = 400
MAX_NUMBERED = 50  # clusters
MAX_IN_LEGEND = 14
MAX_TICKS = 20
# The numbers of two clusters are written at least this share of the picture's width apart.
MIN_NUMBER_DISTANCE = 0.065


def plot_clusters(result: Clustering, ax: Axes | None = None) -> Axes:
    """Draw the items of a clustering in a plane, coloured by cluster, as the report does.

    A table's rows are placed by principal components or t-SNE, and a network is laid out. Of over 1,500 rows
    a sample is drawn, and of over 1,500 nodes a graph of the clusters; the title says which.

    Parameters
    ----------
    result : Clustering
        The result of `matr.cluster_graph` or `matr.cluster_points`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default the current axes.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import matr
    >>> import networkx as nx
    >>> from matplotlib.figure import Figure
    >>> result = matr.cluster_graph(nx.ring_of_cliques(4, 6))
    >>> matr.plot.plot_clusters(result, Figure().subplots()).get_title()
    'all 24 nodes that have edges'
    """
    if not isinstance(result, Clustering):
        raise TypeError("plot_clusters takes the result of cluster_graph or cluster_points")
    picture, ax = summary_of(result).picture, _axis(ax)
    if picture.axes:
        (x_name, x_scale), (y_name, y_scale) = picture.axes
        ax.set(xscale=x_scale, yscale=y_scale)
        for axis, scale in (ax.xaxis, x_scale), (ax.yaxis, y_scale):
            if scale == "linear":  # few ticks, each with its whole value
                axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
                axis.set_major_formatter(lambda value, _: format_number(value))
        ax.set_xlabel(clipped(x_name, 50), parse_math=False)
        ax.set_ylabel(clipped(y_name, 50), parse_math=False)
    else:
        ax.set(xticks=[], yticks=[])
        ax.spines[:].set_visible(False)
    ax.set_title(picture.title, fontsize="small")
    if picture.radii is None:
        _draw_items(ax, picture)
    else:
        _draw_circles(ax, picture, picture.radii)
    return ax


def plot_scores(
    fitted: MATR | MATRCV | Clustering, ax: Axes | None = None, *, stage: str | None = None
) -> Axes:
    """Draw each candidate's score, and mark the one that was chosen.

    A `MATR` that varies two parameters is drawn as a heat map. If it varies more, the map has the two with
    the most values, and each cell shows its best candidate.

    Parameters
    ----------
    fitted : MATR, MATRCV or Clustering
        A fitted search, or the result of `matr.cluster_graph` or `matr.cluster_points`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default the current axes.
    stage : {"n_clusters", "settings"}, optional
        Which stage of a clustering's ``results_`` to draw; by default the first.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import matr
    >>> import networkx as nx
    >>> from matplotlib.figure import Figure
    >>> result = matr.cluster_graph(nx.ring_of_cliques(4, 6))
    >>> matr.plot.plot_scores(result, Figure().subplots()).get_xlabel()
    'number of clusters'
    """
    ax, rows = _axis(ax), _score_table(fitted)
    stage = stage or rows.stage.iloc[0]
    rows = rows[rows.stage == stage].reset_index(drop=True)
    if rows.empty:
        raise ValueError(f"there is no stage {stage!r}")
    names = varied_parameters(fitted) if isinstance(fitted, MATR) else []
    if len(names) >= 2 and all(set(names) <= set(params) for params in fitted.results_.params):
        return _draw_heat_map(ax, fitted.results_, names)
    curve = rows.value.notna().all()
    x, y = (rows.value, rows.score) if curve else (rows.score, rows.index.to_series())
    regular = rows.status == "ok"
    order = x[regular].sort_values().index
    ax.plot(x[order], y[order], "o-" if curve else "o", color=COLORS[0], markersize=4)
    if not regular.all():
        ax.plot(x[~regular], y[~regular], "x", color="0.6", label="not eligible")
    if rows.chosen.any():
        _mark_chosen(ax, x[rows.chosen], y[rows.chosen])
    if curve:
        tuned = rows.candidate[0].partition("=")[0]
        ax.set_xlabel(tuned.replace("n_clusters", "number of clusters"), parse_math=False)
        ax.set_ylabel("score")
        if _grows_by_ratios(rows.value):
            ax.set_xscale("log", base=2)
            ax.xaxis.set_major_formatter("{x:g}")
            ax.xaxis.set_minor_formatter("")
        else:
            ax.locator_params(axis="x", integer=bool((rows.value % 1 == 0).all()))
    else:
        ax.set_yticks(y, rows.candidate, fontsize="small", parse_math=False)
        ax.set(xlabel="score", ylim=(len(rows) - 0.5, -0.5))
        ax.locator_params(axis="x", nbins=4)
        ax.grid(axis="y", color="0.92")
    if ax.get_legend_handles_labels()[0]:
        _legend_above(ax)
    return ax


def plot_matrix(matrix: Matrix, labels: Array, ax: Axes | None = None) -> Axes:
    """Draw a square matrix with its rows and columns sorted by cluster, and outline the clusters.

    A large matrix is averaged over blocks, so a sparse one is never made dense.

    Parameters
    ----------
    matrix : array or sparse matrix of shape (n, n)
        An adjacency matrix, or other similarities.
    labels : array of shape (n,)
        The cluster of each row. Rows of cluster -1 come last.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default the current axes.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from matr.datasets import load_network
    >>> from matr.plot import plot_matrix
    >>> football = load_network("football")
    >>> plot_matrix(football.X, football.labels, Figure().subplots()).get_xlabel()
    'nodes, sorted by cluster'
    """
    ax, labels, entries = _axis(ax), np.asarray(labels), sparse.coo_array(matrix)
    n = len(labels)
    if entries.shape != (n, n):
        raise ValueError(f"a matrix of shape {entries.shape} does not fit {n} labels")
    order = np.lexsort((labels, labels == -1))  # unclustered nodes last
    pixels = n if n <= MAX_PIXELS else int(np.clip(np.sqrt(entries.nnz), 100, MAX_PIXELS))
    pixel = np.argsort(order) * pixels // n
    image = sparse.coo_array(
        (entries.data.astype(float), (pixel[entries.row], pixel[entries.col])), (pixels,) * 2
    ).toarray()
    nodes_in_pixel = np.bincount(pixel)
    image /= np.outer(nodes_in_pixel, nodes_in_pixel)
    top = np.quantile(image[image > 0], 0.9) if (image > 0).any() else 1
    ax.imshow(image, cmap="Greys", vmin=0, vmax=top, extent=(0, n, n, 0), interpolation="nearest")
    starts = np.flatnonzero(np.r_[True, labels[order][1:] != labels[order][:-1], True])
    for start, end in pairwise(starts):
        if labels[order[start]] != -1:
            ax.plot([start, end, end, start, start], [start, start, end, end, start], color=COLORS[3], lw=1)
    ax.set(xlabel="nodes, sorted by cluster", ylabel="nodes, sorted by cluster")
    return ax


def cluster_style(cluster: int) -> tuple[str, str]:
    """Return a cluster's colour and marker."""
    return COLORS[cluster % len(COLORS)], MARKERS[cluster % len(MARKERS)]


def scatter_clusters(ax: Axes, points: Array, labels: Array, size: float = 8) -> None:
    for label in np.unique(labels):
        color, marker = cluster_style(label) if label >= 0 else ("0.7", "o")
        x, y = points[labels == label].T
        ax.scatter(x, y, s=size, linewidths=0, label=str(label), color=color, marker=marker)


def _draw_heat_map(ax: Axes, results: pd.DataFrame, names: list[str]) -> Axes:
    cells = results.assign(is_eligible=results.status == "ok")
    for key, axis, name in zip("xy", (ax.xaxis, ax.yaxis), names, strict=False):
        values = [params[name] for params in results.params]
        in_order = sorted(values) if all(isinstance(value, Real) for value in values) else values
        distinct = list({repr(value): value for value in in_order}.items())
        cells[key] = pd.Index([text for text, _ in distinct]).get_indexer(list(map(repr, values)))
        ticks = range(0, len(distinct), math.ceil(len(distinct) / MAX_TICKS))
        axis.set_ticks(
            ticks, [clipped(value_in_words(distinct[at][1]), 25) for at in ticks], parse_math=False
        )
        axis.set_label_text(name, parse_math=False)
    ax.tick_params(
        axis="x", labelrotation=90 * any(len(text.get_text()) > 3 for text in ax.get_xticklabels())
    )
    cells = cells.sort_values(["chosen", "is_eligible", "score"], na_position="first")
    cells = cells.drop_duplicates(["x", "y"], keep="last")
    scores = cells.pivot(index="y", columns="x", values="score")
    image = ax.imshow(scores, "viridis", origin="lower", aspect="auto")  # white is for cells without a score
    ax.grid(visible=False)
    ax.figure.colorbar(image, ax=ax, label="score" if len(names) == 2 else "best score")
    if len(others := cells[~cells.is_eligible]):
        ax.plot(others.x, others.y, "x", color="0.6", label="not eligible")
    _mark_chosen(ax, cells.x[cells.chosen], cells.y[cells.chosen])
    _legend_above(ax)
    return ax


def _mark_chosen(ax: Axes, x: pd.Series, y: pd.Series) -> None:
    ax.plot(x, y, "o", ms=11, mfc="none", mec=COLORS[3], mew=2, label="chosen")


def _legend_above(ax: Axes) -> None:
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderaxespad=0)


def _draw_items(ax: Axes, picture: Picture) -> None:
    if n_edges := len(picture.edges):
        alpha = float(np.clip(12 / np.sqrt(n_edges), 0.1, 0.8))
        lines = list(picture.positions[picture.edges])
        ax.add_collection(LineCollection(lines, colors="0.5", linewidths=0.5, alpha=alpha, zorder=0))
    size = float(np.clip(9_000 / max(len(picture.labels), 1), 14, 50))
    scatter_clusters(ax, picture.positions, picture.labels, size)
    clusters = np.unique(picture.labels)
    if len(clusters) > 1:
        _number_the_clusters(ax, picture, clusters[:MAX_NUMBERED])
    if 1 < len(clusters) <= MAX_IN_LEGEND:
        ax.legend(
            title="cluster",
            loc="upper left",
            bbox_to_anchor=(1, 1),
            frameon=False,
            markerscale=np.sqrt(50 / size),
            handletextpad=0,
            borderaxespad=0.2,
        )


def _number_the_clusters(ax: Axes, picture: Picture, clusters: Array) -> None:
    """Write each cluster's number above its most central mark that is not too close to another number."""
    ax.autoscale_view()
    positions = (ax.transData + ax.transAxes.inverted()).transform(picture.positions)
    is_free = np.ones(len(positions), bool)
    for cluster in clusters:
        own = np.flatnonzero(picture.labels == cluster)
        off_centre = np.linalg.norm(positions[own] - np.median(positions[own], axis=0), axis=1)
        index = own[np.lexsort((off_centre, ~is_free[own]))[0]]
        if is_free[index]:
            is_free &= np.linalg.norm(positions - positions[index], axis=1) > MIN_NUMBER_DISTANCE
            ax.annotate(
                str(cluster),
                picture.positions[index],
                xytext=(0, 6),
                textcoords="offset points",
                ha="center",
                va="bottom",
                weight="bold",
                fontsize="medium" if len(clusters) > MAX_IN_LEGEND else "large",
                bbox={"boxstyle": "round,pad=0.15", "fc": "w", "ec": cluster_style(cluster)[0], "alpha": 0.9},
            )


def _draw_circles(ax: Axes, picture: Picture, radii: Array) -> None:
    lines = list(picture.positions[picture.edges])
    ax.add_collection(LineCollection(lines, colors="0.65", linewidths=0.5 + 3 * picture.strengths, zorder=0))
    circles = [Circle(place, radius) for place, radius in zip(picture.positions, radii, strict=True)]
    colors = np.array([to_rgba(cluster_style(cluster)[0]) for cluster in picture.labels])
    pale = 0.25 * colors + 0.75  # so that a number can be read on it
    ax.add_collection(PatchCollection(circles, facecolors=pale, edgecolors=colors, linewidths=1.5))
    for cluster, (x, y) in zip(picture.labels, picture.positions, strict=True):
        ax.text(x, y, str(cluster), ha="center", va="center_baseline", fontsize="small", weight="bold")
    ax.autoscale_view()
    ax.set_aspect("equal")


def _grows_by_ratios(values: pd.Series) -> bool:
    """Tell whether a linear axis would crowd half of the values into its first quarter."""
    return bool(values.min() > 0 and values.median() - values.min() < (values.max() - values.min()) / 4)


def _axis(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot  # importing it chooses a backend

    return pyplot.gca()


def _score_table(fitted: MATR | MATRCV | Clustering) -> pd.DataFrame:
    if isinstance(fitted, Clustering):
        return fitted.results_
    return selection_table(fitted) if isinstance(fitted, MATRCV) else settings_table(fitted)
