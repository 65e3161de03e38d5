"""Write a network as GraphML or GEXF. networkx's writers would need gigabytes for a million nodes."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from xml.sax.saxutils import escape

import numpy as np
from scipy import sparse

from matr._utils.matrices import Array
from matr._utils.text import printable
from matr.io.graphs.graph import Graph

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
# Inside an attribute's value, a quote would end it, and a parser would turn the others into spaces.
_ATTRIBUTE_ESCAPES = {'"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
Edge = tuple[str, str, float | None]  # two escaped ids, and a weight if the network has any


@dataclass
class Attribute:
    """A node attribute, with its XML type and its values as escaped text."""

    name: str
    xml_type: str  # boolean, int, long, double or string
    values: list[str | None]  # for each node


def graph_as_text(graph: Graph, added: Mapping[str, Sequence[object]], format: str) -> str:
    """Return the content of the file, with the `added` node attributes and the graph's own.

    If one of the graph's own attributes has the name of an added one, it gets the suffix "_original".
    """
    columns = dict(added)
    for name, values in graph.attributes.items():
        while name in columns or name == "id":  # igraph keeps the nodes' ids under that name
            name += "_original"
        columns[name] = values
    ids = unique_ids(graph.ids)
    labels = columns.get("label", [None] * len(ids))
    columns["label"] = [  # the name that Gephi displays, and not a cluster label
        str(node if label is None else label) for node, label in zip(graph.ids, labels, strict=True)
    ]
    attributes = [as_attribute(name, values) for name, values in columns.items()]
    upper, is_weighted = sparse.triu(graph.adjacency, 1, format="coo"), (graph.adjacency.data != 1).any()
    entries = zip(upper.row.tolist(), upper.col.tolist(), upper.data.tolist(), strict=True)
    edges = ((ids[a], ids[b], weight if is_weighted else None) for a, b, weight in entries)
    lines = (
        _gexf(ids, attributes, edges) if format == "gexf" else _graphml(ids, attributes, edges, is_weighted)
    )
    return "\n".join([DECLARATION, *lines, ""])


def escaped(value: object) -> str:
    return escape(printable(str(value)), _ATTRIBUTE_ESCAPES)


def unique_ids(ids: Array) -> list[str]:
    """Return the escaped ids, with a number appended to any duplicate so that its node stays separate."""
    names = list(map(escaped, ids))
    taken, seen = set(names), set()
    for i, name in enumerate(names):
        if name in seen:
            while names[i] in taken:
                names[i] += f" ({i + 1})"
            taken.add(names[i])
        seen.add(name)
    return names


def as_attribute(name: str, column: Iterable[object]) -> Attribute:
    """Return the column with the narrowest XML type that holds all of its values."""
    values = [None if isinstance(value, float) and math.isnan(value) else value for value in column]
    present = [value for value in values if value is not None]
    types = set(map(type, present))
    if types and types <= {bool, np.bool_}:
        return Attribute(escaped(name), "boolean", [None if v is None else str(v).lower() for v in values])
    xml_type = "string"
    if types and all(issubclass(found, Real) and found is not bool for found in types):
        largest = np.abs(np.array(present, dtype=float)).max()
        if not all(issubclass(found, Integral) for found in types):
            xml_type = "double" if np.isfinite(largest) else "string"
        elif largest < 2**63:
            xml_type = "int" if largest < 2**31 else "long"
    write = escaped if xml_type == "string" else str
    return Attribute(escaped(name), xml_type, [None if value is None else write(value) for value in values])


def _gexf(ids: list[str], attributes: list[Attribute], edges: Iterator[Edge]) -> Iterator[str]:
    """Yield the lines of a GEXF file in version 1.2, which is the most widely supported."""
    labels = next(attribute.values for attribute in attributes if attribute.name == "label")
    others = [attribute for attribute in attributes if attribute.name != "label"]
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">'
    yield '<graph mode="static" defaultedgetype="undirected">\n<attributes class="node">'
    for key, attribute in enumerate(others):
        xml_type = "integer" if attribute.xml_type == "int" else attribute.xml_type
        yield f'<attribute id="{key}" title="{attribute.name}" type="{xml_type}"/>'
    yield "</attributes>\n<nodes>"
    for node, label, *values in zip(ids, labels, *(other.values for other in others), strict=True):
        data = (f'<attvalue for="{key}" value="{v}"/>' for key, v in enumerate(values) if v is not None)
        yield f'<node id="{node}" label="{label}"><attvalues>{"".join(data)}</attvalues></node>'
    yield "</nodes>\n<edges>"
    for number, (a, b, weight) in enumerate(edges):
        ending = "" if weight is None else f' weight="{weight}"'
        yield f'<edge id="{number}" source="{a}" target="{b}"{ending}/>'
    yield "</edges>\n</graph>\n</gexf>"


def _graphml(
    ids: list[str], attributes: list[Attribute], edges: Iterator[Edge], is_weighted: bool
) -> Iterator[str]:
    """Yield the lines of a GraphML file."""
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for key, attribute in enumerate(attributes):
        yield f'<key id="d{key}" for="node" attr.name="{attribute.name}" attr.type="{attribute.xml_type}"/>'
    if is_weighted:
        yield '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>'
    yield '<graph edgedefault="undirected">'
    for node, *values in zip(ids, *(attribute.values for attribute in attributes), strict=True):
        data = (f'<data key="d{key}">{value}</data>' for key, value in enumerate(values) if value is not None)
        yield f'<node id="{node}">{"".join(data)}</node>'
    for a, b, weight in edges:
        ending = f'><data key="weight">{weight}</data></edge>' if is_weighted else "/>"
        yield f'<edge source="{a}" target="{b}"{ending}'
    yield "</graph>\n</graphml>"
