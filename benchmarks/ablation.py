"""Mean AMI of the default recipes with one part taken out.

python benchmarks/ablation.py             on generated data
python benchmarks/ablation.py FOLDER      which holds {networks,points}/NAME/{data,truth}.csv
"""

import argparse
import warnings
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score
from sklearn.preprocessing import scale

from matr import cluster_graph
from matr._auto import graph_default, points_default
from matr.datasets import Dataset
from matr.experiments.recipes.families import gaussians, labelled_set, planted_graph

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


SPECTRAL, MIXTURES = points_default.SHAPES, points_default.MIXTURES
RECIPES: dict[tuple[str, Literal["graph", "points"]], dict[str, Recipe]] = {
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
        "one neighbourhood size": points(shapes=SPECTRAL | {"n_neighbors": [10]}),
        "no spectral candidates": points(shapes=MIXTURES),
        "no preference for mixtures": points(allowance=0),
        "no mixtures": points(mixtures=SPECTRAL),
    },
}


def generated(kind: str) -> dict[str, Dataset]:
    """Weak planted partitions, and overlapping Gaussians."""
    if kind == "graph":
        cases = product([3, 15], [0.5, 0.65], range(2))
        return {
            f"{k}/{mixing}/{seed}": planted_graph(1000, k, 12, mixing, 2.5, 4, random_state=seed)
            for k, mixing, seed in cases
        }
    return {
        f"{d}/{seed}": gaussians(1000, 6, d, 3, 4, random_state=seed)
        for d, seed in product([3, 12], range(4))
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?")
    folder = parser.parse_args().folder
    warnings.simplefilter("ignore")
    for (part, kind), recipes in RECIPES.items():
        names = sorted(path.parent.name for path in folder.glob(f"{part}/*/data.csv")) if folder else []
        sets = {name: labelled_set(kind, str(folder / part), name) for name in names} or generated(kind)
        table = pd.DataFrame(
            {
                name: {
                    variant: adjusted_mutual_info_score(data.labels, recipe(data.X, data.n_clusters).labels_)
                    for variant, recipe in recipes.items()
                }
                for name, data in sets.items()
            }
        )
        print(table.assign(mean=table.mean(axis=1)).round(3).to_string(), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
