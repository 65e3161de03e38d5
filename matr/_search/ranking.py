"""Finding MATR's best candidate, and the warnings about the table of all candidates."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TypedDict

import pandas as pd
from sklearn.exceptions import FitFailedWarning

from matr._search.fitting import Fit
from matr._utils.matrices import Array
from matr._utils.warnings import SearchWarning, check_end_of_grid

MIN_ORDERED_VALUES = 3  # with fewer, every value lies at an end of the grid

Scored = Iterator[tuple[Fit, float]]  # a fit that cannot be scored gets an error, and NaN


@dataclass(frozen=True)
class Choice:
    """What a search has chosen, as the warnings about it need it."""

    results: pd.DataFrame
    labels: Array
    worst_labels: Array | None  # of the eligible candidate with the lowest score
    tuned: list[str]  # the parameters whose best value should lie inside the grid

    @property
    def index(self) -> int:
        return int(self.results.chosen.argmax())


class Row(TypedDict):
    """One candidate in `results_`."""

    score: float
    n_clusters: int
    n_noise: int
    status: str


class Ranking:
    """Keeps only the best fit so far, so that the memory of the others can be freed."""

    def __init__(self, wanted: int | None, any_number: bool, noise_is_ok: bool) -> None:
        self.wanted, self.any_number, self.noise_is_ok = wanted, any_number, noise_is_ok
        self.rows: list[Row] = []
        self.worst_labels: Array | None = None
        self._lowest = math.inf
        self._best: tuple[int, Fit] | None = None
        self._error: Exception | None = None

    def add(self, scored: Scored) -> None:
        for fit, score in scored:
            self.rows.append(row := self._assess(fit, score))
            self._error = self._error or fit.error
            if not score > -math.inf:
                continue
            if self._best is None or self._beats(row, self.rows[self._best[0]]):
                self._best = len(self.rows) - 1, fit
            if score < self._lowest and row["status"] == "ok":
                self._lowest, self.worst_labels = score, fit.labels

    def best(self) -> tuple[int, Fit]:
        if self._best is None:
            raise self._error or ValueError("every candidate has the score -inf, so none is the best")
        return self._best

    def _assess(self, fit: Fit, score: float) -> Row:
        count, n_noise = fit.n_clusters, 0 if fit.labels is None else int((fit.labels < 0).sum())
        if fit.error is not None:
            status = f"failed: {fit.error}"
        elif self.wanted is not None and count != self.wanted:
            status = "too few clusters" if count < self.wanted else "too many clusters"
        else:
            status = "noise" if n_noise and not self.noise_is_ok else "ok"
        return {"score": score, "n_clusters": count, "n_noise": n_noise, "status": status}

    def _mismatch(self, row: Row) -> tuple[float, int, bool]:
        """Return a key that prefers the nearest number of clusters, then the smaller, then no noise."""
        count = row["n_clusters"]
        distance = 0 if self.wanted is None else abs(count - self.wanted) if count else math.inf
        return distance, count, row["n_noise"] > 0 and row["status"] != "ok"

    def _beats(self, row: Row, best: Row) -> bool:
        if not self.any_number and self._mismatch(row) != self._mismatch(best):
            return self._mismatch(row) < self._mismatch(best)
        # One partition under two numberings can differ in its last digits; that is a tie.
        return row["score"] > best["score"] + 1e-12 * abs(best["score"])


def check_statuses(results: pd.DataFrame, wanted: int | None) -> Iterator[Warning]:
    failed = results.status.str.startswith("failed")
    if failed.any():
        message = f"{failed.sum()} of {len(results)} candidates were left out; the first "
        yield FitFailedWarning(message + results.status[failed].iloc[0])
    chosen = results[results.chosen].iloc[0]
    if chosen.status != "ok":
        yield SearchWarning(
            f"no candidate split all the data into {wanted or chosen.n_clusters} clusters; the one chosen "
            f"has {chosen.n_clusters}, and {chosen.n_noise} noise points"
        )


def check_agreement(choice: Choice, any_number: bool) -> Iterator[Warning]:
    """Warn if the best agreement with other partitions is none, rests on few items, or ends the grid."""
    n_noise, n = (choice.labels < 0).sum(), len(choice.labels)
    if not choice.results.score.max() > 0:
        yield SearchWarning(
            "no candidate divides the data better than chance, so the first is kept; widen the grid"
        )
    elif any_number and n_noise > n / 2:
        yield SearchWarning(f"the best candidate calls {n_noise} of {n} items noise; widen the grid")
    else:
        yield from _check_ends(choice.results, choice.tuned, choice.index)


def _check_ends(results: pd.DataFrame, names: list[str], best: int) -> Iterator[Warning]:
    scores = results.score.where((results.status == "ok") | results.chosen)
    for name in names:
        given = [params.get(name) for params in results.params]
        values = pd.Series([value if isinstance(value, Real) else math.nan for value in given], dtype=float)
        if values.nunique() >= MIN_ORDERED_VALUES and _can_be_exceeded(given[best], values):
            yield from check_end_of_grid(name, values, scores, best)


def _can_be_exceeded(value: object, values: pd.Series) -> bool:
    """Tell whether a grid could go on past this value. A count, as of clusters, is of no use below 2."""
    if not isinstance(value, Real) or value in (0, math.inf):
        return False
    return not (isinstance(value, Integral) and value in (1, 2) and value == values.min())
