"""Computing one run: generate the data, apply the method, and score its outcomes against the true labels."""

import inspect
import json
import time
from collections.abc import Callable

import numpy as np
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score, normalized_mutual_info_score

from matr._search.fitting import configure
from matr._utils.matrices import dense
from matr.datasets._dataset import Dataset
from matr.experiments.config.targets import bind_call, make_data, seed_global_generators, stated_n_clusters
from matr.experiments.jobs.packing import packed
from matr.experiments.jobs.records import OutcomeRecord
from matr.experiments.jobs.task import Task
from matr.experiments.outcome import Outcome, call_with, fitted_outcome


def run_once(task: Task, seed: int) -> list[OutcomeRecord]:
    """Return a record for each outcome (result) of the task's method on the data that `seed` generates."""
    data = make_data(task.data, seed)
    # The method gets a different seed, so that its random draws do not repeat those that generated the data.
    method_seed = int(np.random.SeedSequence(seed).generate_state(1)[0] >> 1)
    seed_global_generators(method_seed)
    known_n_clusters = data.n_clusters if task.n_clusters_known else None
    # A number of clusters in the method's own config takes precedence over the true one.
    n_clusters = next(iter(stated_n_clusters(task.method).values()), known_n_clusters)
    method = bind_call(task.method)
    start = time.perf_counter()
    if isinstance(method.func, type):
        result = fitted_outcome(configure(method(), {}, n_clusters, method_seed), data.X)
    else:
        oracle = {"ground_truth": data} if _requires(method, "ground_truth") else {}
        result = call_with(method, data.X, n_clusters=n_clusters, random_state=method_seed, **oracle)
    seconds = time.perf_counter() - start
    return [_row(outcome, data, task.keep_labels) | {"seconds": seconds} for outcome in _outcomes(result)]


def _requires(method: Callable[..., object], name: str) -> bool:
    """Whether `method` has an argument `name` without a default.

    The ground truth is passed only to a method that requires it, so that none receives it by accident.
    """
    parameter = inspect.signature(method).parameters.get(name)
    return parameter is not None and parameter.default is parameter.empty


def _outcomes(result: object) -> list[Outcome]:
    """Return a method's result as a list of outcomes, whichever of the allowed forms it has."""
    if isinstance(result, Outcome):
        return [result]
    if not (isinstance(result, list | tuple) and result and all(isinstance(o, Outcome) for o in result)):
        if isinstance(result, tuple) and any(map(np.ndim, result)):
            raise ValueError("the method returns a tuple; return the labels, or Outcome(labels, value)")
        labels = np.asarray(getattr(result, "labels_", result))
        return [Outcome(labels, memberships=getattr(result, "memberships_", None))]
    # The outcomes of one method are told apart by their `variant` names.
    variants = [outcome.variant for outcome in result]
    for variant in variants:
        if variants.count(variant) > 1:
            raise ValueError(f"several outcomes have the variant {variant!r}, but each needs a different one")
    return list(result)


def _row(outcome: Outcome, data: Dataset, keep_labels: bool) -> OutcomeRecord:
    """Check an outcome's labels, score them, and return the record to store."""
    row: OutcomeRecord = {
        "variant": str(outcome.variant),
        "chosen_value": json.loads(json.dumps(outcome.value, default=_json_value)),
        "r": None if outcome.n_clusters is None else int(outcome.n_clusters),
        "true_r": int(data.n_clusters),
        "mean_degree": data.X.nnz / data.X.shape[0] if sparse.issparse(data.X) else None,
    }
    if outcome.labels is not None:
        labels = np.asarray(outcome.labels)
        if labels.shape != np.shape(data.labels):
            raise ValueError(
                f"the method must give {len(data.labels)} labels, not an array of shape {labels.shape}"
            )
        if labels.dtype.kind == "f" and (labels != labels.round()).any():
            raise ValueError(
                "the method's labels must be whole numbers or names, but some are fractions or NaN"
            )
        if row["r"] is None:
            row["r"] = len(set(labels) - {-1})
        row["nmi"] = float(normalized_mutual_info_score(data.labels, labels))
        row["ami"] = float(adjusted_mutual_info_score(data.labels, labels))
        row["ari"] = float(adjusted_rand_score(data.labels, labels))
        if keep_labels:
            row["packed_labels"] = packed(labels)
    if outcome.memberships is not None:
        memberships = dense(outcome.memberships).astype(np.float32)
        if memberships.ndim != 2 or len(memberships) != len(data.labels):
            raise ValueError(
                f"the memberships need {len(data.labels)} rows, but have shape {memberships.shape}"
            )
        if keep_labels:
            row["packed_memberships"] = packed(memberships)
    return row


def _json_value(value: object) -> object:
    """Convert a value that JSON cannot store to a number, a list or a string."""
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)
