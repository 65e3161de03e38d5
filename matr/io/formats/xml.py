"""Read GraphML and Gephi's GEXF. Namespaces are ignored, as programs disagree on them.

networkx's readers skip defaults and nested graphs, and reject unknown types and some of the namespaces.
"""

import re
from collections.abc import Hashable, Sequence
from xml.etree.ElementTree import Element, fromstring

from matr.io._source import Source
from matr.io.graphs.attributed import Edge, Record, graph_from_records
from matr.io.graphs.graph import Graph, GraphOptions


def read_graphml(source: Source, options: GraphOptions) -> Graph:
    root = _parse(source)
    graph = source.first_of(root.findall("graph"))
    if next(graph.iter("hyperedge"), None) is not None:
        raise source.error("it has hyperedges, and matr needs edges between two nodes")
    keys = {key.get("id"): key for key in root.findall("key")}  # each <key> declares an attribute

    def entry(key: Element, text: str | None) -> tuple[str, object]:
        """Return an attribute's name, and its value converted to the declared type."""
        return key.get("attr.name") or key.get("id", ""), _typed(text, key.get("attr.type"))

    def records(tag: str) -> list[tuple[Element, Record]]:
        """Return each node or edge with its attributes, including those in nested graphs."""
        own = [key for key in keys.values() if key.get("for", "all") in (tag, "all")]
        defaults = dict(entry(key, key.findtext("default")) for key in own if key.find("default") is not None)
        found = []
        for element in graph.iter(tag):
            record = dict(defaults)
            for data in element.findall("data"):
                key = keys.get(data.get("key"))
                name, value = entry(Element("key", id=data.get("key", "")) if key is None else key, data.text)
                if len(data):  # yEd stores the label inside the node's graphics
                    name, value = "label", data.findtext(".//NodeLabel")
                if value is not None:
                    record[name] = value
            found.append((element, record))
        return found

    nodes: dict[Hashable, Record] = {
        _required(source, node, "id"): record for node, record in records("node")
    }
    edges = [
        (_required(source, edge, "source"), _required(source, edge, "target"), record)
        for edge, record in records("edge")
    ]
    has_directed_edge = any(edge.get("directed") in ("true", "1") for edge in graph.iter("edge"))
    is_directed = graph.get("edgedefault") == "directed" or has_directed_edge
    return _to_graph(source, nodes, edges, is_directed, options.weighted)


def read_gexf(source: Source, options: GraphOptions) -> Graph:
    graph = source.first_of(_parse(source).findall("graph"))
    node_attributes, edge_attributes = _Attributes(graph, "node"), _Attributes(graph, "edge")
    nodes: dict[Hashable, Record] = {
        _required(source, node, "id"): node_attributes.record(node) | {"label": node.get("label")}
        for node in graph.iter("node")  # nested ones too
    }
    edges, is_directed = [], False
    for edge in graph.iter("edge"):
        a, b = _required(source, edge, "source"), _required(source, edge, "target")
        record, direction = edge_attributes.record(edge), edge.get("type", graph.get("defaultedgetype"))
        if "weight" in edge.attrib:
            record["weight"] = _typed(edge.get("weight"), "double")
        edges += [(a, b, record), (b, a, record)] if edge.get("type") == "mutual" else [(a, b, record)]
        is_directed |= direction == "directed"
    if graph.get("mode") == "dynamic":
        source.notes.append("merged all the times of a dynamic network")
    return _to_graph(source, nodes, edges, is_directed, options.weighted)


class _Attributes:
    """The attributes that a file declares for its nodes or for its edges, with their defaults."""

    def __init__(self, graph: Element, tag: str) -> None:
        declarations = graph.findall(f"attributes[@class='{tag}']/attribute")
        self.declared = {item.get("id"): item for item in declarations}
        self.defaults = dict(
            self._entry(key, item.findtext("default"))
            for key, item in self.declared.items()
            if item.find("default") is not None
        )

    def record(self, element: Element) -> Record:
        """Return the attributes of one node or edge, by name."""
        record: Record = {}
        for item in element.findall("attvalues/attvalue"):
            name, value = self._entry(item.get("for", item.get("id")), item.get("value"))
            # A weight that changes with time has a value for each period, and those are summed.
            are_numbers = isinstance(value, float | int) and isinstance(record.get(name), float | int)
            record[name] = record[name] + value if name == "weight" and are_numbers else value
        return self.defaults | record

    def _entry(self, key: str | None, text: str | None) -> tuple[str, object]:
        """Return an attribute's name, and its value converted to the declared type."""
        if (item := self.declared.get(key)) is None:
            return key or "", _typed(text, "double" if key == "weight" else None)
        name = "weight" if key == "weight" else item.get("title", key or "")
        return name, _typed(text, item.get("type"))


def _parse(source: Source) -> Element:
    """Return the root element, with the namespace removed from every tag."""
    if "<!ENTITY" in source.text:
        raise source.error("XML entity declarations are refused, as they can expand without limit")
    with source.parsing():
        root = fromstring(re.sub(r"\A\s*<\?xml.*?\?>", "", source.text))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _required(source: Source, element: Element, name: str) -> str:
    """Return the value of an XML attribute, or raise an error if the element lacks it."""
    if (value := element.get(name)) is None:
        raise source.error(f"not a valid {source.format} file: a <{element.tag}> has no {name}")
    return value


def _typed(text: str | None, xml_type: str | None) -> bool | float | str | None:
    """Return the text as a value of the declared type, or unchanged if it is not of a known type."""
    if text is None or not text.strip():
        return None
    try:
        if xml_type in ("int", "integer", "long"):
            return int(text)
        if xml_type in ("float", "double"):
            return float(text)
    except ValueError:
        return text
    return text.strip().lower() in ("true", "1") if xml_type == "boolean" else text


def _to_graph(
    source: Source, nodes: dict[Hashable, Record], edges: Sequence[Edge], is_directed: bool, weighted: bool
) -> Graph:
    """Return the graph, after adding any nodes that occur in edges but were not declared."""
    if undeclared := dict.fromkeys(end for edge in edges for end in edge[:2] if end not in nodes):
        source.notes.append(f"added {len(undeclared):,} nodes that occur only in edges")
        nodes |= {end: {} for end in undeclared}
    return graph_from_records(nodes, edges, is_directed, weighted)
