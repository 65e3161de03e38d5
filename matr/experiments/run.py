"""Computing one run: make the data, apply the method, score the outcome."""

from functools import partial
from typing import Any

import numpy as np
from hydra.utils import get_object, instantiate
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score

from matr._candidates import configure
from matr.datasets._dataset import Dataset
from matr.experiments.outcome import Outcome, call_with


def bound(config: dict[str, Any]) -> Any:
    """The config's ``_target_`` with its arguments filled in, not yet called."""
    arguments = {key: value for key, value in config.items() if key != "_target_"}
    return partial(get_object(config["_target_"]), **instantiate(arguments, _convert_="all"))


def make_data(config: dict[str, Any], seed: int) -> Dataset:
    return call_with(bound(config), random_state=seed)


def run_once(job: dict[str, Any], seed: int) -> list[dict[str, Any]]:
    data = make_data(job["data"], seed)
    # Its own stream: a method's random draws must not repeat those that made the data.
    method_seed = int(np.random.SeedSequence(seed).generate_state(1)[0] >> 1)
    n_clusters = data.n_clusters if job["n_clusters_known"] else None
    method = bound(job["method"])
    if isinstance(method.func, type):
        result = configure(method(), {}, n_clusters, method_seed).fit_predict(data.X)
    else:
        result = call_with(method, data.X, n_clusters=n_clusters, random_state=method_seed)

    if isinstance(result, Outcome):
        result = [result]
    elif not (isinstance(result, list) and all(isinstance(item, Outcome) for item in result)):
        result = [Outcome(np.asarray(getattr(result, "labels_", result)))]
    return [_row(outcome, data, job["keep_labels"]) for outcome in result]


def _row(outcome: Outcome, data: Dataset, keep_labels: bool) -> dict[str, Any]:
    labels, value = outcome.labels, outcome.value
    row = {
        "variant": outcome.variant,
        "chosen_value": value.item() if isinstance(value, np.generic) else value,
        "r": None if outcome.n_clusters is None else int(outcome.n_clusters),
        "true_r": data.n_clusters,
        "mean_degree": data.X.nnz / data.X.shape[0] if sparse.issparse(data.X) else None,
    }
    if labels is not None:
        if row["r"] is None:
            row["r"] = len(set(labels) - {-1})
        row["nmi"] = float(normalized_mutual_info_score(data.labels, labels))
        row["ami"] = float(adjusted_mutual_info_score(data.labels, labels))
        if keep_labels:
            row["labels"] = np.asarray(labels).tolist()
    return row
