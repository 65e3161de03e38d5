"""Reading the pickles of a `Clustering` that earlier versions wrote.

A pickle names each class by its module, and holds its attributes by name. This module maps the classes that
have moved, and converts the attributes of matr 0.1.0, whose pickles have no format version. Nothing else in
the package needs to know the old names.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from matr._auto.prepare.imputation import Imputer
from matr._auto.prepare.mixed_columns import Columns
from matr._auto.prepare.number_scaler import NumberScaler
from matr._utils.matrices import Array
from matr._utils.pickles import State

# By old module (relative to matr._auto) and old name, the new path (relative to matr).
MOVED = {
    "classes_default": {"Classes": "_ensemble.categories.ClassAssigner"},
    "describe.alone": {"LoneColumn": "_auto.describe.single_column.ExplainingColumn"},
    "describe.portrait": {"Portrait": "_auto.describe.summary.Summary"},
    "describe.pictures": {
        "Cloud": "_auto.describe.layouts.RowLayout",
        "ClusterGraph": "_auto.describe.layouts.ClusterLayout",
        "Nodes": "_auto.describe.layouts.NodeLayout",
        "Picture": "_auto.describe.layouts.Picture",
    },
    "latent_classes": {"LatentClasses": "_ensemble.latent_classes.LatentClasses"},
    "points.categorical": {"ClassAssigner": "_ensemble.categories.ClassAssigner"},
    "points.latent_classes": {"LatentClasses": "_ensemble.latent_classes.LatentClasses"},
    "predictor": {
        "NearestRow": "_auto.points.predictor.NearestRow",
        "Predictor": "_auto.points.predictor.Predictor",
    },
    "prepare.columns": {"Columns": "_auto.prepare.mixed_columns.Columns"},
    "prepare.directions": {"Directions": "_auto.prepare.cosine_or_sparse.CosineOrSparse"},
    "prepare.sample": {"Projection": "_ensemble.sample.Projection"},
    "table": {"Space": "_ensemble.sample.Projection"},
}


class _OldModule(ModuleType):
    """Finds a class of a module that no longer exists, when `pickle` asks for it."""

    def __getattr__(self, name: str) -> type:
        moved = MOVED[self.__name__.removeprefix("matr._auto.")]
        if name not in moved:
            raise AttributeError(name)
        module, _, new_name = moved[name].rpartition(".")
        return getattr(import_module(f"matr.{module}"), new_name)


def register_old_modules() -> None:
    for name in MOVED:
        sys.modules[f"matr._auto.{name}"] = _OldModule(f"matr._auto.{name}")


def upgrade_clustering(state: State) -> tuple[State, State | None]:
    """Return the public attributes of an old `Clustering`, and its internals if it has any."""
    public = {name: value for name, value in state.items() if not name.startswith("_")} | {"columns_": None}
    summary, predictor = state["_portrait"], state["_predictor"]
    if summary is None:
        return public, None
    summary.origin = state["_origin"]
    _rename(summary, lone_columns="explaining_columns", _sketch="_layout")
    _rename(vars(summary)["_layout"], places="positions", links="edges", what="sample_text")
    if predictor is not None:
        _upgrade_predictor(predictor)
    return public, {
        "summary": summary,
        "predictor": predictor,
        "level_confidence": state["_level_confidence"],
        "input_warnings": state["_input_warnings"],
    }


def _upgrade_predictor(predictor: Any) -> None:
    predictor.numeric_columns, predictor.declared_missing, predictor.missing_codes = predictor.columns, (), {}
    _rename(predictor.assign, n_levels="n_values", space="projection")
    preparation = predictor.preparation
    _rename(preparation, places="indices", levels="category_values")
    if isinstance(preparation, Columns) and "medians" in vars(preparation):
        old, scaler = vars(preparation), NumberScaler.__new__(NumberScaler)
        scaler.shifts, scaler.lows, scaler.spans = old.pop("shifts"), old.pop("lows"), old.pop("spans")
        scaler.locations = []
        scaler.imputer = _MedianImputer(scaler.scaled(old.pop("medians")[None])[0])
        preparation.scaler = scaler
        preparation.median_n_values = len(preparation.indices) + len(preparation.categories)


class _MedianImputer(Imputer):
    """Fills a missing value with its column's median, as the stored clustering did."""

    def __init__(self, medians: Array) -> None:
        self.medians = medians

    def fill(self, rows: Array) -> Array:
        return np.where(np.isnan(rows), self.medians, rows)

    def are_determined(self, rows: Array) -> Array:
        return np.zeros(len(rows), bool)


def _rename(instance: object, **new_names: str) -> None:
    attributes = vars(instance)
    for old_name in new_names.keys() & attributes.keys():
        attributes[new_names[old_name]] = attributes.pop(old_name)
