"""Read GraphML. networkx's reader skips defaults and nested graphs, and rejects unknown types."""

from collections.abc import Hashable
from xml.etree.ElementTree import Element

from matr.io._source import Source
from matr.io.formats import xml
from matr.io.graphs.attributed import Record
from matr.io.graphs.graph import Graph, GraphOptions


def read_graph(source: Source, options: GraphOptions) -> Graph:
    root = xml.parse(source)
    graph = source.first_of(root.findall("graph"))
    if next(graph.iter("hyperedge"), None) is not None:
        raise source.error("it has hyperedges, and matr needs edges between two nodes")
    keys = {key.get("id"): key for key in root.findall("key")}  # each <key> declares an attribute

    def entry(key: Element, text: str | None) -> tuple[str, object]:
        """Return an attribute's name, and its value converted to the declared type."""
        return key.get("attr.name") or key.get("id", ""), xml.typed(text, key.get("attr.type"))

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
        xml.required(source, node, "id"): record for node, record in records("node")
    }
    edges = [
        (xml.required(source, edge, "source"), xml.required(source, edge, "target"), record)
        for edge, record in records("edge")
    ]
    has_directed_edge = any(edge.get("directed") in ("true", "1") for edge in graph.iter("edge"))
    is_directed = graph.get("edgedefault") == "directed" or has_directed_edge
    return xml.to_graph(source, nodes, edges, is_directed, options.weighted)
