"""The format of the steps file, which describes every job of one preset (a named set of studies).

The main Snakemake process writes ``.snakemake/matr/PRESET.json`` before any job starts. Jobs read that file
and never the YAML files, so the user can edit those while the workflow is running. The description of one
job is called its *spec*.
"""

from pathlib import Path
from typing import Any, TypedDict

from matr.experiments.calls import from_json

STATE_FOLDER = ".snakemake/matr"  # beside Snakemake's own records
# For each rule that summarises, the module of summaries/ whose function write_RULE does its work.
SUMMARY_MODULES = {
    "study": "studies",
    "table": "tables",
    "figure": "figures",
    "collect": "collect",
    "compare": "comparison",
    "page": "page",
}


class PartSpec(TypedDict):
    """The spec of one job of the rule `simulate`, which computes one part of a study's runs."""

    tasks: list[dict[str, Any]]  # the fields of each Task (see jobs/task.py)
    resources: dict[str, Any]


class Steps(TypedDict):
    """The contents of the steps file."""

    results: str  # the folder results/PRESET
    figures: str  # the folder figures/PRESET
    home: str  # where the user's relative paths start
    module_folders: list[str]  # where the user's Python modules are looked up
    added_to_path: list[str]  # folders that the user's modules added to sys.path when they were imported
    on_cluster: bool
    # specs[RULE][NAME] is a PartSpec or one of the types in summaries/specs.py. NAME is the part, study,
    # table or figure, and is empty for a rule that has only one job.
    specs: dict[str, dict[str, Any]]
    # For each summary, a hash of its spec and its code. The job writes it to its log, which is copied with
    # the results, unlike Snakemake's own records.
    stamps: dict[str, dict[str, str]]


def read_steps(path: str | Path) -> Steps:
    return from_json(Path(path).read_text(encoding="utf-8"))
