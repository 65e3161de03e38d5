"""`matr graph` and `matr points`: read, cluster, write, and say what happened."""

import csv
import sys
from argparse import Namespace
from pathlib import Path

from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score

import matr
from matr._auto.describe.column_uses import condensed, notes_not_in_table
from matr._auto.describe.words import about_explaining_column
from matr._auto.result import Clustering, at_level
from matr._auto.score_table import settings_in_words
from matr._utils.matrices import Array
from matr._utils.text import counted
from matr.cli import contents
from matr.cli.output import OutputFolder
from matr.cli.report.invocation import Invocation
from matr.io import read_graph, read_points
from matr.io._labels import read_truth
from matr.io.graphs.graph import Graph
from matr.io.tables.points import Points


def cluster(args: Namespace, argv: list[str]) -> None:
    export = getattr(args, "export", None)
    names = contents.file_names(has_memberships=args.method == "spacl", export=export)
    folder = OutputFolder(Path(args.out), names, source=Path(args.file))  # refuses now, not after the work
    data = _read(args)
    size, verbose = _size_in_words(data), sys.stderr.isatty()
    truth = read_truth(args.truth, data) if args.truth else None
    if verbose:
        print(f"Clustering {size}…", file=sys.stderr)
    result = _cluster(data, args, verbose)
    if args.level is not None:
        result = at_level(result, args.level)
    accuracy, about_truth = ({}, []) if truth is None else _accuracy(truth, result)
    ids, about_ids = contents.ids_for_files(result.ids_, args.exact_ids)

    if verbose:
        print("Describing the clusters…", file=sys.stderr)
    run = Invocation(
        argv=argv,
        file=Path(args.file),
        out=folder.path,
        seed=args.seed,
        data=data,
        read=size,
        result=result,
        ids=ids,
        warnings=[*result.warnings_, *folder.warnings, *about_truth, *about_ids],
        accuracy=accuracy,
        export=export,
    )
    written = folder.write(contents.files(run), contents.summary_json(run))

    print(_what_was_read(args.file, size, result), flush=True)
    for warning in run.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(f"Wrote {', '.join(written)} and summary.json to {args.out}.")
    for column in run.summary.explaining_columns:
        print(about_explaining_column(column, run.summary.noun))
    print(_answer(result, args.k is None, accuracy))


def _read(args: Namespace) -> Graph | Points:
    shared = {
        key: getattr(args, key) for key in ("encoding", "sep", "decimal", "header", "comments", "sheet")
    }
    shared["columns"] = _names(args.columns)
    if args.command == "graph":
        return read_graph(
            args.file,
            weighted=not args.unweighted,
            bipartite=args.bipartite,
            nodes=args.nodes,
            adjacency_list=args.adjacency_list,
            **shared,
        )
    return read_points(
        args.file,
        leave_out=args.truth,
        id=args.id,
        drop=_names(args.drop),
        transpose=args.transpose,
        types=_types(args.types),
        missing=None if args.missing is None else _names(args.missing) or [],
        **shared,
    )


def _names(text: str | None) -> list[str] | None:
    return [name.strip() for name in next(csv.reader([text]))] if text else None


def _types(text: str | None) -> dict[str, str]:
    pairs = [pair.rpartition("=") for pair in _names(text) or []]
    if not all(mark for _, mark, _ in pairs):
        raise ValueError(f"--types takes pairs such as zip=identifier,region=category, not {text!r}")
    return {name.strip(): kind.strip().lower() for name, _, kind in pairs}


def _what_was_read(file: str, size: str, result: Clustering) -> str:
    if result.columns_ is None:
        return f"Read {file}: {'; '.join([size, *result.notes_])}."
    rows = [list(result.columns_), *condensed(result.columns_)]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    table = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    notes = [f"{note[0].upper()}{note[1:]}." for note in notes_not_in_table(result.notes_)]
    return "\n".join([f"Read {file}: {size}.", *table, *notes])


def _size_in_words(data: Graph | Points) -> str:
    if isinstance(data, Graph):
        return f"{counted(len(data.ids), 'node')}, {counted(data.n_edges, 'edge')}"
    return f"{counted(len(data.ids), 'row')}, {counted(len(data.all_columns), 'column')}"


def _cluster(data: Graph | Points, args: Namespace, verbose: bool) -> Clustering:
    shared = {
        "method": args.method,
        "max_clusters": args.max_k,
        "min_cluster_size": args.min_size,
        "random_state": args.seed,
        "verbose": verbose,
    }
    if isinstance(data, Graph):
        return matr.cluster_graph(data, args.k, **shared)
    return matr.cluster_points(data, args.k, rescale=not args.no_rescale, metric=args.metric, **shared)


def _accuracy(truth: Array, result: Clustering) -> tuple[dict[str, float], list[str]]:
    """Return the scores against the true labels, and a warning if some items have none."""
    known, warnings = truth >= 0, []
    if not known.all():
        warnings.append(f"NMI and AMI leave out {counted((~known).sum(), 'id')} with no true label")
    pair = truth[known], result.labels_[known]
    scores = {
        "nmi": float(normalized_mutual_info_score(*pair)),
        "ami": float(adjusted_mutual_info_score(*pair)),
    }
    return scores, warnings


def _answer(result: Clustering, chosen: bool, accuracy: dict[str, float]) -> str:
    text = f"{'Found' if chosen else 'Made'} {counted(result.n_clusters_, 'cluster')}"
    if result.n_clusters_ > 1 and (settings := settings_in_words(result.best_params_)):
        text += f" with {settings}"
    if result.agreement_ is not None:
        text += f"; {result.agreement_:.0%} of resamples repeat that number"
    if result.runner_up_ is not None:
        text += f", and the runner-up is {result.runner_up_}"
    if others := [name.removeprefix("k") for name in result.levels_.columns[1:]]:
        text += f"; levels.csv also has {', '.join(others)} clusters"
    if accuracy:
        text += "; NMI {nmi:.3f} and AMI {ami:.3f} against the truth".format(**accuracy)
    return text + "."
