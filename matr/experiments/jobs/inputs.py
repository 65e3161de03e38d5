"""The user's files that a job reads, and hashes of their contents."""

import glob
import hashlib
import os
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from matr.experiments.calls import Call
from matr.experiments.jobs.fingerprint import digest

LABELLED_SET = "matr.experiments.recipes.families.labelled_set"


def tracked(data: Call, method: Call, inputs: list[str]) -> list[str]:
    """An entry of `inputs` that starts with ! is not tracked, though an argument names it."""
    ignored = [entry[1:] for entry in inputs if entry.startswith("!")]
    listed = [entry for entry in inputs if not entry.startswith("!")]
    return [name for name in named_files([data, method]) if name not in ignored] + listed


def named_files(node: object, ours: bool = False) -> Iterator[str]:
    """Every argument in a config, at any depth, that names a file, a folder or a pattern of files."""
    if isinstance(node, str):
        # In matr's own calls, `gap: sbm` is a choice even where a folder has that name.
        if _is_file(node) or (not ours and _is_folder_or_pattern(node)):
            yield node
    elif isinstance(node, list):
        for child in node:
            yield from named_files(child, ours)
    elif isinstance(node, dict):
        target = str(node.get("_target_", ""))
        if target == LABELLED_SET:  # reads one set of a folder, so the others may change
            yield f"{node.get('path')}/{node.get('name')}"
        arguments = [value for name, value in node.items() if name != "_target_"]
        yield from named_files(arguments, target.startswith("matr.") if target else ours)


def _is_file(text: str) -> bool:
    return os.path.isfile(os.path.expanduser(text))  # noqa: PTH111, PTH113 (Path's raise on odd text)


def _is_folder_or_pattern(text: str) -> bool:
    """The folder of the run itself is left out, as it holds the code and the configs too."""
    if not text.strip("*./"):
        return False
    return any(not Path.cwd().is_relative_to(Path(found).resolve()) for found in matches(text))


def matches(pattern: str) -> list[str]:
    """The file or folder of this name or, if there is none, those that it matches as a pattern."""
    place = os.path.expanduser(pattern)  # noqa: PTH111
    if os.path.exists(place):  # noqa: PTH110
        return [place]
    if "*" not in place:
        return []
    return sorted(glob.glob(place, recursive=True))  # noqa: PTH207 (Path's takes no absolute pattern)


def file_hashes(patterns: Iterable[str]) -> dict[str, str]:
    return {pattern: digest([_hash(Path(path)) for path in matches(pattern)]) for pattern in patterns}


def changed(hashes: dict[str, str]) -> list[str]:
    return [name for name, now in file_hashes(hashes).items() if now != hashes[name]]


def _hash(path: Path) -> list[object]:
    try:
        if path.is_dir():
            return [path.name, [_hash(child) for child in sorted(path.iterdir()) if _is_data(child)]]
        stat = path.stat()
        content = _file_hash(path.resolve(), stat.st_size, stat.st_mtime_ns) if path.is_file() else ""
        return [path.name, content]
    except OSError:  # the job will say so, if it needs the file
        return [path.name]


def _is_data(path: Path) -> bool:
    """Hidden files, bytecode and a run's outputs change though the data does not."""
    is_output = path.name in ("results", "figures") and (path.parent / ".snakemake").exists()
    return not (path.name.startswith(".") or path.name == "__pycache__" or is_output)


@cache
def _file_hash(path: Path, size: int, modified: int) -> str:
    """The size and the time are there for the cache, which they make miss after an edit."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
