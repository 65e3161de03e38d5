"""The command that makes a preset's results the reference run, or checks them against it.

A preset is a named set of studies, such as "paper". The reference run is the set of results that is kept in
the repository, in results/reference/.

::

    python -m matr.experiments.reference publish|check [PRESET]

summaries/publishing.py does the work.
"""

import argparse
import sys

from matr.experiments.summaries.publishing import check, publish

# These presets are published in reference-PRESET/, and all others in reference/.
PRESETS_WITH_OWN_REFERENCE = ("benchmark", "counting", "theory", "tuning", "variants")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m matr.experiments.reference")
    parser.add_argument("action", choices=["publish", "check"])
    parser.add_argument("preset", nargs="?", default="paper")
    args = parser.parse_args()
    destination = f"reference-{args.preset}" if args.preset in PRESETS_WITH_OWN_REFERENCE else "reference"
    try:
        if args.action == "publish":
            publish(args.preset, destination)
        elif not check(args.preset, destination):
            sys.exit(1)
    except (ValueError, OSError) as error:
        parser.exit(2, f"error: {error}\n")


if __name__ == "__main__":
    main()
