"""Finding and hashing the user's files that a job reads, so that editing one reruns the job."""

import glob
import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from matr.experiments.calls import EXTERNAL_PROGRAM, SCRIPTS, Call, command_words
from matr.experiments.jobs.fingerprint import digest

LABELLED_SET = "matr.experiments.recipes.families.labelled_set"


def tracked_files(data: Call, method: Call, inputs: list[str]) -> list[str]:
    """Return the files, folders and patterns that the configs `data` and `method` name, plus `inputs`.

    `inputs` is the study's own list of files. An entry that starts with ! excludes that name instead.
    """
    ignored = [entry[1:] for entry in inputs if entry.startswith("!")]
    listed = [entry for entry in inputs if not entry.startswith("!")]
    return [name for name in named_files([data, method]) if name not in ignored] + listed


def named_files(node: object, target_is_in_matr: bool = False) -> Iterator[str]:
    """Yield every argument in a config, at any depth, that names a file, a folder or a pattern of files.

    `target_is_in_matr` says whether the nearest ``_target_`` above `node` is part of the matr package.
    """
    if isinstance(node, str):
        # matr's own functions take options such as `gap: sbm`, which must not be mistaken for a folder sbm/.
        if _is_file(node) or (not target_is_in_matr and _is_folder_or_pattern(node)):
            yield node
    elif isinstance(node, list):
        for child in node:
            yield from named_files(child, target_is_in_matr)
    elif isinstance(node, dict):
        target = str(node.get("_target_", ""))
        if target == LABELLED_SET:  # this function reads only the subfolder `name` of `path`
            yield f"{node.get('path')}/{node.get('name')}"
        yield from command_files(node)
        arguments = [value for name, value in node.items() if name != "_target_"]
        yield from named_files(arguments, target.startswith("matr.") if target else target_is_in_matr)


def command_files(call: Call) -> list[str]:
    """Return the files that the command of an external program names, as in ``a.R`` or ``--model=b.txt``."""
    if call.get("_target_") != EXTERNAL_PROGRAM:
        return []
    with suppress(ValueError):  # the checks report a command that cannot be split
        words = command_words(call.get("command"))
        return [
            name for word in words for name in dict.fromkeys([word, word.partition("=")[2]]) if _is_file(name)
        ]
    return []


def _expanded(path: str) -> str:
    return os.path.expanduser(path.replace("{scripts}", SCRIPTS))  # noqa: PTH111


def _is_file(text: str) -> bool:
    return os.path.isfile(_expanded(text))  # noqa: PTH113 (Path raises on invalid names)


def _is_folder_or_pattern(text: str) -> bool:
    """Whether `text` names anything but the working folder and its parents, which also hold the outputs."""
    if not text.strip("*./"):
        return False
    return any(not Path.cwd().is_relative_to(Path(found).resolve()) for found in matching_paths(text))


def matching_paths(pattern: str) -> list[str]:
    """Return the file or folder of this name or, if there is none, the paths that match it as a glob."""
    path = _expanded(pattern)
    if os.path.exists(path):  # noqa: PTH110
        return [path]
    if "*" not in path:
        return []
    return sorted(glob.glob(path, recursive=True))  # noqa: PTH207 (Path.glob takes no absolute pattern)


def file_hashes(patterns: Iterable[str]) -> dict[str, str]:
    """Return, for each pattern, a hash of the names and contents of everything that it matches."""
    return {pattern: digest([_hash(Path(path)) for path in matching_paths(pattern)]) for pattern in patterns}


def changed_files(hashes: dict[str, str]) -> list[str]:
    """Return the patterns whose files no longer have the given hashes."""
    return [name for name, now in file_hashes(hashes).items() if now != hashes[name]]


def _hash(path: Path) -> list[object]:
    try:
        if path.is_dir():
            return [path.name, [_hash(child) for child in sorted(path.iterdir()) if _is_data(child)]]
        stat = path.stat()
        content = _file_hash(path.resolve(), stat.st_size, stat.st_mtime_ns) if path.is_file() else ""
        return [path.name, content]
    except OSError:  # the job will report the error if it needs the file
        return [path.name]


def _is_data(path: Path) -> bool:
    """Whether `path` counts as data. Hidden files, bytecode and the workflow's outputs do not."""
    is_output = path.name in ("results", "figures") and (path.parent / ".snakemake").exists()
    return not (path.name.startswith(".") or path.name == "__pycache__" or is_output)


@cache
def _file_hash(path: Path, size: int, modified: int) -> str:
    """Return a hash of the file. `size` and `modified` only serve to invalidate the cache after an edit."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
