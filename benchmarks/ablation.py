"""What each rule of the default methods is worth: every case is run again with the rule switched off.

python benchmarks/ablation.py FOLDER                   on the benchmark folder, and on generated data
python benchmarks/ablation.py --tests FILE [FILE ...]  the tests in these pytest files that need each rule

Generated data gives the recovery of the paper's numbers of clusters, and of 1 where there are none.
FOLDER is laid out as for the benchmark preset, and may have a part `categories`. A case is run again only for
the rules whose function gave another result in it when switched off.
"""

import argparse
import inspect
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, NamedTuple
from unittest import mock

import joblib
import numpy as np
import pandas as pd
import pytest
from _pytest.runner import runtestprotocol
from sklearn.metrics import adjusted_mutual_info_score
from tqdm import tqdm

from matr import cluster_graph, cluster_points
from matr.experiments.config.load import LoadedConfig
from matr.experiments.config.targets import make_data
from matr.experiments.jobs.seeds import run_seed
from matr.io import read_graph, read_points

CONFIGS = Path(__file__).parents[1] / "configs"
NETWORK_PARTS = ("networks", "large-networks", "lfr")
Case = tuple[str, Callable[[], float]]  # a suite, and a function that scores one data set of it


class Rule(NamedTuple):
    """`off` replaces the function. If it is a dictionary, it replaces constants of the function's module."""

    function: str
    off: Callable[..., Any] | dict[str, Any]
    is_pure: bool = True  # False if the function changes its arguments or draws from their generator

    def switched_off(self) -> Callable[..., Any]:
        function = resolve_name(f"matr.{self.function}")
        if not isinstance(constants := self.off, dict):
            return constants

        def with_constants(*args: Any, **kwargs: Any) -> Any:
            with mock.patch.multiple(inspect.getmodule(function), **constants):
                return function(*args, **kwargs)

        return with_constants


def gives(value: object) -> Callable[..., object]:
    return lambda *args, **kwargs: value


def by_modularity(communities: list[Any], edges: Any) -> list[Any]:
    best = max(communities, key=lambda candidate: edges.modularity(candidate.labels))
    return [type(each)(each.labels, each.params, float(each is best)) for each in communities]


SWEEP, GRAPH = "_ensemble.resolution_sweep", "_auto.graph"
NUMERIC, TENDENCY = "_ensemble.numeric_candidates.NumericCandidates", "_ensemble.tendency"
PREPARE, COSINE = "_auto.prepare", "_auto.prepare.cosine_or_sparse.reason_for_cosine"
STEPS = f"{SWEEP}.ResolutionSweep._sweep"
RULES = {
    "quality discount": Rule(f"{SWEEP}.ResolutionSweep._weighted", {"QUALITY_EXPONENT": 0}),
    "sweep across a plateau": Rule(STEPS, {"NEAR_THE_BEST": 1 - 1e-9}, is_pure=False),
    "start at resolution 1/2": Rule(STEPS, {"FIRST_STEP": 0}, is_pure=False),
    "merging of small clusters": Rule(f"{SWEEP}.merge_small_clusters", lambda edges, labels: labels),
    "rewiring test": Rule(f"{GRAPH}.default._is_modular", gives(False)),
    "count below the noise": Rule(f"{GRAPH}.default._n_clusters_of_noise", gives(None)),
    "roles": Rule(f"{GRAPH}.roles.find", gives([])),
    "share of roles": Rule(f"{GRAPH}.roles._disassortative_share", gives(1)),
    "vote of three": Rule(f"{GRAPH}.fixed_k._vote", by_modularity),
    "background weight": Rule(
        "_ensemble.edge_weights._take_logarithms", {"BACKGROUND_QUANTILE": 0}, is_pure=False
    ),
    "cut ratios": Rule(f"{NUMERIC}._with_weights", {"CUT_BETWEEN_CLUSTERS": 0.03}),
    "mixtures": Rule(f"{NUMERIC}._mixtures", gives([])),
    "outliers in mixtures": Rule(f"{NUMERIC}._mixtures", {"OUTLIER_DEGREE": 0}),
    "histograms of one column": Rule(f"{NUMERIC}._histograms", lambda self: self._leiden_runs()),
    "dips along an axis": Rule(f"{TENDENCY}._is_multimodal", {"SIGNIFICANT_DIP": np.inf}),
    "modes along an axis": Rule(f"{TENDENCY}._is_multimodal", gives(False)),
    "modularity against null samples": Rule(f"{TENDENCY}._is_more_modular_than_null", gives(False)),
    "finer graph": Rule(f"{TENDENCY}._is_more_modular_than_null", {"FINE_MIN_Z_SCORE": np.inf}),
    "logarithms": Rule(f"{PREPARE}.scales._need_logarithms", gives(False)),
    "jitter": Rule(f"{PREPARE}.number_scaler.NumberScaler.jitter", lambda self, rows, rng: rows),
    "totals follow the jitter": Rule(f"{PREPARE}.number_scaler.proportional_columns", gives([])),
    "unrelated categories": Rule(f"{PREPARE}.relevance.categories_to_leave_out", gives({})),
    "informative missing values": Rule(f"{PREPARE}.relevance.informative_missing", gives([])),
    "cosine for mostly zeros": Rule(COSINE, {"MOSTLY_ZEROS": 2}),
    "cosine for uneven counts": Rule(COSINE, {"UNEVEN_ROW_TOTALS": np.inf}),
    "cosine for embeddings": Rule(COSINE, {"UNEVEN_NORMS": np.inf}),
    "cosine only if close": Rule(COSINE, {"MIN_CLOSENESS_RATIO": -np.inf}),
    "no cosine with dominant columns": Rule(COSINE, {"DOMINANT_SHARE": 2}),
}


