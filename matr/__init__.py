"""Choose clustering hyperparameters and the number of clusters by maximising a trace."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.3.0"
__all__ = ["MATR", "MATRCV", "Clustering", "cluster_graph", "cluster_points", "trace_score"]

# Type checkers read these, and so does the workflow, to learn what code a plain `import matr` can reach.
if TYPE_CHECKING:
    from matr import baselines, clusterers, datasets, io, plot, sdp  # noqa: F401
    from matr._auto.graph.api import cluster_graph
    from matr._auto.points.api import cluster_points
    from matr._auto.result import Clustering
    from matr.criterion import trace_score
    from matr.select import MATRCV
    from matr.tune import MATR

# Loaded on first use: scikit-learn takes a second to import, and `matr --help` does not need it.
_MODULES = {
    "MATR": "tune",
    "MATRCV": "select",
    "trace_score": "criterion",
    "Clustering": "_auto.result",
    "cluster_graph": "_auto.graph.api",
    "cluster_points": "_auto.points.api",
}
_SUBPACKAGES = ("baselines", "clusterers", "datasets", "io", "plot", "sdp")


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return getattr(import_module(f"matr.{_MODULES[name]}"), name)
    if name in _SUBPACKAGES:
        return import_module(f"matr.{name}")
    raise AttributeError(f"module 'matr' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_SUBPACKAGES, "__version__"]
