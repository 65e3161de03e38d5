"""report.html: one page that needs no other file."""

import base64
import io
import warnings
from importlib.resources import files
from typing import Any

import jinja2
import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from sklearn.decomposition import PCA

from matr._auto.result import HELD_OUT, Clustering
from matr._matrices import Array, dense
from matr.io._graph import Graph
from matr.io._points import Points
from matr.plot import plot_matrix, plot_scores, scatter_clusters

MAX_DRAWN_POINTS = 5_000
CAPTIONS = {
    "held out": "The score of each number of clusters on held-out parts of the network. The choice is where "
    "further clusters stop adding more than a gap.",
    "consensus": "How well the best partition with each number of clusters agrees with all the others that "
    "were tried, from 0 to 1. The choice is the highest. A flat top means that other numbers would do too.",
    "settings": "The score of each setting at the final number of clusters. Higher is better.",
}


def render_report(
    name: str,
    description: str,
    answer: str,
    summary: dict[str, Any],
    data: Graph | Points,
    result: Clustering,
) -> str:
    counted_by = (
        "held out" if result.best_params_["method"] != "auto" or HELD_OUT in result.notes_ else "consensus"
    )
    # A column's name may be in a script that the default font lacks.
    with mpl.rc_context({"text.parse_math": False, "font.size": 9}), warnings.catch_warnings(action="ignore"):
        figures = [_picture(data, result)]
        for stage, rows in result.results_.groupby("stage", sort=False):
            if len(rows) > 1:
                tall = rows.value.isna().any()
                figure = Figure(
                    (7, max(2.2, 0.9 + 0.22 * len(rows))) if tall else (7, 3), layout="constrained"
                )
                plot_scores(result, figure.add_subplot(), stage=str(stage))
                figures.append((_data_url(figure), CAPTIONS.get(str(stage), CAPTIONS[counted_by])))
    template = (files("matr.cli") / "report.html.j2").read_text(encoding="utf-8")
    page = jinja2.Environment(autoescape=True, trim_blocks=True).from_string(template)
    return page.render(name=name, description=description, answer=answer, summary=summary, figures=figures)


def _picture(data: Graph | Points, result: Clustering) -> tuple[str, str]:
    figure = Figure((7, 5), layout="constrained")
    ax = figure.add_subplot()
    if isinstance(data, Graph):
        plot_matrix(data.adjacency > 0, result.labels_, ax)
        return _data_url(figure), "The adjacency matrix, sorted by cluster. Each box is a cluster."

    X, labels, columns, caption = _in_a_plane(data, result)
    shown = np.random.default_rng(0).permutation(len(X))[:MAX_DRAWN_POINTS]
    scatter_clusters(ax, X[shown], labels[shown], size=18 if len(X) < 1000 else 6)
    ax.set(xlabel=columns[0], ylabel=columns[1])
    if result.n_clusters_ <= 20:
        figure.legend(title="cluster", loc="outside right upper", frameon=False, markerscale=1.6)
    return _data_url(figure), caption + (
        f" A sample of {len(shown):,} is drawn." if len(shown) < len(X) else ""
    )


def _in_a_plane(data: Points, result: Clustering) -> tuple[Array, Array, list[str], str]:
    """Two coordinates for each row, its cluster, the axes' names, and a caption."""
    assert result._predictor is not None
    preparation, caption = result._predictor.preparation, "The rows, marked by cluster."
    used, X = preparation.apply(data)
    columns = ["first principal component", "second principal component"]
    if len(preparation.places) <= 2 and not preparation.categories and preparation.metric == "euclidean":
        X, columns = (
            dense(data.X[:, preparation.places])[used],
            [data.columns[at][:60] for at in preparation.places],
        )
    elif X.shape[1] > 1:
        sample = preparation.coordinates(X[:: -(-len(X) // MAX_DRAWN_POINTS)])
        components = PCA(2, random_state=0).fit(sample)
        X = np.concatenate(
            [
                components.transform(preparation.coordinates(part))
                for part in np.array_split(X, -(-len(X) // MAX_DRAWN_POINTS))
            ]
        )
        caption += " Clusters that overlap in these two directions may be apart in others."
    if X.shape[1] == 1:
        X, columns = np.c_[X, np.flatnonzero(used)], [columns[0], "row"]
    return X, result.labels_[used], columns, caption


def _data_url(figure: Figure) -> str:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=150, metadata={"Software": None})
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()
