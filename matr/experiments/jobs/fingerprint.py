"""A hash of the source that a step depends on, so that an edit reruns just what it touches.

None of matr is imported to find it: planning would otherwise wait for scikit-learn.
"""

import ast
import hashlib
import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path

from matr.experiments.calls import Call

RUNNING = ("matr.experiments.jobs.run", "matr.experiments.jobs.seeds")
NETWORK_LOADER = "matr.datasets._real"
CONVERTER = "matr._networks"  # it needs matr.io only for graph objects, which only the user's code can make
NETWORKS = Path(__file__).parents[2] / "datasets/networks"


def canonical_json(value: object) -> str:
    as_stored = json.loads(json.dumps(value))  # JSON has only text keys, which can always be sorted
    return json.dumps(as_stored, sort_keys=True)


def digest(value: object) -> str:
    return hashlib.sha256(canonical_json(value).encode()).hexdigest()[:12]


def import_targets(config: object, only_the_users: bool = False) -> None:
    """Comes before hashing, as a user's module can add to sys.path the folder of those that it imports."""
    for module in dict.fromkeys(target.rpartition(".")[0] for target in targets(config)):
        if not only_the_users or (module.partition(".")[0] != "matr" and _find(module)):
            with suppress(Exception, SystemExit):  # the checks, or the run, will give the reason
                import_module(module)


def job_source_hash(data: Call, method: Call) -> str:
    """Covers the shipped networks too: the one in `data`, or all if the user's code can load them."""
    modules = frozenset([*RUNNING, *map(_home, targets([data, method]))])
    own = frozenset(module for module in modules if module.partition(".")[0] != "matr")
    if NETWORK_LOADER in _code_hashes(own):
        networks = "*"
    else:
        networks = str(data.get("name")) if str(data.get("_target_")).endswith(".load_network") else ""
    return digest([_code_hashes(modules, converts=bool(_code_hashes(own))), _network_hashes(networks)])


def source_hash(modules: Iterable[str]) -> str:
    return digest(_code_hashes(frozenset(modules)))


@cache
def _code_hashes(modules: frozenset[str], converts: bool = True) -> dict[str, str]:
    """Of `modules` and all they import from matr or the user's own code; not of comments or docstrings."""
    seen: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        if (name := waiting.pop()) not in seen:
            module = _read(name)
            seen[name] = module.code
            skips_io = name == CONVERTER and not converts
            waiting += [m for m in module.imports.values() if not (skips_io and m.startswith("matr.io"))]
    return {name: code for name, code in seen.items() if code}


@cache
def _network_hashes(name: str) -> list[str]:
    paths = sorted(path for path in NETWORKS.glob("*.csv") if name in ("*", path.name.partition(".")[0]))
    return [hashlib.sha256(path.read_bytes()).hexdigest() for path in paths]


def targets(node: object) -> Iterator[str]:
    """Every class and function that a config names."""
    if isinstance(node, dict):
        if "_target_" in node:
            yield str(node["_target_"])
        node = list(node.values())
    for child in node if isinstance(node, list) else ():
        yield from targets(child)


def _home(target: str) -> str:
    """The module that defines `target`. matr's packages only pass names on, so they are skipped."""
    module, _, name = target.rpartition(".")
    if module.partition(".")[0] == "matr":
        return _read(module).imports.get(name, module)
    return module


@dataclass(frozen=True)
class _Module:
    code: str  # a hash; empty for a library
    imports: dict[str, str]  # each imported name's module


@cache
def _read(module: str) -> _Module:
    path = Path(getattr(_find(module), "origin", None) or "")
    if path.suffix != ".py":
        return _Module("", {})
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError):  # importing it will say so
        return _Module("broken", {})

    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    imports: dict[str, str] = {}
    for node in _statements(tree):
        if isinstance(node, ast.Import):
            imports |= {f"import {alias.name}": alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            parent = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                source = f"{parent}.{alias.name}" if _find(f"{parent}.{alias.name}") else parent
                # The second key keeps a module whose name another import takes over.
                imports |= {alias.asname or alias.name: source, f"import {source}": source}
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node, False):
            del node.body[0]
    if module.partition(".")[0] != "matr":
        imports |= {f"import {name}": name for name in _imported_by_name(tree)}
    return _Module(hashlib.sha256(ast.dump(tree).encode()).hexdigest(), imports)


def _imported_by_name(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        match node:
            case ast.Call(func=function, args=[ast.Constant(value=str(name)), *_]):
                if ast.unparse(function).endswith(("import_module", "__import__")):
                    yield name


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """As ast.walk, without the expressions, which are most of a tree."""
    yield node
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, block, ()):
            yield from _statements(child)


@cache
def _find(module: str) -> ModuleSpec | None:
    """Where matr's or the user's module is; None for a library's. `find_spec` would import its package."""
    package = module.rpartition(".")[0]
    if package:
        folders = getattr(_find(package), "submodule_search_locations", None)
        return PathFinder.find_spec(module.rpartition(".")[2], list(folders)) if folders else None
    try:
        spec = None if module in sys.stdlib_module_names else find_spec(module)
    except (ImportError, ValueError):
        return None
    place = Path(spec.origin or next(iter(spec.submodule_search_locations or []), "")) if spec else Path()
    return None if module != "matr" and {"site-packages", "dist-packages"} & set(place.parts) else spec
