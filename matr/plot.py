"""Plots of a clustering, drawn on a matplotlib axis that the caller gives."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from matr._matrices import Array, Matrix

__all__ = ["plot_matrix", "plot_scores"]

# Okabe and Ito's colour-blind-safe colours, and three of Tol's. Markers vary too.
COLORS = (
    *("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7"),
    *("#56B4E9", "#000000", "#DDCC77", "#332288", "#882255"),
)
MARKERS = "o^sDvPX"
MAX_PIXELS = 400


def plot_scores(fitted: Any, ax: Any = None, *, stage: str | None = None) -> Any:
    """Draw each candidate's score, with the choice marked, and return the axis.

    Parameters
    ----------
    fitted : MATR, MATRCV or Clustering
    ax : matplotlib axis, optional
    stage : str, optional
        Which stage of a `Clustering`'s ``results_`` to draw; by default the first.
    """
    ax, rows = _axis(ax), _score_table(fitted)
    stage = stage or rows.stage.iloc[0]
    rows = rows[rows.stage == stage].reset_index(drop=True)
    if rows.empty:
        raise ValueError(f"there is no stage {stage!r}")
    curve = rows.value.notna().all()
    x, y = (rows.value, rows.score) if curve else (rows.score, rows.index.to_series())
    regular = rows.status == "ok"
    order = x[regular].sort_values().index
    ax.plot(x[order], y[order], "o-" if curve else "o", color=COLORS[0], markersize=4)
    if not regular.all():
        ax.plot(x[~regular], y[~regular], "x", color="0.6", label="not eligible")
    if rows.chosen.any():
        ax.plot(x[rows.chosen], y[rows.chosen], "o", ms=11, mfc="none", mec=COLORS[3], mew=2, label="chosen")
    if curve:
        ax.set_xlabel(
            rows.candidate[0].partition("=")[0].replace("n_clusters", "number of clusters"), parse_math=False
        )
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
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, borderaxespad=0)
    return ax


def plot_matrix(matrix: Matrix, labels: Array, ax: Any = None) -> Any:
    """Draw a square matrix with its rows and columns sorted by cluster, and return the axis.

    A large matrix is averaged over blocks, so a sparse one is never made dense.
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
    image /= np.outer(*[np.bincount(pixel)] * 2)
    top = np.quantile(image[image > 0], 0.9) if (image > 0).any() else 1
    ax.imshow(image, cmap="Greys", vmin=0, vmax=top, extent=(0, n, n, 0), interpolation="nearest")
    starts = np.flatnonzero(np.r_[True, labels[order][1:] != labels[order][:-1], True])
    for start, end in pairwise(starts):
        if labels[order[start]] != -1:
            ax.plot([start, end, end, start, start], [start, start, end, end, start], color=COLORS[3], lw=1)
    ax.set(xlabel="nodes, sorted by cluster", ylabel="nodes, sorted by cluster")
    return ax


def scatter_clusters(ax: Any, points: Array, labels: Array, size: float = 8) -> None:
    for label in np.unique(labels):
        style = {"color": COLORS[label % len(COLORS)], "marker": MARKERS[label % len(MARKERS)]}
        x, y = points[labels == label].T
        ax.scatter(
            x, y, s=size, linewidths=0, label=str(label), **(style if label >= 0 else {"color": "0.7"})
        )


def _grows_by_ratios(values: pd.Series) -> bool:
    """Whether a linear axis would crowd half of the values into its first quarter."""
    return bool(values.min() > 0 and values.median() - values.min() < (values.max() - values.min()) / 4)


def _axis(ax: Any) -> Any:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.gca()


def _score_table(fitted: Any) -> pd.DataFrame:
    from matr._auto.result import selection_table, settings_table

    if "stage" in fitted.results_:
        return fitted.results_
    return selection_table(fitted) if "split" in fitted.results_ else settings_table(fitted)