@contextmanager
def without(name: str) -> Iterator[None]:
    with mock.patch(f"matr.{RULES[name].function}", RULES[name].switched_off()):
        yield


@contextmanager
def rules_that_matter(names: list[str]) -> Iterator[set[str]]:
    """Call each rule's function both ways, and collect the rules for which the results differ."""
    found: set[str] = set()
    comparing: list[str] = []

    def spy(name: str, on: Callable[..., Any], off: Callable[..., Any]) -> Callable[..., Any]:
        def both_ways(*args: Any, **kwargs: Any) -> Any:
            if not RULES[name].is_pure:
                found.add(name)
            if name in found or comparing:
                return on(*args, **kwargs)
            comparing.append(name)
            try:
                other = joblib.hash(off(*args, **kwargs))
            finally:
                comparing.clear()
            result = on(*args, **kwargs)
            if joblib.hash(result) != other:
                found.add(name)
            return result

        return both_ways

    with ExitStack() as stack:
        for name, off in [(name, RULES[name].switched_off()) for name in names]:
            path = f"matr.{RULES[name].function}"
            stack.enter_context(mock.patch(path, spy(name, resolve_name(path), off)))
        yield found


def accuracy(folder: Path, is_known: bool) -> float:
    truth = pd.read_csv(folder / "truth.csv", dtype={"id": str}).set_index("id").label
    is_network = folder.parent.name in NETWORK_PARTS
    read, cluster = (read_graph, cluster_graph) if is_network else (read_points, cluster_points)
    result = cluster(read(folder / "data.csv"), truth.nunique() if is_known else None)
    return adjusted_mutual_info_score(truth, result.to_series().rename(str)[truth.index])


def recovery(call: dict[str, Any], seed: int) -> float:
    data = make_data(call, seed)
    cluster = cluster_graph if data.X.shape[0] == data.X.shape[1] else cluster_points
    return float(cluster(data.X).n_clusters_ == data.n_clusters)


def cases(folder: Path, n_runs: int) -> Iterator[Case]:
    for path in sorted(folder.glob("*/*/data.csv")):
        yield path.parts[-3], partial(accuracy, path.parent, False)
        yield f"{path.parts[-3]}, k known", partial(accuracy, path.parent, True)
    for suite in "recovery", "null":
        names = [path.stem for path in CONFIGS.glob(f"experiment/benchmark/bench_{suite}_*.yaml")]
        loaded = LoadedConfig([CONFIGS], "benchmark", names=names)
        for data in (setting.data for study in loaded.studies for setting in study.settings):
            for run in range(n_runs):
                yield suite, partial(recovery, data, run_seed(loaded.config.seed, data, run))


def changes(case: Case, names: list[str]) -> dict[str, Any]:
    """Return the case's score with all rules, and its change without each."""
    suite, score = case
    with warnings.catch_warnings(action="ignore"):
        with rules_that_matter(names) as found:
            baseline = score()
        row = {"suite": suite, "with all rules": baseline} | dict.fromkeys(names, 0.0)
        for name in found:
            with without(name):
                row[name] = score() - baseline
    return row


class Tests:
    """A pytest plugin that runs each test again without each rule that matters in it."""

    def __init__(self, names: list[str]) -> None:
        self.needed_by: dict[str, list[str]] = {name: [] for name in names}

    def pytest_runtest_protocol(self, item: pytest.Item) -> bool:
        def passes() -> bool:
            return all(report.passed for report in runtestprotocol(item, log=False))

        with rules_that_matter(list(self.needed_by)) as found:
            does_pass = passes()
        for name in found if does_pass else []:
            with without(name):
                self.needed_by[name] += [] if passes() else [item.name]
        return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--tests", nargs="+", default=[])
    parser.add_argument("--rules", nargs="+", choices=RULES, default=list(RULES), metavar="RULE")
    parser.add_argument("--runs", type=int, default=5, help="of each generated setting")
    args = parser.parse_args()
    if args.tests:
        pytest.main(["-q", "-W", "ignore", *args.tests], plugins=[tests := Tests(args.rules)])
        for name, needed_by in tests.needed_by.items():
            print(f"{name}: {', '.join(needed_by) or 'none'}")
    if args.folder:
        work = [joblib.delayed(changes)(case, args.rules) for case in cases(args.folder, args.runs)]
        rows = tqdm(joblib.Parallel(-1, return_as="generator")(work), total=len(work))
        print(pd.DataFrame(rows).groupby("suite").mean().T.round(3).replace(0, "").to_string())


if __name__ == "__main__":
    main()
