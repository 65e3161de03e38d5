"""The output folder: written whole, and never over a file that is not ours."""

import hashlib
import json
import re
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from matr._files import atomic

FORMAT_VERSION = 1
SUMMARY = "summary.json"
ALWAYS = ("labels.csv", "levels.csv", "scores.csv", "report.html", SUMMARY)
MEMBERSHIPS = "memberships.csv"
_HARMLESS = re.compile(r"@[\w.]+|[-+](?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[-+@]")


def escape_formulas(ids: list[str]) -> tuple[list[str], int]:
    """The ids with a ' before each that a spreadsheet would run, and how many those are."""
    risky = [name.lstrip().startswith(("=", "+", "-", "@")) and not _HARMLESS.fullmatch(name) for name in ids]
    return ["'" * flag + name for flag, name in zip(risky, ids, strict=True)], sum(risky)


class OutputFolder:
    """summary.json lists a hash of each file that matr wrote; a file that differs is the user's."""

    def __init__(self, path: Path, soft: bool) -> None:
        self.path, self.names = path, [*ALWAYS, *[MEMBERSHIPS] * soft]
        existing = next(place for place in (path, *path.absolute().parents) if place.exists())
        if not existing.is_dir():
            raise ValueError(f"{existing} is a file, not a folder; choose another --out")
        self._check()

    def write(self, files: dict[str, str], summary: dict[str, Any]) -> None:
        self._check()
        stale = MEMBERSHIPS not in files and self._is_ours(MEMBERSHIPS)
        contents = {name: text.encode(errors="backslashreplace") for name, text in files.items()}
        hashes = {name: hashlib.sha256(content).hexdigest() for name, content in contents.items()}
        summary = {"generator": "matr", "format_version": FORMAT_VERSION, **summary, "files": hashes}
        text = json.dumps(summary, indent=1, ensure_ascii=False) + "\n"
        # Nothing is moved into place until everything is written; the summary goes last.
        with ExitStack() as moves:
            for name, content in {SUMMARY: text.encode(errors="backslashreplace"), **contents}.items():
                moves.enter_context(atomic(self.path / name)).write_bytes(content)
        if stale:
            (self.path / MEMBERSHIPS).unlink()

    def _check(self) -> None:
        for name in self.names:
            path = self.path / name
            if path.is_symlink() or (path.exists() and not self._is_ours(name)):
                raise ValueError(
                    f"{path} was not written by matr, or was edited since; move it or choose another --out"
                )

    def _is_ours(self, name: str) -> bool:
        try:
            summary = json.loads((self.path / SUMMARY).read_bytes())
            if name == SUMMARY:
                return summary["generator"] == "matr"
            return summary["files"][name] == hashlib.sha256((self.path / name).read_bytes()).hexdigest()
        except (OSError, ValueError, KeyError, TypeError):
            return False
