"""Read node-link JSON, as D3, networkx, Cytoscape and vis.js write it. The format calls edges "links"."""

import json
from collections.abc import Hashable
from typing import Any

from matr._utils.text import counted, listed
from matr.io._source import MAX_NODES, Source
from matr.io.graphs.attributed import Record, graph_from_records
from matr.io.graphs.graph import Graph, GraphOptions

ID_KEYS = ("id", "key", "name", "label")  # the keys that may hold a node's id, in order of preference
END_KEYS = (("source", "target"), ("from", "to"))  # the keys of an edge's two ends, the nodes that it joins


def read_graph(source: Source, options: GraphOptions) -> Graph:
    with source.parsing():
        content = _content(source, json.loads(source.text))
        records = _records(content.get("nodes", []), ("id",))
        links = _records(content.get("links", content.get("edges")), ("source", "target", "weight"))
        source.check_limit(len(records), MAX_NODES, "nodes")
        ends = [end for number, link in enumerate(links, 1) for end in _ends(source, link, number)]
        nodes, ends = _nodes(source, records, ends, is_from_networkx="multigraph" in content)
    if options.columns:
        raise source.error("--columns does not apply to JSON; weights must be named 'weight' or 'value'")
    edges = list(zip(ends[::2], ends[1::2], links, strict=True))
    return graph_from_records(nodes, edges, content.get("directed") is True, options.weighted)


def _content(source: Source, content: Any) -> Record:
    """Return the JSON object that holds the list of edges, which may be nested one level down."""
    elements = content if isinstance(content, list) else content.get("elements")
    if isinstance(elements, list) and all(isinstance(item, dict) and "data" in item for item in elements):
        # Cytoscape may list the nodes and the edges together. Without a group, an edge is known by its ends.
        groups: Record = {"nodes": [], "edges": []}
        for item in elements:
            has_ends = {"source", "target"} <= set(item["data"])
            groups[item.get("group", "edges" if has_ends else "nodes")].append(item["data"])
        return groups
    if isinstance(content, list):
        return {"links": content}
    for found in content, content.get("graph"), elements:
        if isinstance(found, dict) and isinstance(found.get("links", found.get("edges")), list):
            return found
    raise source.error(f"this JSON has no list named 'links' or 'edges', only {listed(list(content))}")


def _records(items: Any, keys: tuple[str, ...]) -> list[Record]:
    """Return the nodes or edges as flat dictionaries. An item that is a scalar or a list fills the `keys`."""
    if isinstance(items, dict):
        items = [{"id": key, **item} for key, item in items.items()]
    records = []
    for item in items:
        if not isinstance(item, dict):
            values = item if isinstance(item, list) else [item]
            item = dict(zip(keys[: len(values)], values, strict=True))
        for nested in "data", "attributes", "metadata":
            item = item | item.pop(nested) if isinstance(item.get(nested), dict) else item
        records.append(item)
    return records


def _ends(source: Source, link: Record, number: int) -> list[Hashable]:
    """Remove the two ends from an edge's record, and return them."""
    for keys in END_KEYS:
        if all(link.get(key) is not None for key in keys):
            return [_as_id(link.pop(key)) for key in keys]
    raise source.error(f"link {number} needs a 'source' and a 'target'")


def _as_id(value: Any) -> Hashable:
    if isinstance(value, dict):  # D3's layout replaces each end by the node's whole record
        return _as_id(next((value[key] for key in (*ID_KEYS, "index") if key in value), None))
    return tuple(map(_as_id, value)) if isinstance(value, list) else value


def _nodes(
    source: Source, records: list[Record], ends: list[Hashable], is_from_networkx: bool
) -> tuple[dict[Hashable, Record], list[Hashable]]:
    """Return the nodes by id, and the edges' ends as ids, whether the file gave ids or positions."""
    n, end_texts = len(records), set(map(str, ends))
    columns = {key: [_as_id(record.get(key)) for record in records] for key in ID_KEYS}
    id_texts = {key: set(map(str, ids)) for key, ids in columns.items() if None not in ids}
    # The ids are under the key whose values are unique and match the most ends.
    unique_keys = [key for key, texts in id_texts.items() if len(texts) == n]
    key = max(unique_keys, key=lambda candidate: len(id_texts[candidate] & end_texts), default=None)
    ids = columns[key] if key else list(range(n))
    are_positions = all(type(end) is int and 0 <= end < n for end in ends)
    if n and not key and not are_positions:
        raise source.error("each node needs an 'id' of its own, unless the links give positions from 0")
    if are_positions and not end_texts <= set(map(str, ids)):
        source.notes.append("read the links' ends as positions in the list of nodes")
        ends = [ids[int(str(end))] for end in ends]
    elif are_positions and list(map(str, ids)) != list(map(str, range(n))) and not is_from_networkx:
        source.warnings.append(
            f"the links' ends were read as the nodes' {key!r}; if they are positions in the list of nodes, "
            f"rename {key!r}"
        )
    nodes = {
        node: {name: value for name, value in record.items() if name != key and not _is_nested(value)}
        for node, record in zip(ids, records, strict=True)
    }
    by_text = {str(node): node for node in ids}
    ends = [by_text.setdefault(str(end), end) for end in ends]
    unlisted = list(by_text)[n:]
    if unlisted and n:
        source.warnings.append(
            f"added {counted(len(unlisted), 'node')} that only the links name: {listed(unlisted, 3)}"
        )
    if nested := sorted({name for record in records for name in record if _is_nested(record[name])} - {key}):
        source.notes.append(f"left out the nodes' {listed(nested)}")
    return nodes | {by_text[text]: {} for text in unlisted}, ends


def _is_nested(value: object) -> bool:
    return isinstance(value, list | dict)
