"""Lines for the user. `matr reproduce` shows these, and hides Snakemake's."""

import sys
from typing import Literal

LIVE = "MATR_LIVE_PROGRESS"  # set by `matr reproduce` on a terminal, where each line replaces the last
PAGE_IS_IN = "the results are in "


def say(message: str, kind: Literal["matr", "warning", "error", "failed"] = "matr") -> None:
    sys.stderr.write(f"{kind}: {message}\n")  # in one piece, as other processes write here too
    sys.stderr.flush()
