"""The user's files that a job reads, and hashes of their contents."""

import glob
import hashlib
import os
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from matr.experiments.jobs.fingerprint import digest

OUR_FILE_ARGUMENTS = ("path", "labels")


def named_files(node: Any, ours: bool = False) -> Iterator[str]:
    """Every argument in a config, at any depth, that names a file, a folder or a pattern of files."""
    if isinstance(node, list):
        for child in node:
            yield from named_files(child, ours)
    elif isinstance(node, dict):
        ours = str(node["_target_"]).startswith("matr.") if "_target_" in node else ours
        texts = {name: value for name, value in node.items() if isinstance(value, str) and name != "_target_"}
        for name, text in texts.items():
            # In matr's own calls, `gap: sbm` is a choice even where a folder has that name.
            if not ours or name in OUR_FILE_ARGUMENTS:
                yield from _places(text, [other for key, other in texts.items() if key != name])
        for child in node.values():
            if not isinstance(child, str):
                yield from named_files(child, ours)
    elif isinstance(node, str) and not ours:
        yield from _places(node, [])


def _places(text: str, other_arguments: list[str]) -> list[str]:
    place = os.path.expanduser(text)  # noqa: PTH111 (Path's raises on "~name")
    if os.path.isdir(place):  # noqa: PTH112 (Path's raises on a long text)
        # With `path: sets, name: a`, only sets/a is read.
        inside = [Path(text, other).as_posix() for other in other_arguments if other.strip("./")]
        named = [entry for entry in inside if matches(entry)]
        holds_the_run = Path.cwd().is_relative_to(Path(place).resolve())
        return named or ([] if holds_the_run else [text])
    is_pattern = "*" in text and text.strip("*./") != ""
    return [text] if os.path.isfile(place) or (is_pattern and matches(text)) else []  # noqa: PTH113


def matches(pattern: str) -> list[str]:
    """The file or folder of this name or, if there is none, those that it matches as a pattern."""
    place = os.path.expanduser(pattern)  # noqa: PTH111
    if os.path.exists(place):  # noqa: PTH110
        return [place]
    return sorted(glob.glob(place, recursive=True))  # noqa: PTH207 (Path's takes no absolute pattern)


def file_hashes(patterns: Iterable[str]) -> dict[str, str]:
    return {pattern: digest([_hash(Path(path)) for path in matches(pattern)]) for pattern in patterns}


def _hash(path: Path) -> Any:
    try:
        if path.is_dir():
            return [path.name, [_hash(child) for child in sorted(path.iterdir()) if _is_data(child)]]
        stat = path.stat()
        return [
            path.name,
            _file_hash(path.resolve(), stat.st_size, stat.st_mtime_ns) if path.is_file() else "",
        ]
    except OSError:  # the job will say so, if it needs the file
        return [path.name]


def _is_data(path: Path) -> bool:
    """Hidden files, bytecode and a run's outputs change though the data does not."""
    is_output = path.name in ("results", "figures") and (path.parent / ".snakemake").exists()
    return not (path.name.startswith(".") or path.name == "__pycache__" or is_output)


@cache
def _file_hash(path: Path, size: int, modified: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
