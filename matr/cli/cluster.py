"""`matr graph` and `matr points`: read, cluster, write, and say what happened."""

import csv
import shlex
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score

import matr
from matr._auto.result import Clustering, in_words
from matr._matrices import Array
from matr.cli.output import OutputFolder, escape_formulas
from matr.cli.report import render_report
from matr.io import read_graph, read_points
from matr.io._graph import Graph
from matr.io._labels import read_truth
from matr.io._names import counted
from matr.io._points import Points


def cluster(args: Namespace, argv: list[str]) -> None:
    folder = OutputFolder(Path(args.out), soft=args.method == "spacl")  # refuses now, not after the work
    columns = _names(args.columns)
    reading = {key: getattr(args, key) for key in ("encoding", "sep", "decimal", "header")}
    options = {"method": args.method, "max_clusters": args.max_k, "random_state": args.seed}
    options["verbose"] = sys.stderr.isatty()

    data: Graph | Points
    sizes: dict[str, Any]
    if args.command == "graph":
        data = read_graph(
            args.file, columns=columns, weighted=not args.unweighted, bipartite=args.bipartite, **reading
        )
        sizes = {"n": len(data.ids), "n_edges": data.n_edges}
        read = f"{counted(len(data.ids), 'node')}, {counted(data.n_edges, 'edge')}"
    else:
        reading |= {"id": args.id, "drop": _names(args.drop), "transpose": args.transpose}
        data = read_points(args.file, columns=columns, leave_out=args.truth, **reading)
        sizes = {"n": len(data.ids), "columns": data.columns, "categories": list(data.categories)}
        read = f"{counted(len(data.ids), 'row')}, {counted(len(data.columns), 'numeric column')}"
        if data.categories:
            read += f" and {len(data.categories):,} of categories"
        options |= {"rescale": not args.no_rescale, "metric": args.metric}
    truth = read_truth(args.truth, data) if args.truth else None
    if options["verbose"]:
        print(f"Clustering {read}…", file=sys.stderr)
    result = (matr.cluster_graph if args.command == "graph" else matr.cluster_points)(data, args.k, **options)

    ids = [str(name) for name in result.ids_]
    if not args.exact_ids:
        ids, escaped = escape_formulas(ids)
        if escaped:
            result.warnings_.append(
                f"{counted(escaped, 'id')} that a spreadsheet would run as a formula got a leading '; "
                "pass --exact-ids to keep ids as they are"
            )
    accuracy = {} if truth is None else _accuracy(truth, result)
    summary = {
        **sizes,
        "n_clusters": result.n_clusters_,
        "cluster_sizes": np.bincount(result.labels_[result.labels_ >= 0]).tolist(),
        "n_unclustered": int((result.labels_ < 0).sum()),
        "best_params": result.best_params_,
        "agreement": result.agreement_,
        "runner_up": result.runner_up_,
        **accuracy,
        "seed": args.seed,
        "version": matr.__version__,
        "command": shlex.join(["matr", *argv]),
        "notes": result.notes_,
        "warnings": result.warnings_,
    }
    description, answer = "; ".join([read, *result.notes_]), _answer(result, args.k is None, accuracy)
    files = {
        "labels.csv": _csv(pd.DataFrame({"id": ids, "cluster": result.labels_})),
        "levels.csv": _csv(_levels(ids, result)),
        "scores.csv": _csv(result.results_),
        "report.html": render_report(Path(args.file).name, description, answer, summary, data, result),
    }
    if result.memberships_ is not None:
        shares = pd.DataFrame(result.memberships_, pd.Index(ids, name="id")).add_prefix("cluster_")
        files["memberships.csv"] = _csv(shares.reset_index())
    folder.write(files, summary)

    print(f"Read {args.file}: {description}.", flush=True)
    for warning in result.warnings_:
        print(f"warning: {warning}", file=sys.stderr)
    print(f"Wrote {', '.join(files)} and summary.json to {args.out}.")
    print(answer)


def _names(text: str | None) -> list[str] | None:
    return [name.strip() for name in next(csv.reader([text]))] if text else None


def _levels(ids: list[str], result: Clustering) -> pd.DataFrame:
    table = result.levels_.reset_index(drop=True)
    table.insert(0, "id", ids)
    table.insert(2, "confidence", result.confidence_.round(3))
    return table


def _accuracy(truth: Array, result: Clustering) -> dict[str, float]:
    known = truth >= 0
    if not known.all():
        result.warnings_.append(f"NMI and AMI leave out {counted((~known).sum(), 'id')} with no true label")
    pair = truth[known], result.labels_[known]
    return {
        "nmi": float(normalized_mutual_info_score(*pair)),
        "ami": float(adjusted_mutual_info_score(*pair)),
    }


def _answer(result: Clustering, chosen: bool, accuracy: dict[str, float]) -> str:
    settings = {
        key: value for key, value in result.best_params_.items() if key not in ("method", "n_clusters")
    }
    text = f"{'Found' if chosen else 'Made'} {counted(result.n_clusters_, 'cluster')}"
    if settings and result.n_clusters_ > 1:
        text += f" with {in_words(settings)}"
    if result.agreement_ is not None:
        text += f"; {result.agreement_:.0%} of resamples repeat that number"
    if result.runner_up_ is not None:
        text += f", and the runner-up is {result.runner_up_}"
    if others := [name.removeprefix("k") for name in result.levels_.columns[1:]]:
        text += f"; levels.csv also has {', '.join(others)} clusters"
    if accuracy:
        text += "; NMI {nmi:.3f} and AMI {ami:.3f} against the truth".format(**accuracy)
    return text + "."


def _csv(table: Any) -> str:
    return table.to_csv(index=False, float_format="%.10g", lineterminator="\n")
