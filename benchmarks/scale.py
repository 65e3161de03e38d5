"""Time and memory of the command, from file to report, beside Leiden and SpectralClustering.

python benchmarks/scale.py              networks of 1,000 to 100,000 nodes; tables of 5,000 and 50,000 rows
python benchmarks/scale.py --million    also 1,000,000 nodes, with k known
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

N_CLUSTERS = 10
PEER_SECONDS = 60


def write_case(kind: str, n: int, folder: Path) -> None:
    from matr.experiments.recipes.families import gaussians, planted_graph

    if kind == "graph":
        data = planted_graph(n, N_CLUSTERS, 20, mixing=0.4, tail=3, random_state=0)
        edges = sparse.triu(data.X, format="coo")
        table = pd.DataFrame({"source": edges.row, "target": edges.col})
    else:
        data = gaussians(n, N_CLUSTERS, 20, spread=2, random_state=0)
        table = pd.DataFrame(data.X.round(5)).add_prefix("x")
    table.to_csv(folder / "data.csv", index=False)
    pd.Series(data.labels, name="label").rename_axis("id").to_csv(folder / "truth.csv")


def run_peer(peer: str, kind: str, folder: Path) -> None:
    """From file to labels. SpectralClustering is told k."""
    from sklearn.cluster import SpectralClustering
    from sklearn.metrics import adjusted_mutual_info_score

    from matr.experiments.recipes.peers import igraph_communities

    X: Any = pd.read_csv(folder / "data.csv").to_numpy()
    truth = pd.read_csv(folder / "truth.csv").label
    if kind == "graph":
        X = sparse.csr_array((np.ones(len(X)), X.T.astype(np.int32)), (len(truth),) * 2)
        X = X + X.T
    if peer == "Leiden":
        labels = igraph_communities(X, 0, "leiden")
    else:
        # Its default eigensolver factorises the matrix, which does not finish at these sizes.
        affinity = "precomputed" if kind == "graph" else "nearest_neighbors"
        model = SpectralClustering(N_CLUSTERS, affinity=affinity, eigen_solver="lobpcg", random_state=0)
        labels = model.fit_predict(X)
    summary = {"n_clusters": len(set(labels)), "ami": adjusted_mutual_info_score(truth, labels)}
    (folder / "peer.json").write_text(json.dumps(summary))


def measure(arguments: list[Any], summary: Path, limit: float) -> str:
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=quiet, stderr=quiet)
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        if time.perf_counter() - start > limit:
            process.kill()
            process.wait()
            return f"stopped after {limit:g} s"
        time.sleep(0.05)
    seconds, (_, status, usage) = time.perf_counter() - start, ended
    if status:
        return f"failed with status {status}"
    found = json.loads(summary.read_text())
    return (
        f"{seconds:.1f} s, {usage.ru_maxrss / 1024:.0f} MB, k = {found['n_clusters']}, AMI {found['ami']:.3f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--million", action="store_true")
    parser.add_argument("--step", nargs=3, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.step:  # in a process of its own, so that its memory is counted to nothing else
        what, kind, place = args.step
        return (
            write_case(kind, int(what), Path(place))
            if what.isdecimal()
            else run_peer(what, kind, Path(place))
        )

    cases = [("graph", 1_000), ("graph", 10_000), ("graph", 100_000), ("points", 5_000), ("points", 50_000)]
    for kind, n in cases + [("graph", 1_000_000)] * args.million:
        with tempfile.TemporaryDirectory() as scratch:
            folder, huge = Path(scratch), n >= 1_000_000
            subprocess.run([sys.executable, __file__, "--step", str(n), kind, scratch], check=True)
            command = [
                "-m",
                "matr",
                kind,
                folder / "data.csv",
                "--truth",
                folder / "truth.csv",
                "--out",
                folder,
            ]
            command += ["-k", N_CLUSTERS] * huge
            print(f"{kind} {n:,}, matr: {measure(command, folder / 'summary.json', 3600)}", flush=True)
            peers = ["Leiden"] * (kind == "graph" and bool(find_spec("igraph"))) + ["SpectralClustering"]
            for peer in [] if huge else peers:
                result = measure([__file__, "--step", peer, kind, folder], folder / "peer.json", PEER_SECONDS)
                print(f"{kind} {n:,}, {peer}: {result}", flush=True)


if __name__ == "__main__":
    main()
