"""Draws the pictures of how-it-works.md and of the README into images/. Every draw and fit is seeded.

python docs/explanation/draw_figures.py
"""

from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from sklearn.cluster import DBSCAN, AgglomerativeClustering
from sklearn.datasets import make_moons
from sklearn.metrics import normalized_mutual_info_score

from matr import MATR, MATRCV, trace_score
from matr.clusterers import SDP1, SDP2, GaussianSpectral
from matr.datasets import load_network, make_planted_partition, make_sbm
from matr.plot import plot_matrix

IMAGES = Path(__file__).parent / "images"
BLUE, ORANGE, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#777777"
STYLE = {"font.size": 10, "axes.titlesize": 10, "axes.spines.top": False, "axes.spines.right": False}


def circle(ax: Axes, x: float, y: float) -> None:
    ax.plot(x, y, "o", markersize=12, markerfacecolor="none", markeredgecolor=ORANGE, markeredgewidth=2)


def draw_network(ax: Axes, adjacency: np.ndarray, labels: np.ndarray, title: str) -> None:
    plot_matrix(adjacency, labels, ax)
    ax.spines[:].set_visible(True)
    ax.set_title(title)


def football() -> Figure:
    """The trace and the accuracy at each λ, and the chosen clusters."""
    data, lambdas = load_network("football"), [step / 20 for step in range(1, 20)]
    search = MATR(SDP1(n_clusters=12), {"lam": lambdas}, random_state=0).fit(data.X)
    partitions = [SDP1(n_clusters=12, lam=lam, random_state=0).fit_predict(data.X) for lam in lambdas]
    traces = [trace_score(data.X, labels) for labels in partitions]
    accuracies = [normalized_mutual_info_score(data.labels, labels) for labels in partitions]

    figure = Figure((8.4, 2.6), layout="constrained")
    left, middle, right = figure.subplots(1, 3, width_ratios=[1.2, 1.2, 1])
    for ax, values, color in (left, traces, BLUE), (middle, accuracies, GREEN):
        ax.plot(lambdas, values, "o-", color=color, markersize=4)
        circle(ax, search.best_params_["lam"], values[search.best_index_])
        ax.set(xlabel="penalty λ", xlim=(0, 1))
        ax.margins(y=0.12)
    left.set(title="MATR picks the largest trace", ylabel="trace (needs no labels)")
    middle.set(title="no other λ is more accurate", ylabel="NMI with the true labels")
    draw_network(right, data.X, search.labels_, "the 12 clusters found")
    return figure


def moons() -> Figure:
    """The README's example: DBSCAN with its defaults, and tuned by MATR."""
    X = make_moons(400, noise=0.06, random_state=0)[0]
    search, figure = MATR(DBSCAN(), random_state=0).fit(X), Figure((6.4, 2.2), layout="constrained")
    results = {"DBSCAN()": DBSCAN().fit_predict(X), "MATR(DBSCAN())": search.labels_}
    for ax, (title, labels) in zip(figure.subplots(1, 2), results.items(), strict=True):
        ax.scatter(*X.T, s=6, c=np.array([BLUE, ORANGE, GREY])[labels])
        ax.set(title=title, aspect="equal")
        ax.axis("off")
    return figure


def trace() -> Figure:
    """One network, sorted by three partitions, with the trace of each."""
    data, rng = make_planted_partition(60, 3, p=0.6, q=0.08, random_state=0), np.random.default_rng(0)
    partly_shuffled, moved = data.labels.copy(), rng.choice(60, 30, replace=False)
    partly_shuffled[moved] = rng.permutation(data.labels[moved])
    partitions = {
        "random clusters": rng.permutation(data.labels),
        "half of the labels shuffled": partly_shuffled,
        "the true clusters": data.labels,
    }
    order = rng.permutation(60)  # or the true clusters would show inside the wrong ones
    adjacency = data.X[np.ix_(order, order)]
    figure = Figure((8.4, 3.1), layout="constrained")
    for ax, (name, labels) in zip(figure.subplots(1, 3), partitions.items(), strict=True):
        draw_network(ax, adjacency, labels[order], f"{name}\ntrace = {trace_score(data.X, labels):.1f}")
    return figure


