"""Turning a ``_target_`` and its arguments into a call."""

import inspect
import random
from functools import partial
from typing import Any

import numpy as np
from hydra.utils import get_object, instantiate

from matr.datasets._dataset import Dataset
from matr.experiments.calls import Call
from matr.experiments.config.errors import Key
from matr.experiments.outcome import call_with


def bound(config: Call) -> partial[Any]:
    """The config's ``_target_`` with its arguments filled in, not yet called."""
    arguments = {key: value for key, value in config.items() if key != "_target_"}
    return partial(get_object(config["_target_"]), **instantiate(arguments, _convert_="all"))


def seed_global_generators(seed: int) -> None:
    """Code that draws from these must not depend on what its process ran before."""
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002


def make_data(config: Call, seed: int) -> Dataset:
    seed_global_generators(seed)
    data = call_with(bound(config), random_state=seed)
    if not all(hasattr(data, name) for name in ("X", "labels", "n_clusters")):
        raise NotADataset(
            f"{config['_target_']} returns {type(data).__name__}; "
            "it must return matr.datasets.Dataset(X, labels, n_clusters)"
        )
    if np.shape(data.labels) != np.shape(data.X)[:1] or not np.shape(data.X):
        shapes = f"X of shape {np.shape(data.X)} and labels of shape {np.shape(data.labels)}"
        raise NotADataset(f"{config['_target_']} returns {shapes}; a Dataset has one label for each row")
    if not isinstance(data.n_clusters, int | np.integer) or data.n_clusters < 1:
        raise NotADataset(f"{config['_target_']} returns n_clusters={data.n_clusters!r}, not a count")
    return data


class NotADataset(TypeError):
    pass


def stated_sizes(config: object, key: Key = ()) -> dict[Key, Any]:
    """Each number of clusters that a method states, for itself or for the estimator that it wraps."""
    if not (isinstance(config, dict) and "_target_" in config):
        return {}
    target = get_object(config["_target_"])
    taken = inspect.signature(target).parameters
    name = "n_components" if isinstance(target, type) and "n_clusters" not in taken else "n_clusters"
    sizes = {(*key, name): config[name]} if name in config else {}
    if config["_target_"].startswith("matr."):
        if "estimator" in config and config.get(name) is None:  # MATR's own default, which leaves it open
            sizes = {}
        for wrapped in ("selector", "estimator"):
            sizes |= stated_sizes(config.get(wrapped), (*key, wrapped))
    elif config["_target_"] == "sklearn.pipeline.Pipeline" and config.get("steps"):
        sizes |= stated_sizes(config["steps"][-1][-1], (*key, "steps", len(config["steps"]) - 1, 1))
    elif config["_target_"] == "sklearn.pipeline.make_pipeline" and config.get("_args_"):
        sizes |= stated_sizes(config["_args_"][-1], (*key, "_args_", len(config["_args_"]) - 1))
    return sizes
