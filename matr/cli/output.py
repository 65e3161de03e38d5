"""The output folder: written whole, and never over a file that is not ours."""

import hashlib
import json
from contextlib import ExitStack
from pathlib import Path

from matr._utils.atomic import atomic

FORMAT_VERSION = 1
SUMMARY = "summary.json"
# Files that only some options write. Those that an earlier run left are removed.
OPTIONAL = ("memberships.csv", "network.graphml", "network.gexf")
# A folder from an earlier matr may hold a user's own files with these names, which must not stop a run.
SKIPPABLE = ("levels.csv", "clusters.csv")


class OutputFolder:
    """summary.json lists a hash of each file that matr wrote; a file that differs is the user's."""

    def __init__(self, path: Path, names: list[str], source: Path) -> None:
        self.path, self.source = path, source
        existing = next(place for place in (path, *path.absolute().parents) if place.exists())
        if not existing.is_dir():
            raise ValueError(f"{existing} is a file, not a folder; choose another --out")
        listed = self._hashes() or {}
        users_own = [name for name in SKIPPABLE if name not in listed and self._is_taken(name)]
        self.names = [name for name in names if name not in users_own]
        self.warnings = [
            f"{path / name} was not written by matr, so it is left as it is; another --out gets matr's own"
            for name in users_own
        ]
        self._check()

    def write(self, files: dict[str, str], summary: dict[str, object]) -> list[str]:
        """Write all the files or none, and return the names of those beside summary.json."""
        self._check()
        stale = [self.path / name for name in OPTIONAL if name not in self.names and self._is_ours(name)]
        contents = {name: files[name].encode(errors="backslashreplace") for name in self.names}
        hashes = {name: hashlib.sha256(content).hexdigest() for name, content in contents.items()}
        summary = {"generator": "matr", "format_version": FORMAT_VERSION, **summary, "files": hashes}
        text = json.dumps(summary, indent=1, ensure_ascii=False) + "\n"
        # Nothing is moved into place until everything is written; the summary goes last.
        with ExitStack() as moves:
            for name, content in {SUMMARY: text.encode(errors="backslashreplace"), **contents}.items():
                moves.enter_context(atomic(self.path / name)).write_bytes(content)
        for path in stale:
            if path.resolve() != self.source.resolve():
                path.unlink()
        return self.names

    def _check(self) -> None:
        for name in [*self.names, SUMMARY]:
            path = self.path / name
            if self._is_taken(name):
                raise ValueError(
                    f"{path} was not written by matr, or was edited since; move it or choose another --out"
                )
            if path.resolve() == self.source.resolve():
                raise ValueError(f"{path} is the input, and would be replaced; choose another --out")

    def _is_taken(self, name: str) -> bool:
        """Tell whether the name belongs to a file that matr did not write, or that was edited since."""
        path = self.path / name
        return path.is_symlink() or (path.exists() and not self._is_ours(name))

    def _is_ours(self, name: str) -> bool:
        hashes, path = self._hashes(), self.path / name
        if hashes is None or not path.is_file():
            return False
        return name == SUMMARY or hashes.get(name) == hashlib.sha256(path.read_bytes()).hexdigest()

    def _hashes(self) -> dict[str, str] | None:
        """Return the hashes in the folder's summary.json, or None unless matr wrote one."""
        try:
            summary = json.loads((self.path / SUMMARY).read_bytes())
            return dict(summary["files"]) if summary["generator"] == "matr" else None
        except (OSError, ValueError, KeyError, TypeError):
            return None