def tuning() -> Figure:
    """SDP-1's solution at four values of λ, on two pairs of similar blocks."""
    B = [[0.8, 0.5, 0.3, 0.3], [0.5, 0.8, 0.3, 0.3], [0.3, 0.3, 0.8, 0.5], [0.3, 0.3, 0.5, 0.8]]
    data = make_sbm([50] * 4, B, random_state=0)
    order = np.argsort(data.labels, kind="stable")
    figure = Figure((8.4, 2.6), layout="constrained")
    for ax, lam in zip(figure.subplots(1, 4), [0.2, 0.4, 0.6, 1.0], strict=True):
        clusterer = SDP1(n_clusters=4, lam=lam, random_state=0).fit(data.X)
        ax.imshow(clusterer.solution_.X[np.ix_(order, order)], cmap="Greys", vmin=0, vmax=1.3)
        ax.spines[:].set_visible(True)
        ax.set(xticks=[], yticks=[], title=f"λ = {lam}\ntrace = {trace_score(data.X, clusterer.labels_):.0f}")
    return figure


def gap() -> Figure:
    """The trace against the number of clusters, on the whole network and on one split's held-out nodes."""
    data, candidates = make_planted_partition(240, 4, p=0.5, q=0.1, random_state=0), range(1, 11)
    selector = MATRCV(SDP2(), candidates, refit=False, random_state=0).fit(data.X)
    curves = selector.results_.pivot_table("score", "n_clusters", "split")
    split = curves.idxmax().idxmax()  # the one that would overshoot most without the gap
    scores, chosen = curves[split], selector.split_choices_[split]
    width = np.sqrt(scores.idxmax() * np.log(data.X.shape[0]))
    in_sample = [trace_score(data.X, SDP2(r, random_state=0).fit_predict(data.X)) for r in candidates]

    figure = Figure((8.4, 3.1), layout="constrained")
    left, right = figure.subplots(1, 2)
    left.plot(candidates, in_sample, "o-", color=BLUE, markersize=4)
    left.set(title="fitted and scored on all nodes", ylabel="trace")
    right.axhspan(scores.max() - width, scores.max(), color=ORANGE, alpha=0.15, linewidth=0)
    right.plot(scores.index, scores, "o-", color=BLUE, markersize=4)
    circle(right, chosen, scores[chosen])
    right.text(0.8, scores.max() - width / 2, "gap Δ", color=ORANGE, va="center")
    right.annotate(
        "the fewest clusters\nwithin Δ of the best",
        (chosen, scores[chosen]),
        xytext=(20, -60),
        textcoords="offset points",
        arrowprops={"arrowstyle": "-", "color": GREY, "shrinkB": 8},
    )
    right.set(title="fitted on half of the nodes, scored on the rest", ylabel="held-out trace")
    for ax in left, right:
        ax.set(xlabel="number of clusters (the truth is 4)", xticks=candidates)
    return figure


def similarities() -> Figure:
    """MATR's choice among the same candidates, under two similarities."""
    X, _ = make_moons(300, noise=0.05, random_state=0)
    grids = [
        {"estimator": [AgglomerativeClustering()], "linkage": ["ward", "single"]},
        {"estimator": [GaussianSpectral()], "bandwidth": [0.5, 1, 2]},
    ]
    figure = Figure((8.4, 2.7), layout="constrained")
    for ax, name in zip(figure.subplots(1, 2), ["sqeuclidean", "neighbors"], strict=True):
        labels = MATR(None, grids, n_clusters=2, similarity=name, random_state=0).fit_predict(X)
        is_first = labels == labels[X[:, 0].argmin()]
        ax.scatter(*X[is_first].T, s=12, color=BLUE)
        ax.scatter(*X[~is_first].T, s=12, color=ORANGE, marker="^")
        ax.set(title=f'similarity="{name}"', aspect="equal")
        ax.set_axis_off()
    return figure


def main() -> None:
    with rc_context(STYLE):
        for draw in football, moons, trace, tuning, gap, similarities:
            draw().savefig(IMAGES / f"{draw.__name__}.png", dpi=150)


if __name__ == "__main__":
    main()
