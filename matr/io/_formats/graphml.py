"""GraphML. networkx's reader skips defaults and nested graphs, and refuses unknown types."""

from collections.abc import Hashable
from xml.etree.ElementTree import Element

from matr.io._formats import xml
from matr.io._graph import Graph, GraphOptions, Record
from matr.io._source import Source


def read_graph(source: Source, options: GraphOptions) -> Graph:
    root = xml.parse(source)
    graph = xml.first_graph(source, root)
    if next(graph.iter("hyperedge"), None) is not None:
        raise source.error("it has hyperedges, and matr needs edges between two nodes")
    keys = {key.get("id"): key for key in root.findall("key")}

    def entry(key: Element, text: str | None) -> tuple[str, object]:
        return key.get("attr.name") or key.get("id", ""), xml.typed(text, key.get("attr.type"))

    def records(kind: str) -> list[tuple[Element, Record]]:
        """Those of nested graphs too."""
        own = [key for key in keys.values() if key.get("for", "all") in (kind, "all")]
        defaults = dict(entry(key, key.findtext("default")) for key in own if key.find("default") is not None)
        found = []
        for element in graph.iter(kind):
            record = dict(defaults)
            for data in element.findall("data"):
                key = keys.get(data.get("key"))
                name, value = entry(Element("key", id=data.get("key", "")) if key is None else key, data.text)
                if len(data):  # yEd keeps a label inside its drawing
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
    is_directed = graph.get("edgedefault") == "directed" or any(
        edge.get("directed") == "true" for edge in graph.iter("edge")
    )
    return xml.to_graph(source, nodes, edges, is_directed, options.weighted)
