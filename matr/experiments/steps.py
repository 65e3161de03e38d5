"""What each job of the workflow is told.

A run writes this down when it starts. Jobs read that file and never the YAML, which may change meanwhile.
"""

from typing import Any, TypedDict

STATE = ".snakemake/matr"  # beside Snakemake's own records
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
    jobs: list[dict[str, Any]]  # the fields of each Job
    resources: dict[str, Any]


class Steps(TypedDict):
    results: str
    figures: str
    home: str  # where the user's relative paths start
    module_folders: list[str]
    added_to_path: list[str]  # by the user's modules, as they were imported
    on_cluster: bool
    # By rule, then by the job's wildcards after the preset: a PartSpec, or one of summaries/specs.py.
    specs: dict[str, dict[str, Any]]
