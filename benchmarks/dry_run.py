"""The CPU time of a dry run of the paper, against that of an earlier commit, in turns.

python benchmarks/dry_run.py [COMMIT]      (default: ee80959; not on Windows)
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from earlier import OWN_SCHEDULER, ROOT, checked_out

ROUNDS = 7


def dry_run_seconds(checkout: Path) -> float:
    """In a new folder each time, so that no earlier plan or result helps."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    with tempfile.TemporaryDirectory() as empty:
        command = [sys.executable, "-m", "snakemake", "--dry-run", "--cores=2", "--directory", empty]
        subprocess.run(command, cwd=checkout, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("commit", nargs="?", default=OWN_SCHEDULER)
    commit = parser.parse_args().commit
    with checked_out(commit) as earlier, tempfile.TemporaryDirectory() as trivial:
        Path(trivial, "Snakefile").write_text("rule nothing:\n    input: []\n")
        checkouts = {commit: earlier, "this checkout": ROOT, "an empty Snakefile": Path(trivial)}
        # The first round only compiles the sources.
        rounds = [
            {name: dry_run_seconds(path) for name, path in checkouts.items()} for _ in range(ROUNDS + 1)
        ]
    seconds = {name: median(times[name] for times in rounds[1:]) for name in checkouts}
    for name, time in seconds.items():
        print(f"{name}: {time:.2f} CPU seconds, {time / seconds[commit]:.2f} of {commit}'s")


if __name__ == "__main__":
    main()
