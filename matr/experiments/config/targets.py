"""Instantiating a config's calls (each a ``_target_`` with its arguments), for the checks and the runs."""

import inspect
import random
import re
from functools import partial
from typing import Any

import numpy as np
from hydra.utils import get_object, instantiate

from matr.datasets._dataset import Dataset
from matr.experiments.calls import Call
from matr.experiments.config.errors import KeyPath
from matr.experiments.outcome import call_with


def bind_call(config: Call) -> partial[Any]:
    """Return the call's ``_target_`` with its arguments instantiated and bound, but not yet called."""
    arguments = {key: _escaped(value) for key, value in config.items() if key != "_target_"}
    return partial(get_object(config["_target_"]), **instantiate(arguments, _convert_="all"))


def _escaped(value: Any) -> Any:
    """Keep Hydra from resolving a ``${…}`` that the user escaped, and that has been resolved once already."""
    if isinstance(value, dict):
        return {key: _escaped(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_escaped, value))
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value


def seed_global_generators(seed: int) -> None:
    """Seed Python's and numpy's global generators, so that no run depends on the runs before it."""
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002


def make_data(config: Call, seed: int) -> Dataset:
    """Generate the data set of one run, and check that it is a valid `Dataset`."""
    seed_global_generators(seed)
    data = call_with(bind_call(config), random_state=seed)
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
    """A data function returned something other than a valid `Dataset`."""


def stated_n_clusters(config: object, key: KeyPath = ()) -> dict[KeyPath, Any]:
    """Return every number of clusters that is written in a method's config, by its path.

    The search enters the `estimator` or `selector` that the method wraps, and a pipeline's last step.
    """
    if not (isinstance(config, dict) and "_target_" in config):
        return {}
    target = get_object(config["_target_"])
    parameters = inspect.signature(target).parameters
    name = "n_components" if isinstance(target, type) and "n_clusters" not in parameters else "n_clusters"
    stated = {(*key, name): config[name]} if name in config else {}
    if config["_target_"].startswith("matr."):
        if "estimator" in config and config.get(name) is None:  # for a wrapper, None means "not stated"
            stated = {}
        for wrapped in ("selector", "estimator"):
            stated |= stated_n_clusters(config.get(wrapped), (*key, wrapped))
    elif config["_target_"] == "sklearn.pipeline.Pipeline" and config.get("steps"):
        stated |= stated_n_clusters(config["steps"][-1][-1], (*key, "steps", len(config["steps"]) - 1, 1))
    elif config["_target_"] == "sklearn.pipeline.make_pipeline" and config.get("_args_"):
        stated |= stated_n_clusters(config["_args_"][-1], (*key, "_args_", len(config["_args_"]) - 1))
    return stated
