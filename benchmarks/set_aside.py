"""matr beside the best single peer in each part of the benchmark's folder, on design and set-aside sets.

python benchmarks/set_aside.py [RUNS.csv]     by default, the published run
"""

import argparse
import hashlib
from pathlib import Path

import pandas as pd

PUBLISHED = Path(__file__).parents[1] / "results/reference-benchmark/runs.csv"
PARTS = {
    "networks": "networks",
    "large_networks": "large networks",
    "lfr": "LFR graphs",
    "points": "tables",
    "shapes": "drawn shapes",
}


def set_aside(names: list[str]) -> list[str]:
    """The third whose names have the lowest SHA-256: a rule that knows nothing of the scores."""
    return sorted(names, key=lambda name: hashlib.sha256(name.encode()).hexdigest())[: round(len(names) / 3)]


def table(runs: pd.DataFrame, aside: bool) -> str:
    title = "sets that were set aside" if aside else "sets that the recipes were designed on"
    lines = [f"| {title} | k known: matr | best peer | k unknown: matr | best peer |", "|---" * 5 + "|"]
    for part, label in PARTS.items():
        cells = []
        for k in "known", "unknown":
            rows = runs[runs.experiment == f"bench_{k}_folder_{part}"]
            ami = rows.pivot_table("ami", rows.setting.str.removeprefix("name="), "method")
            ami = ami[ami.index.isin(set_aside(list(ami.index))) == aside]
            peers = ami.drop(columns="matr").mean()
            best = str(peers.idxmax()).split(", ")[0]
            cells += [f"{ami.matr.mean():.2f}", f"{peers.max():.2f} ({best})"]
        lines.append(f"| {label} ({len(ami)}) | {' | '.join(cells)} |")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("runs", type=Path, nargs="?", default=PUBLISHED)
    runs = pd.read_csv(parser.parse_args().runs)
    print(table(runs, aside=True), table(runs, aside=False), sep="\n\n")


if __name__ == "__main__":
    main()
