"""The steps that the Snakemake rules call: ``python -m matr.experiments STEP SPEC_JSON PATH...``."""

import gc
import json
import os
import sys
from importlib import import_module

STEPS = {
    "run": "job:run_job",
    "table": "tables:write_table",
    "figure": "figures:write_figure",
    "compare": "comparison:write_comparison",
}

if __name__ == "__main__":
    # Before numpy loads. One thread makes the last digits the same on any number of cores.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"
    step, spec, *paths = sys.argv[1:]
    module, function = STEPS[step].split(":")
    gc.disable()  # collecting during the imports is a quarter of a job's start-up
    run_step = getattr(import_module(f"matr.experiments.{module}"), function)
    gc.freeze()
    gc.enable()
    run_step(json.loads(spec), *paths)
