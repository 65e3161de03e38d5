"""Parse XML for the readers of GraphML and GEXF. Namespaces are ignored, as programs disagree on them."""

import re
from collections.abc import Hashable, Sequence
from xml.etree.ElementTree import Element, fromstring

from matr.io._source import MAX_MARKUP_CHARACTERS, MAX_NODES, Source
from matr.io.graphs.attributed import Edge, Record, graph_from_records
from matr.io.graphs.graph import Graph


def parse(source: Source) -> Element:
    """Return the root element, with the namespace removed from every tag."""
    source.check_limit(len(source.text), MAX_MARKUP_CHARACTERS, f"characters of {source.format}")
    if "<!ENTITY" in source.text:
        raise source.error("XML entity declarations are refused, as they can expand without limit")
    with source.parsing():
        root = fromstring(re.sub(r"\A\s*<\?xml.*?\?>", "", source.text))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def required(source: Source, element: Element, name: str) -> str:
    """Return the value of an XML attribute, or raise an error if the element lacks it."""
    if (value := element.get(name)) is None:
        raise source.error(f"not a valid {source.format} file: a <{element.tag}> has no {name}")
    return value


def typed(text: str | None, xml_type: str | None) -> bool | float | str | None:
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


def to_graph(
    source: Source, nodes: dict[Hashable, Record], edges: Sequence[Edge], is_directed: bool, weighted: bool
) -> Graph:
    """Return the graph, after adding any nodes that occur in edges but were not declared."""
    if undeclared := dict.fromkeys(end for edge in edges for end in edge[:2] if end not in nodes):
        source.notes.append(f"added {len(undeclared):,} nodes that occur only in edges")
        nodes |= {end: {} for end in undeclared}
    source.check_limit(len(nodes), MAX_NODES, "nodes")
    return graph_from_records(nodes, edges, is_directed, weighted)
