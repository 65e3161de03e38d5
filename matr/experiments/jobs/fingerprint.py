"""Hashing the source code that a job depends on, so that an edit reruns only the jobs that it affects.

Imports are followed by parsing the files. Importing matr's modules instead would load scikit-learn, which
would slow down the start of every command. Installed libraries are not hashed.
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

# Every run depends on these modules, whatever its data and method.
RUN_MODULES = ("matr.experiments.jobs.run", "matr.experiments.jobs.seeds")
NETWORK_LOADER = "matr.datasets._real"  # loads the real networks in NETWORKS_FOLDER
# The graph converter uses matr.io only for graph objects, which only the user's own code can produce.
GRAPH_CONVERTER = "matr.clusterers._networks"
NETWORKS_FOLDER = Path(__file__).parents[2] / "datasets/networks"


def canonical_json(value: object) -> str:
    """Return JSON with sorted keys, so that equal values give equal text."""
    as_stored = json.loads(json.dumps(value))  # JSON has only text keys, which can always be sorted
    return json.dumps(as_stored, sort_keys=True)


def digest(value: object) -> str:
    """Return a short hash of any value that JSON can store."""
    return hashlib.sha256(canonical_json(value).encode()).hexdigest()[:12]


def import_targets(config: object, user_modules_only: bool = False) -> None:
    """Import the modules that `config` names, or only the user's modules. Errors are ignored.

    Call this before hashing, because a user's module can extend sys.path when it is imported.
    """
    for module in dict.fromkeys(target.rpartition(".")[0] for target in targets(config)):
        if not user_modules_only or (not _is_in_matr(module) and _find(module)):
            with suppress(Exception, SystemExit):  # the checks or the run itself will report the error
                import_module(module)


def run_source_hash(data: Call, method: Call) -> str:
    """Return a hash of the code that a run of `method` on `data` depends on."""
    return _run_code(frozenset(targets([data, method])), _network_name(data))[0]


def run_source_files(data: Call, method: Call) -> dict[str, str]:
    """Return a hash of each file that `run_source_hash` covers."""
    return _run_code(frozenset(targets([data, method])), _network_name(data))[1]


def _network_name(data: Call) -> str:
    return str(data.get("name")) if str(data.get("_target_")).endswith(".load_network") else ""


@cache
def _run_code(run_targets: frozenset[str], network: str) -> tuple[str, dict[str, str]]:
    """The code includes the shipped `network`, or all of them if the user's code could load any."""
    modules = frozenset([*RUN_MODULES, *map(_defining_module, run_targets)])
    of_user = _code_hashes(frozenset(module for module in modules if not _is_in_matr(module)))
    files = {_file_name(name): code for name, code in _code_hashes(modules, bool(of_user)).items()}
    for path in NETWORKS_FOLDER.glob("*.csv"):
        if NETWORK_LOADER in of_user or path.name.partition(".")[0] == network:
            files[path.name] = hashlib.sha256(path.read_bytes()).hexdigest()[:12]
    return digest(files), files


def _file_name(module: str) -> str:
    is_package = getattr(_find(module), "submodule_search_locations", None)
    return module.replace(".", "/") + ("/__init__.py" if is_package else ".py")


def target_source_hash(call: Call) -> str:
    """Return a hash of the code behind a measure, or behind the user's own table or figure."""
    return source_hash(map(_defining_module, targets(call)))


def forget_code() -> None:
    """Read the files again, in a process that outlives an edit."""
    for cached in _run_code, _code_hashes, _read, _find:
        cached.cache_clear()


def source_hash(modules: Iterable[str]) -> str:
    """Return one hash of `modules` and of everything that they import."""
    return digest(_code_hashes(frozenset(modules)))


@cache
def _code_hashes(modules: frozenset[str], has_user_code: bool = True) -> dict[str, str]:
    """Return a hash for each of `modules`, and for each module of matr or the user that they import.

    Comments and docstrings are not hashed. Without `has_user_code`, the graph converter's imports of matr.io
    are not followed.
    """
    seen: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        if (name := waiting.pop()) not in seen:
            module = _read(name)
            seen[name] = module.code
            # Importing a module runs its packages. matr's own only re-export, and would pull in everything.
            waiting += [name.rpartition(".")[0]] if "." in name and not _is_in_matr(name) else []
            skips_io = name == GRAPH_CONVERTER and not has_user_code
            waiting += [m for m in module.imports.values() if not (skips_io and m.startswith("matr.io"))]
    return {name: code for name, code in seen.items() if code}


def targets(node: object) -> Iterator[str]:
    """Yield the dotted path of every ``_target_`` in a config, at any depth."""
    if isinstance(node, dict):
        if "_target_" in node:
            yield str(node["_target_"])
        node = list(node.values())
    for child in node if isinstance(node, list) else ():
        yield from targets(child)


def _defining_module(target: str) -> str:
    """Return the module that defines `target`, looking through the re-exports of matr's packages."""
    module, _, name = target.rpartition(".")
    if _is_in_matr(module):
        return _read(module).imports.get(name, module)
    return module


def _is_in_matr(module: str) -> bool:
    return module.partition(".")[0] == "matr"


@dataclass(frozen=True)
class _Module:
    code: str  # a hash; empty for a library
    imports: dict[str, str]  # the module that each imported name comes from


@cache
def _read(module: str) -> _Module:
    """Parse a module, and return the hash of its code and the modules that it imports."""
    path = Path(getattr(_find(module), "origin", None) or "")
    if path.suffix != ".py":
        return _Module("", {})
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError):  # importing the module will report the error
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
                # The second key keeps the module listed even if a later import rebinds the same name.
                imports |= {alias.asname or alias.name: source, f"import {source}": source}
        elif isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node, False):
            del node.body[0]
    if not _is_in_matr(module):
        imports |= {f"import {name}": name for name in _imported_by_name(tree)}
    return _Module(hashlib.sha256(ast.dump(tree).encode()).hexdigest()[:12], imports)


def _imported_by_name(tree: ast.AST) -> Iterator[str]:
    """Yield the modules imported with a literal name, as in ``import_module("name")``."""
    for node in ast.walk(tree):
        match node:
            case ast.Call(func=function, args=[ast.Constant(value=str(name)), *_]):
                if ast.unparse(function).endswith(("import_module", "__import__")):
                    yield name


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Yield the statements of a syntax tree. This is faster than ast.walk, which also visits expressions."""
    yield node
    for block in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, block, ()):
            yield from _statements(child)


@cache
def _find(module: str) -> ModuleSpec | None:
    """Return the location of a module of matr or of the user, or None for an installed library.

    `find_spec` is used only for top-level names, because it imports the parent of a submodule.
    """
    package = module.rpartition(".")[0]
    if package:
        folders = getattr(_find(package), "submodule_search_locations", None)
        return PathFinder.find_spec(module.rpartition(".")[2], list(folders)) if folders else None
    try:
        spec = None if module in sys.stdlib_module_names else find_spec(module)
    except (ImportError, ValueError):
        return None
    location = Path(spec.origin or next(iter(spec.submodule_search_locations or []), "")) if spec else Path()
    return None if module != "matr" and {"site-packages", "dist-packages"} & set(location.parts) else spec
