"""A script, because the list of all jobs is too long for a command line."""

import json

from matr.experiments.collect import collect

params = snakemake.params  # noqa: F821
collect(json.loads(params.spec), params.folder)
