"""Mean AMI of the default recipes with one part taken out, on a folder of labelled sets.

python benchmarks/ablation.py FOLDER      which holds {networks,points}/NAME/{data,truth}.csv
"""

import argparse
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score
from sklearn.preprocessing import scale

from matr import cluster_graph
from matr._recipes import graph_default, points_default
from matr.experiments.recipes.families import labelled_set

Recipe = Callable[[Any, int], Any]
NORMALIZED, ADJACENCY = graph_default.CANDIDATES


def graph(**changes: Any) -> Recipe:
    return lambda A, k: graph_default.partition(A, k, 0, **changes)


def graph_with(**fixed: Any) -> Recipe:
    return graph(param_grid=[NORMALIZED | fixed, ADJACENCY | fixed])


def uncoarsened(A: Any, k: int) -> Any:
    rank = graph_default.held_out_rank(A, min(48, A.shape[0] // 3), 0).n_clusters_
    return graph_default.partition(A, rank, 0)


def points(scaling: Any = points_default.rescaled, **changes: Any) -> Recipe:
    def recipe(X: Any, k: int) -> Any:
        X = scaling(X)
        return points_default.partition(X / X.var(axis=0).mean() ** 0.5, k, 0, **changes)

    return recipe


SPECTRAL, KMEANS = points_default.SHAPES
RECIPES: dict[tuple[str, str], dict[str, Recipe]] = {
    ("networks", "graph"): {
        "whole": graph(),
        "one regulariser": graph(param_grid=[NORMALIZED | {"regularization": [1.0]}, ADJACENCY]),
        "no adjacency embedding": graph(param_grid=NORMALIZED),
        "no oversplitting": graph_with(oversplit=[1]),
        "no refinement": graph_with(refine=[False]),
        "degree-corrected trace for likelihood": graph(criterion=None, similarity="modularity"),
        "k unknown: whole": lambda A, k: cluster_graph(A),
        "k unknown: no coarsening (k at most 48)": uncoarsened,
    },
    ("points", "points"): {
        "whole": points(),
        "standardised columns": points(scale),
        "one neighbourhood size": points(shapes=[SPECTRAL | {"n_neighbors": [10]}, KMEANS]),
        "no k-means": points(shapes=SPECTRAL),
        "no spectral candidates": points(shapes=KMEANS),
        "no preference for mixtures": points(allowance=0),
        "no mixtures": points(mixtures=KMEANS, allowance=0),
    },
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    warnings.simplefilter("ignore")
    for (part, kind), recipes in RECIPES.items():
        scores = {}
        for path in sorted(folder.glob(f"{part}/*/data.csv")):
            data = labelled_set(kind, str(folder / part), path.parent.name)
            scores[path.parent.name] = {
                name: adjusted_mutual_info_score(data.labels, recipe(data.X, data.n_clusters).labels_)
                for name, recipe in recipes.items()
            }
        table = pd.DataFrame(scores)
        print(table.assign(mean=table.mean(axis=1)).round(3).to_string(), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
