"""Read the sparse format of SVMlight and LIBSVM, through scikit-learn."""

import io
import re

import numpy as np

from matr.io._source import MAX_NODES, Source
from matr.io.tables.assemble import points_from_matrix
from matr.io.tables.columns import ColumnOptions
from matr.io.tables.points import Points


def read_points(source: Source, options: ColumnOptions) -> Points:
    from sklearn.datasets import load_svmlight_file  # slow to import

    text, n_costs = re.subn(r"[ \t]cost:\S+", "", source.text)
    source.warnings += ["the rows' costs were ignored: each row counts once"] if n_costs else []
    with source.parsing():
        X, sets = load_svmlight_file(io.BytesIO(text.encode()), zero_based=True, multilabel=True)
    source.check_limit(X.shape[1], MAX_NODES, "columns")
    start = int(X.indices.min(initial=1) > 0)  # programs differ on where they start counting
    points = points_from_matrix(X[:, start:], options, start=start)
    if not options.transpose:
        is_single = all(len(labels) == 1 for labels in sets)
        joined = [",".join(f"{label:g}" for label in labels) for labels in sets]
        points.attributes["label"] = np.ravel(sets) if is_single else np.array(joined, object)
    points.notes.append("left out the label that starts each line")
    return points
