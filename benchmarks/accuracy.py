"""matr beside the best single baseline in each part of the benchmark's folder, over all its sets and runs.

python benchmarks/accuracy.py [RUNS.csv]     by default, the published run
"""

import argparse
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


def table(runs: pd.DataFrame) -> str:
    lines = ["| sets | k known: matr | best baseline | k unknown: matr | best baseline |", "|---" * 5 + "|"]
    for part, label in PARTS.items():
        cells = []
        for k in "known", "unknown":
            rows = runs[runs.experiment == f"bench_{k}_folder_{part}"]
            ami = rows.pivot_table("ami", "setting", "method")
            baselines = ami.drop(columns="matr").mean()
            best = str(baselines.idxmax()).split(", ")[0]
            cells += [f"{ami.matr.mean():.2f}", f"{baselines.max():.2f} ({best})"]
        lines.append(f"| {label} ({len(ami)}) | {' | '.join(cells)} |")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("runs", type=Path, nargs="?", default=PUBLISHED)
    print(table(pd.read_csv(parser.parse_args().runs)))


if __name__ == "__main__":
    main()
