"""Panels that show the data itself."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from sklearn.manifold import TSNE
from sklearn.metrics import normalized_mutual_info_score

from matr._matrices import Array, dense, one_hot
from matr.experiments.run import make_data
from matr.plot import scatter_clusters


def draw_data(ax: Any, part: dict[str, Any]) -> None:
    """A network's edge density between its true blocks, or the points' first two coordinates."""
    data = make_data(part["data"], part["seed"])
    if not sparse.issparse(data.X):
        scatter_clusters(ax, data.X[:, :2], data.labels)
        ax.set(xlabel="first coordinate", ylabel="second coordinate")
        ax.legend(title="cluster", markerscale=1.5, handletextpad=0.1)
        return
    members = one_hot(np.sort(data.labels))
    sizes, order = members.sum(axis=0), np.argsort(data.labels, kind="stable")
    edges = dense(members.T @ data.X[np.ix_(order, order)] @ members)
    density = edges / np.maximum(np.outer(sizes, sizes) - np.diag(sizes), 1)
    bounds = np.r_[0, sizes.cumsum()]
    image = ax.pcolormesh(bounds, bounds, density, cmap="Blues", vmin=0)
    ax.set(xlabel="node", ylabel="node", aspect="equal", ylim=(bounds[-1], 0))
    ax.figure.colorbar(image, ax=ax, label="edge density", shrink=0.8)


def draw_tsne(figure: Any, part: dict[str, Any], stored: list[dict[str, Any]]) -> None:
    """The truth and each method's clusters in its first run, on one t-SNE map."""
    data = make_data(part["data"], part["seed"])
    tsne = TSNE(perplexity=min(30, len(data.labels) / 4), random_state=part["seed"])
    layout = tsne.fit_transform(dense(data.X))
    panels = {"True classes": data.labels}
    for row in stored:
        if (row["experiment"], row["setting"]) == (part["experiment"], part["setting"]):
            nmi = normalized_mutual_info_score(data.labels, row["labels"])
            panels[f"{row['method']}, NMI {nmi:.2f}"] = match_labels(np.array(row["labels"]), data.labels)
    n_rows = -(-len(panels) // 3)
    figure.set_size_inches(7.0, 2.5 * n_rows)
    for index, (title, labels) in enumerate(panels.items()):
        ax = figure.add_subplot(n_rows, 3, index + 1)
        scatter_clusters(ax, layout, labels, size=3)
        ax.set(title=f"({chr(97 + index)}) {title}", xlabel="t-SNE 1", ylabel="t-SNE 2", xticks=[], yticks=[])
    handles = figure.axes[0].get_legend_handles_labels()
    figure.legend(
        *handles, title="true class", ncols=2, markerscale=3, loc="center", bbox_to_anchor=(0.85, 0.25)
    )


def match_labels(labels: Array, truth: Array) -> Array:
    """Renumber clusters after the classes that they overlap most, so that colours agree."""
    _, labels = np.unique(labels, return_inverse=True)
    overlap = np.zeros((max(labels.max(), truth.max()) + 1,) * 2)
    np.add.at(overlap, (labels, truth), 1)
    return linear_sum_assignment(overlap, maximize=True)[1][labels]
