"""Read GML. networkx's reader parses 1e-05 as 1, and rejects NaN, repeated edges and non-ASCII text."""

import html
import re
from collections.abc import Hashable
from typing import Any

from matr.io._source import Source
from matr.io.graphs.attributed import Record, graph_from_records
from matr.io.graphs.graph import Graph, GraphOptions

# A quoted string, a bracket, a comment, a bare word, or a quote that is never closed.
_TOKEN = re.compile(r'"[^"]*"|[\[\]]|#.*|[^\s\[\]"]+|"')
_ENTITY = re.compile(r"&#?\w{1,10};")  # an HTML entity, such as &amp; or &#233;
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")
Pairs = list[tuple[str, Any]]


def read_graph(source: Source, options: GraphOptions) -> Graph:
    graphs = [value for key, value in _parse(source) if key.lower() == "graph" and isinstance(value, list)]
    content = source.first_of(graphs)
    nodes: dict[Hashable, Record] = {}
    for record in _records(content, "node"):
        if (node := record.pop("id", None)) is None or node in nodes:
            raise source.error(f"not a valid GML file: node {len(nodes) + 1} needs an id of its own")
        nodes[node] = record
    edges = [(record.get("source"), record.get("target"), record) for record in _records(content, "edge")]
    if unknown := [end for edge in edges for end in edge[:2] if end not in nodes]:
        raise source.error(
            f"not a valid GML file: an edge names the node {unknown[0]}, which is not declared"
        )
    graph = graph_from_records(nodes, edges, ("directed", 1) in content, options.weighted)
    graph.use_names_as_ids(graph.attributes.get("label") or graph.attributes.get("name"))
    return graph


def _records(graph: Pairs, tag: str) -> list[Record]:
    """Return the attributes of each node or edge, without nested lists, which hold drawing instructions."""
    items = [value for key, value in graph if key == tag and isinstance(value, list)]
    return [{key: value for key, value in item if not isinstance(value, list)} for item in items]


def _parse(source: Source) -> Pairs:
    """Return the file as a list of (key, value) pairs, in which a value may be such a list itself."""
    open_lists: list[Pairs] = [[]]
    key = None
    for found in _TOKEN.finditer(source.text):
        token = found[0]
        if token[0] == "#":
            continue
        if key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key is None and token[0] not in '[]"':
            key = token
        elif key is None or token in ("]", '"'):
            line = source.text.count("\n", 0, found.start()) + 1
            raise source.error(f"not a valid GML file: {token[:40]!r} is not expected here", line)
        else:
            value = [] if token == "[" else _value(token)
            open_lists[-1].append((key, value))
            if token == "[":
                open_lists.append(value)
            key = None
    if len(open_lists) > 1 or key is not None:
        raise source.error("not a valid GML file: it ends too early")
    return open_lists[0]


def _value(token: str) -> Any:
    if token[0] == '"':
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])
    try:
        return int(token) if _INTEGER.fullmatch(token) else float(token)
    except ValueError:
        return token
