"""Read Pajek's networks and projects.

A project holds several parts, such as networks and partitions of their nodes. Pajek calls nodes vertices,
directed edges arcs, and a bipartite network two-mode. networkx's reader does not support adjacency lists,
two-mode networks, or arcs and edges in one file.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from matr.io._source import MAX_NODES, Source
from matr.io.graphs.graph import Graph, GraphOptions, graph_from_edges
from matr.io.graphs.signs import only_signs
from matr.io.tables.comments import COMMENT_MARKS

# The keywords that start a part of a project, and those that start a section of edges.
PART_KEYWORDS = ("*network", "*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
EDGE_KEYWORDS = ("*edges", "*arcs", "*links", "*edgeslist", "*arcslist", "*matrix")
Edge = tuple[int, int, float]


@dataclass
class Section:
    """A line that starts with *, and the rows that follow it, each with its line number."""

    line: int
    keyword: str
    arguments: list[str]
    rows: list[tuple[int, str]] = field(default_factory=list)


def read_graph(source: Source, options: GraphOptions) -> Graph:
    parts = _parts(source)
    networks = [part for part in parts if part[0].keyword == "*network" and len(part) > 1]
    if not networks or networks[0][1].keyword != "*vertices":
        raise source.error("this Pajek file has no network that starts with *Vertices")
    if len(networks) > 1:
        source.warnings.append(f"only the first of {len(networks)} networks was read")
    vertices, *edge_sections = networks[0][1:]
    n, n_first_mode = _sizes(source, vertices)
    names = _names(source, vertices, n)
    edges = [edge for section in edge_sections for edge in _edges(source, section, n, n_first_mode)]
    table = np.array(edges, dtype=np.float64).reshape(-1, 3)
    first, second = table[:, :2].astype(int).T - 1
    weights, count_repeats = (table[:, 2], None) if options.weighted else (only_signs(table[:, 2]), False)
    graph = graph_from_edges(np.arange(1, n + 1), first, second, weights, count_repeats)
    graph.use_names_as_ids(names)
    graph.is_bipartite = 0 < n_first_mode < n
    for head, *rest in parts:
        if head.keyword == "*partition" and rest and len(rest[0].rows) == n:
            name = " ".join(head.arguments).strip('"') or "partition"
            graph.attributes[name] = [text for _, text in rest[0].rows]
    return graph


def _parts(source: Source) -> list[list[Section]]:
    """Return the project's networks, partitions and other parts, each as its heading and its sections."""
    parts = [[Section(0, "*network", [])]]
    for line, text in enumerate(map(str.strip, source.text.split("\n")), 1):
        if text.startswith("*"):
            keyword, *arguments = text.split()
            section = Section(line, keyword.lower(), arguments)
            if section.keyword in PART_KEYWORDS:
                parts.append([section])
            elif section.keyword == "*vertices" and len(parts[-1]) > 1:
                # A second *Vertices starts a part that has no heading.
                implied = "*partition" if parts[-1][0].keyword == "*network" else "*network"
                parts.append([Section(line, implied, []), section])
            else:
                parts[-1].append(section)
        elif text and not text.startswith(COMMENT_MARKS):
            parts[-1][-1].rows.append((line, text))
    return parts


def _sizes(source: Source, vertices: Section) -> tuple[int, int]:
    """Return the number of nodes, and the number in the first mode of a two-mode network or else 0."""
    sizes = [int(word) for word in vertices.arguments[:2] if word.isdecimal() and len(word) < 20]
    if not sizes or sizes[-1] > sizes[0]:
        raise source.error(
            "*Vertices must be followed by the number of vertices and, in a two-mode network, by how many of "
            "them are in the first mode",
            vertices.line,
        )
    source.check_limit(sizes[0], MAX_NODES, "nodes")
    return sizes[0], sizes[1] if len(sizes) > 1 else 0


def _names(source: Source, vertices: Section, n: int) -> list[str]:
    """Return the label of each node, or "" if it has none."""
    names = [""] * n
    for line, text in vertices.rows:
        # A vertex's number, optionally followed by a label in quotes or by one word.
        found = re.match(r'([0-9]{1,9})(?:\s+(?:"((?:\\"(?=.*")|[^"])*)|[#%]\s.*|(\S+))|$)', text)
        if not found or not 1 <= int(found[1]) <= n:
            raise source.error(f"expected a vertex's number, from 1 to {n}, and its label", line)
        names[int(found[1]) - 1] = (found[2] or found[3] or "").replace('\\"', '"')
    return names


def _edges(source: Source, section: Section, n: int, n_first_mode: int) -> list[Edge]:
    """Return the edges of a section as (node, node, weight), with the nodes numbered from 1."""
    if section.keyword not in EDGE_KEYWORDS:
        source.warnings.append(f"skipped the section {section.keyword[:40]} on line {section.line}")
        return []
    # A two-mode matrix has a row for each node in the first mode, and a column for each in the second.
    edges: list[Edge] = []
    width, n_entries = max(n - n_first_mode, 1), 0
    for line, text in section.rows:
        # A row may start with its relation's number, and end in a comment.
        words = re.sub(r"^\d+:\s|\s[#%].*", "", text).split()
        try:
            if section.keyword == "*matrix":
                entries = [(*divmod(i, width), float(word)) for i, word in enumerate(words, n_entries)]
                found = [(row + 1, n_first_mode + col + 1, weight) for row, col, weight in entries if weight]
                n_entries += len(words)
            elif section.keyword.endswith("list"):
                found = [(int(words[0]), int(word), 1.0) for word in words[1:]]
            else:
                weight = (
                    float(words[2]) if len(words) > 2 and not re.match(r"\[|[^\W\d]+$", words[2]) else 1.0
                )
                found = [(int(words[0]), int(words[1]), weight)]
        except (ValueError, IndexError):
            raise source.error(f"not a valid line of a Pajek {section.keyword} section", line) from None
        if not all(1 <= a <= n and 1 <= b <= n for a, b, _ in found):
            raise source.error(f"an edge names a vertex outside 1 to {n}", line)
        edges += found
    if section.keyword == "*matrix" and n_entries != (expected := (n_first_mode or n) * width):
        raise source.error(f"the matrix has {n_entries:,} entries, not {expected:,}", section.line)
    return edges
