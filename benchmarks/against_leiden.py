"""The time of `cluster_graph` with k unknown, as a multiple of one run of igraph's Leiden, on one thread.

python benchmarks/against_leiden.py           on generated networks
python benchmarks/against_leiden.py FOLDER    on the benchmark folder's networks of 5,000 nodes or more

It also times k = 5 on two stars, since merging clusters around a hub can take quadratic time.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import igraph
import networkx as nx
import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from matr import cluster_graph
from matr.datasets import make_lfr
from matr.io import read_graph

MIN_NODES = 5_000
PARTS = ("networks", "large-networks", "lfr")
N_REPEATS = 3
STAR_SIZES = 8_000, 80_000


def networks(folder: Path | None) -> Iterator[tuple[str, Any]]:
    if folder is None:
        for n in 5_000, 50_000:
            yield f"LFR, {n:,} nodes", make_lfr(n, 0.4, random_state=0).X
        return
    for path in sorted(path for part in PARTS for path in folder.glob(f"{part}/*/data.csv")):
        if (adjacency := read_graph(path).adjacency).shape[0] >= MIN_NODES:
            yield path.parent.name, adjacency


def seconds(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?")
    folder = parser.parse_args().folder
    cluster_graph(make_lfr(500, 0.2, random_state=0).X)  # imports are not timed
    print("| network | nodes | edges | Leiden, s | matr, s | ratio |\n|---|---|---|---|---|---|")
    for name, adjacency in networks(folder):
        n, edges = adjacency.shape[0], sparse.triu(adjacency, format="coo")
        graph = igraph.Graph(n, np.column_stack(edges.coords))
        leiden = partial(graph.community_leiden, "modularity", n_iterations=2)
        with threadpool_limits(1):
            times = [
                (seconds(leiden), seconds(partial(cluster_graph, adjacency, random_state=seed)))
                for seed in range(N_REPEATS)
            ]
        theirs, ours = map(median, zip(*times, strict=True))
        print(
            f"| {name} | {n:,} | {edges.nnz:,} | {theirs:.3f} | {ours:.2f} | {ours / theirs:.0f} |",
            flush=True,
        )
    with threadpool_limits(1):
        cluster_graph(nx.star_graph(80), 5)  # compiling the solver is not timed
        small, large = (seconds(partial(cluster_graph, nx.star_graph(n), 5)) for n in STAR_SIZES)
    print(f"\nStars of {STAR_SIZES} nodes, k = 5: {small:.1f} s and {large:.1f} s, ratio {large / small:.1f}")


if __name__ == "__main__":
    main()
