"""Read Gephi's GEXF. Any version is read, whereas networkx knows only some of the namespaces."""

from collections.abc import Hashable
from xml.etree.ElementTree import Element

from matr.io._source import Source
from matr.io.formats import xml
from matr.io.graphs.attributed import Record
from matr.io.graphs.graph import Graph, GraphOptions


def read_graph(source: Source, options: GraphOptions) -> Graph:
    graph = source.first_of(xml.parse(source).findall("graph"))
    node_attributes, edge_attributes = _Attributes(graph, "node"), _Attributes(graph, "edge")
    nodes: dict[Hashable, Record] = {
        xml.required(source, node, "id"): node_attributes.record(node) | {"label": node.get("label")}
        for node in graph.iter("node")  # nested ones too
    }
    edges, is_directed = [], False
    for edge in graph.iter("edge"):
        a, b = xml.required(source, edge, "source"), xml.required(source, edge, "target")
        record, direction = edge_attributes.record(edge), edge.get("type", graph.get("defaultedgetype"))
        if "weight" in edge.attrib:
            record["weight"] = xml.typed(edge.get("weight"), "double")
        edges += [(a, b, record), (b, a, record)] if edge.get("type") == "mutual" else [(a, b, record)]
        is_directed |= direction == "directed"
    if graph.get("mode") == "dynamic":
        source.notes.append("merged all the times of a dynamic network")
    return xml.to_graph(source, nodes, edges, is_directed, options.weighted)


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
            return key or "", xml.typed(text, "double" if key == "weight" else None)
        name = "weight" if key == "weight" else item.get("title", key or "")
        return name, xml.typed(text, item.get("type"))
