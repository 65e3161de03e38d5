"""A hash of the source that a step depends on, so that Snakemake reruns just what an edit touches."""

import ast
import hashlib
import json
import sys
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec, resolve_name
from pathlib import Path
from typing import Any


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]


def source_hash(modules: Iterable[str]) -> str:
    """Covers `modules` and all they import from matr or the user's own code; not comments or docstrings."""
    seen: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen[name], imports = _read(name)
            waiting += imports
    return digest({name: code for name, code in seen.items() if code})


@cache
def _read(module: str) -> tuple[str, tuple[str, ...]]:
    """The hash of a module's code and the modules that it imports; nothing for a library."""
    top = module.partition(".")[0]
    if top in sys.stdlib_module_names or (top != "matr" and not _is_local(top)):
        return "", ()
    spec = _find(module)
    if spec is None or not str(spec.origin).endswith(".py"):
        return "", ()

    tree = ast.parse(Path(spec.origin).read_bytes())
    imports: list[str] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imports += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parent = resolve_name("." * node.level + (node.module or ""), spec.parent)
            if parent.partition(".")[0] == "matr" or _is_local(parent.partition(".")[0]):
                children = (f"{parent}.{alias.name}" for alias in node.names)
                imports += [child if _find(child) else parent for child in children]
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
            del node.body[0]
    return digest(ast.dump(tree)), tuple(imports)


def _find(module: str) -> Any:
    try:
        return find_spec(module)
    except (ImportError, ValueError):
        return None


def _is_local(package: str) -> bool:
    spec = None if package in sys.stdlib_module_names else _find(package)
    if spec is None:
        return False
    place = spec.origin or next(iter(spec.submodule_search_locations or []), "")
    return not {"site-packages", "dist-packages"} & set(Path(place).parts)
