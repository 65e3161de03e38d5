"""Plots of a clustering, drawn on a matplotlib axis that the caller gives."""

from typing import Any

import numpy as np

from matr._matrices import Array

__all__: list[str] = []

# Okabe and Ito's colour-blind-safe colours, and three of Tol's. Markers vary too.
COLORS = (
    *("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7"),
    *("#56B4E9", "#000000", "#DDCC77", "#332288", "#882255"),
)
MARKERS = "o^sDvPX"


def scatter_clusters(ax: Any, points: Array, labels: Array, size: float = 8) -> None:
    for label in np.unique(labels):
        style = {"color": COLORS[label % len(COLORS)], "marker": MARKERS[label % len(MARKERS)]}
        x, y = points[labels == label].T
        ax.scatter(
            x, y, s=size, linewidths=0, label=str(label), **(style if label >= 0 else {"color": "0.7"})
        )
