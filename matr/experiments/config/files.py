"""Finding and parsing the YAML files. A broken file matters only once something uses it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from matr.experiments.config.errors import ConfigError, one_line


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Reads as Hydra does, ten times faster: 1e-3 is a number, a date is text, a key stands once."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if key.tag == "tag:yaml.org,2002:str":
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        problem=f"{key.value!r} stands twice", problem_mark=key.start_mark
                    )
                seen.add(key.value)
        return super().construct_mapping(node, deep)


_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"[-+]?\d[\d_]*(\.[\d_]*)?[eE][-+]?\d+$"), list("-+0123456789")
)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", _Loader.construct_yaml_str)


@dataclass
class File:
    shown: str  # its path in messages
    text: str = ""
    content: dict[str, Any] = field(default_factory=dict)
    problem: str = ""

    def read(self) -> dict[str, Any]:
        if self.problem:
            raise ConfigError(f"{self.shown}: {self.problem}")
        return self.content


class Files:
    """The files of some config folders, by Hydra's names (``method/cl``). The first folder wins.

    A study is ``experiment/NAME`` in whichever subfolder it lies, so moving it breaks no other file.
    """

    def __init__(self, roots: Sequence[Path]) -> None:
        self.by_name: dict[str, File] = {}
        self.strays: list[str] = []
        for root in reversed(roots):
            found = self._scan(root)
            if "config" in found and "config" in self.by_name:
                _fill_in(found["config"].content, self.by_name["config"].content)
            self.by_name |= found

    def names(self, group: str) -> list[str]:
        return sorted(name.rpartition("/")[2] for name in self.by_name if name.rpartition("/")[0] == group)

    def _scan(self, root: Path) -> dict[str, File]:
        found: dict[str, File] = {}
        paths = (path for path in root.rglob("*") if re.search(r"\.ya?ml", path.name, re.IGNORECASE))
        for path in sorted(paths, key=lambda path: (len(path.parts), path)):
            place = path.relative_to(root)
            shown, name = (root.name / place).as_posix(), place.with_suffix("").as_posix()
            if any(folder.startswith(".") for folder in place.parts[:-1]):  # an editor's or git's
                continue
            if path.suffix != ".yaml" or not re.fullmatch(r"\w[\w-]*", path.stem, re.ASCII):
                self.strays.append(
                    f"{shown} is ignored: name it with letters, digits, _ and -, ending in .yaml"
                )
                continue
            found[name] = file = _parse(path, shown)
            if place.parts[0] == "experiment":
                study = found.setdefault(f"experiment/{path.stem}", file)
                if study is not file:
                    self.strays.append(f"{shown} is not run: {study.shown} has the same name")
        return found


def _fill_in(own: dict[str, Any], shipped: dict[str, Any]) -> None:
    """A user's config.yaml needs only what it changes."""
    for key, value in shipped.items():
        if isinstance(value, dict) and isinstance(own.get(key), dict):
            own[key] = value | own[key]
        own.setdefault(key, value)


def _parse(path: Path, shown: str) -> File:
    file = File(shown)
    try:
        file.text = path.read_text(encoding="utf-8-sig")
        content = yaml.load(file.text, _Loader)
    except UnicodeDecodeError:
        file.problem = "save it as UTF-8"
        file.text = path.read_bytes().replace(b"\0", b"").decode("ascii", "ignore")  # enough to tell its keys
    except OSError as error:
        file.problem = f"cannot be read: {error.strerror}"
    except (yaml.YAMLError, ValueError, LookupError, TypeError) as error:  # the last three are a tag's
        file.problem = "not valid YAML: " + one_line(error).replace('in "<unicode string>",', "at")
    else:
        if isinstance(content, dict):
            file.content = content
        elif content is not None:
            file.problem = "must be a mapping of keys to values"
    return file
