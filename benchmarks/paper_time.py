"""The CPU time of a preset, Snakemake included, against that of an earlier commit.

python benchmarks/paper_time.py OUT [--preset P] [--experiments A,B]      (the paper takes an hour on 2 cores)

The two take turns, each on all cores. Their results stay in OUT/now and OUT/earlier.
"""

import argparse
import sys
from pathlib import Path

import pandas as pd
from earlier import OWN_SCHEDULER, ROOT, Contender, checked_out, take_turns


def snakemake(checkout: Path, out: Path, config: list[str], turn_seconds: float) -> Contender:
    out.mkdir(parents=True)
    command = [sys.executable, "-P", "-m", "snakemake", "--cores=all", "--directory", str(out)]
    command += ["--snakefile", str(checkout / "Snakefile")]
    command += ["--config", *config]
    return Contender(checkout, command, turn_seconds, out / "snakemake.log")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("out", type=Path, help="a new folder")
    parser.add_argument("--preset", default="paper")
    parser.add_argument("--experiments", help="only these studies")
    parser.add_argument("--commit", default=OWN_SCHEDULER)
    args = parser.parse_args()
    if args.out.exists():
        parser.error(f"{args.out} exists, and stored runs would not be timed")
    folders = {args.commit: args.out.resolve() / "earlier", "this checkout": args.out.resolve() / "now"}
    print(f"Progress is in snakemake.log, in the folders of {args.out}.", flush=True)
    config = [f"preset={args.preset}", f"experiments={args.experiments or ''}"]
    if args.preset == "paper" and not args.experiments:  # the same runs on both sides
        mixtures = (f"experiments.mixture_{name}.runs=50" for name in ("equal", "unequal"))
        config.append(f"overrides={' '.join(mixtures)}")
    with checked_out(args.commit) as checkout:
        earlier = snakemake(checkout, folders[args.commit], config, turn_seconds=2)
        now = snakemake(ROOT, folders["this checkout"], config, turn_seconds=2.5)
        take_turns([earlier, now])

    jobs = {
        name: pd.read_csv(folder / f"results/{args.preset}/timings.csv") for name, folder in folders.items()
    }
    minutes = pd.DataFrame({name: own.groupby("experiment").seconds.sum() / 60 for name, own in jobs.items()})
    whole = pd.Series([earlier.cpu_seconds / 60, now.cpu_seconds / 60], minutes.columns)
    minutes.loc["start-up, Snakemake, tables and figures"] = whole - minutes.sum()
    minutes.loc["all"] = whole
    minutes.loc["all, by the clock"] = earlier.clock_seconds / 60, now.clock_seconds / 60
    minutes["ratio"] = minutes["this checkout"] / minutes[args.commit]
    print("CPU minutes", minutes.to_string(float_format="%.2f"), sep="\n")


if __name__ == "__main__":
    main()
