"""Panels that show the data itself: a network's blocks, a scatter plot, or t-SNE plots of the clusters."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from sklearn.manifold import TSNE
from sklearn.metrics import normalized_mutual_info_score

from matr._utils.matrices import Array, Matrix, dense
from matr.experiments.config.targets import make_data
from matr.experiments.recipes.theory.models import block_densities
from matr.experiments.summaries.rows import shown_methods
from matr.experiments.summaries.specs import PanelSpec
from matr.plot import scatter_clusters

TSNE_COLUMNS = 3


def draw_data(ax: Axes, panel: PanelSpec) -> None:
    """Draw a network's edge densities between its true blocks, or the points' first two coordinates."""
    X, truth = _first_run(panel)
    if not sparse.issparse(X):
        scatter_clusters(ax, np.c_[X, np.zeros(len(X))][:, :2], truth)
        ax.set(xlabel="first coordinate", ylabel="second coordinate")
        ax.set_aspect("equal", adjustable="datalim")
        ax.legend(title="cluster", markerscale=1.5, handletextpad=0.1)
        return
    bounds = np.r_[0, np.bincount(truth).cumsum()]
    image = ax.pcolormesh(bounds, bounds, block_densities(X, truth), cmap="Blues", vmin=0)
    ax.set(xlabel="node", ylabel="node", aspect="equal", ylim=(bounds[-1], 0))
    ax.figure.colorbar(image, ax=ax, label="edge density", shrink=0.8)


def tsne_height(panel: PanelSpec, stored: list[dict[str, Any]]) -> float:
    """Return the height in inches that `draw_tsne` needs."""
    return 2.5 * _tsne_rows(len(_stored_labels(panel, stored)))


def draw_tsne(area: FigureBase, panel: PanelSpec, stored: list[dict[str, Any]]) -> None:
    """Draw the true classes and each method's clusters in the first run, all on the same t-SNE embedding.

    `stored` holds each method's cluster labels, as `studies.labels_of_first_runs` returns them.
    """
    X, truth = _first_run(panel)
    # A coarser approximation and fewer steps than the defaults give a similar picture in less time.
    tsne = TSNE(perplexity=min(30, len(truth) / 4), angle=0.8, max_iter=500, random_state=panel["seed"])
    embedding = tsne.fit_transform(dense(X))
    labellings = {"True classes": truth}
    for method, labels in _stored_labels(panel, stored).items():
        nmi = normalized_mutual_info_score(truth, labels)
        labellings[f"{method}, NMI {nmi:.2f}"] = match_labels(labels, truth)
    n_rows = _tsne_rows(len(labellings) - 1)
    for index, (title, labels) in enumerate(labellings.items()):
        ax = area.add_subplot(n_rows, TSNE_COLUMNS, index + 1)
        scatter_clusters(ax, embedding, labels, size=3)
        if labels is truth:
            handles, classes = ax.get_legend_handles_labels()
        letter = chr(ord("a") + index)
        ax.set(title=f"({letter}) {title}", xlabel="t-SNE 1", ylabel="t-SNE 2", xticks=[], yticks=[])
    legend_ax = area.add_subplot(n_rows, TSNE_COLUMNS, len(labellings) + 1)
    legend_ax.axis("off")
    legend_ax.legend(handles, classes, title="true class", ncols=2, markerscale=3, loc="center")


def match_labels(labels: Array, truth: Array) -> Array:
    """Return `labels` renumbered to match the classes that they overlap most, so that colours agree."""
    _, labels = np.unique(labels, return_inverse=True)
    overlap = np.zeros((max(labels.max(), truth.max()) + 1,) * 2)
    np.add.at(overlap, (labels, truth), 1)
    return linear_sum_assignment(overlap, maximize=True)[1][labels]


def _first_run(panel: PanelSpec) -> tuple[Matrix, Array]:
    """Generate the data of run 0 again. Return it with its true labels, numbered from 0."""
    data = make_data(panel["data"], panel["seed"])
    _, truth = np.unique(data.labels, return_inverse=True)
    return data.X if sparse.issparse(data.X) else np.asarray(data.X), truth


def _stored_labels(panel: PanelSpec, stored: list[dict[str, Any]]) -> dict[str, Array]:
    """Return the labels that each method shown in the panel found in run 0."""
    study, settings = panel["experiment"], panel["positions"]
    rows = (row for row in stored if row["experiment"] == study and row["setting"] in settings)
    labels = {row["method"]: np.array(row["labels"]) for row in rows}
    return {method: labels[method] for method in shown_methods(labels, panel)}


def _tsne_rows(n_methods: int) -> int:
    """Return the number of rows of plots. The true classes and the legend take one place each."""
    return math.ceil((n_methods + 2) / TSNE_COLUMNS)
