"""What the command's files hold. docs/reference/report.md lists them."""

import numpy as np
import pandas as pd

import matr
from matr._utils.matrices import Array
from matr._utils.text import as_text, counted
from matr.cli.report.invocation import Invocation
from matr.cli.report.page import render_report
from matr.io._export import graph_as_text
from matr.io.graphs.graph import Graph


def file_names(has_memberships: bool, export: str | None) -> list[str]:
    found = ["labels.csv", "levels.csv", "clusters.csv", "scores.csv", "report.html"]
    if has_memberships:
        found.append("memberships.csv")
    return [*found, f"network.{export}"] if export else found


def files(run: Invocation) -> dict[str, str]:
    """Return the text of each file but summary.json, by its name."""
    result, ids = run.result, run.ids
    levels = result.levels_.reset_index(drop=True)
    levels.insert(1, "confidence", result.confidence_.round(3))
    clusters = result.describe().map(lambda cell: as_text(cell) if isinstance(cell, str) else cell)
    texts = {
        "labels.csv": _csv(levels[["cluster"]].set_index(ids)),
        "levels.csv": _csv(levels.set_index(ids)),
        "clusters.csv": _csv(clusters),
        "scores.csv": _csv(result.results_.set_index("stage")),
        "report.html": render_report(run),
    }
    if result.memberships_ is not None:
        texts["memberships.csv"] = _csv(pd.DataFrame(result.memberships_, ids).add_prefix("cluster_"))
    if run.export and isinstance(run.data, Graph):
        added = {str(name): column.tolist() for name, column in levels.items()}
        texts[f"network.{run.export}"] = graph_as_text(run.data, added, run.export)
    return texts


def summary_json(run: Invocation) -> dict[str, object]:
    data, result = run.data, run.result
    shape: dict[str, object]
    if isinstance(data, Graph):
        shape = {"n_edges": data.n_edges}
    else:
        shape = {"columns": data.columns, "categories": list(data.categories)}
    return {
        "n": len(data.ids),
        **shape,
        "n_clusters": result.n_clusters_,
        "cluster_sizes": np.bincount(result.labels_[result.labels_ >= 0]).tolist(),
        "n_unclustered": int((result.labels_ < 0).sum()),
        "best_params": result.best_params_,
        "agreement": result.agreement_,
        "runner_up": result.runner_up_,
        **run.accuracy,
        "seed": run.seed,
        "version": matr.__version__,
        "command": run.command,
        "notes": result.notes_,
        "warnings": run.warnings,
    }


def ids_for_files(items: Array, exact: bool) -> tuple[pd.Index, list[str]]:
    """Return the ids as the files spell them, and a warning if any had to be escaped."""
    given, warnings = [str(name) for name in items], []
    ids = given if exact else list(map(as_text, given))
    if n_changed := sum(new != old for new, old in zip(ids, given, strict=True)):
        warnings.append(
            f"{counted(n_changed, 'id')} that a spreadsheet would run as a formula got a leading '; "
            "pass --exact-ids to keep ids as they are"
        )
    return pd.Index(ids, dtype=object, name="id"), warnings


def _csv(table: pd.DataFrame) -> str:
    return table.to_csv(float_format="%.10g", lineterminator="\n")
