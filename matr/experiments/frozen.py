"""What a run fixes when it starts. Steps read these files, never the YAML, which may change meanwhile."""

import json
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypedDict

from matr._files import write_text
from matr.experiments.jobs.fingerprint import digest

# Snakemake's own folder: if its records are lost, so are these, and every summary is made anew.
FOLDER = ".snakemake/matr"


class Frozen(TypedDict):
    preset: str
    home: str  # where the user's relative paths start
    module_folders: list[str]
    added_to_path: list[str]  # by the user's modules, as they were imported
    spec: Any  # a batch's jobs and resources, or one of summaries/specs.py


def freeze(kind: str, content: Frozen) -> str:
    """The path of a file that is named by its content, and so is never changed under a waiting job."""
    text = json.dumps(content)
    path = Path(FOLDER, f"{kind}-{digest(text)}.json")
    if not path.exists():
        write_text(path, text)
    return path.as_posix()


def batch_resource(name: str) -> Callable[[Any], Any]:
    """A function from a rule's wildcards to its batch's `mem_mb`, `runtime`, `threads` or `partition`."""
    return lambda wildcards: _batch_resources(wildcards.batch)[name]


@cache
def _batch_resources(batch: str) -> dict[str, Any]:
    return json.loads(Path(FOLDER, f"batch-{batch}.json").read_text(encoding="utf-8"))["spec"]["resources"]
