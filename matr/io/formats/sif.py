"""Cytoscape's simple interaction format: a node, a relation and its targets on each line."""

import numpy as np

from matr.io._source import MAX_NODES, Source
from matr.io.graphs.graph import Graph, GraphOptions, graph_from_edges
from matr.io.graphs.signs import as_signs


def read_graph(source: Source, options: GraphOptions) -> Graph:
    sep = "\t" if "\t" in source.text else None  # with tabs, names may hold spaces
    number: dict[str, int] = {}
    ends, relations = [], []
    for text in source.text.split("\n"):
        fields = [field.strip() for field in text.split(sep) if field.strip()]
        # Some programs write a pair without its relation.
        names = fields if len(fields) <= 2 else [fields[0], *fields[2:]]
        nodes = [number.setdefault(name, len(number)) for name in names]
        ends += [(nodes[0], target) for target in nodes[1:]]
        relations += [fields[1] if len(fields) > 2 else "" for _ in nodes[1:]]
        source.limit(len(number), MAX_NODES, "nodes")
    first, second = np.array(ends, dtype=int).reshape(-1, 2).T
    return graph_from_edges(
        np.array(list(number), dtype=object), first, second, as_signs("relation", relations)
    )
