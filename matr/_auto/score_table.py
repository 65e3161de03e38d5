"""The table of candidates and their scores, which becomes `results_` and scores.csv."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from matr._utils.matrices import Array
from matr._utils.pipelines import Params
from matr.select import MATRCV
from matr.tune import MATR

COLUMNS = ["stage", "candidate", "value", "n_clusters", "score", "status", "chosen"]


def in_plain_values(params: Params) -> Params:
    """Return a setting in plain Python values, with an estimator reduced to its class's name."""
    plain = {key: value.item() if isinstance(value, np.generic) else value for key, value in params.items()}
    if not isinstance(plain.get("estimator", ""), str):
        return {"estimator": type(plain.pop("estimator")).__name__} | plain
    return plain


def value_in_words(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float | np.floating) else str(value)


def in_words(params: Params) -> str:
    plain = in_plain_values(params).items()
    return ", ".join(
        value if key == "estimator" else f"{key}={value_in_words(value)}" for key, value in plain
    )


def settings_in_words(best_params: Params) -> str:
    return in_words({key: value for key, value in best_params.items() if key not in ("method", "n_clusters")})


def varied_parameters(search: MATR) -> list[str]:
    """Return the parameters that differ between a fitted MATR's candidates, most values first."""
    settings = search.results_.params
    names = dict.fromkeys(name for params in settings for name in params)
    n_values = {name: len({repr(params.get(name, ...)) for params in settings}) for name in names}
    return sorted((name for name in names if n_values[name] > 1), key=lambda name: -n_values[name])


def settings_table(search: MATR) -> pd.DataFrame:
    """Return the rows for the candidates of a fitted MATR, each named by the parameters that vary."""
    rows = search.results_
    names = varied_parameters(search) or list(rows.params[0])
    tuned = rows[[f"param_{name}" for name in names]]
    single = tuned.shape[1] == 1 and tuned.dtypes.iloc[0].kind in "iuf"
    value = tuned.iloc[:, 0] if single else np.nan
    candidate = [in_words({key: params[key] for key in params if key in names}) for params in rows.params]
    return rows.assign(stage="settings", candidate=candidate, value=value)[COLUMNS]


def n_clusters_table(scores: pd.Series, chosen: int) -> pd.DataFrame:
    """Return the rows for `scores`, which is indexed by the number of clusters."""
    counts = scores.index.to_numpy()
    names = [f"n_clusters={count}" for count in counts]
    return score_rows("n_clusters", names, counts, counts, scores.to_numpy(), counts == chosen)


def score_rows(
    stage: str, names: list[str], values: ArrayLike, n_clusters: ArrayLike, scores: Array, chosen: Array
) -> pd.DataFrame:
    return pd.DataFrame(
        dict(zip(COLUMNS, (stage, names, values, n_clusters, scores, "ok", chosen), strict=True))
    )


def selection_table(selector: MATRCV) -> pd.DataFrame:
    """Return the rows for the candidates of a fitted MATRCV, averaged over its splits."""
    rows = selector.results_
    mean_scores = rows[rows.status == "ok"].groupby("n_clusters").score.mean()
    return n_clusters_table(mean_scores, selector.n_clusters_)
