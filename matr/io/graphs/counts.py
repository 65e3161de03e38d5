"""Skip an edge list's first line if it gives the numbers of nodes and edges.

With n nodes and m edges, such a line reads `n`, `m`, `n m`, `m n` or `rows columns m`.
"""

from matr._utils.text import counted
from matr.io._source import Source
from matr.io.tables.cells import Cells


def without_count_line(source: Source, cells: Cells) -> Cells:
    """Return the cells without their first row if it holds counts that match the rest of the file."""
    first_row, rest = list(filter(None, cells.values[0])), cells.values[1:]
    are_counts = 1 <= len(first_row) <= 3 and all(cell.isdecimal() and len(cell) < 10 for cell in first_row)
    if source.header is False or not are_counts or len(rest) < 3 or rest.shape[1] < 2:
        return cells
    counts = list(map(int, first_row))
    are_edges_first = len(counts) == 2 and counts[0] == len(rest) != counts[1]
    *node_counts, m = counts[::-1] if are_edges_first else counts  # a single number may be either n or m
    if node_counts and not source.header and not len(rest) / 2 <= m <= 2 * len(rest):
        return cells
    sources = set(rest[:, 0])
    nodes = sources | set(rest[:, 1])
    n = len(sources if len(node_counts) == 2 else nodes)
    # Nodes without edges make the stated number larger, and each edge may be listed in both directions.
    counts_match = (node_counts[0] >= n and len(rest) in (m, 2 * m)) if node_counts else m in (n, len(rest))
    line = f"line {cells.lines[0]} ({' '.join(first_row)})"
    if not (counts_match or (source.header and len(first_row) < rest.shape[1])):
        if not source.header and node_counts == [n] and str(m) not in nodes:
            source.warnings.append(
                f"{line} was read as an edge; if it counts the nodes and edges, pass --header"
            )
        return cells
    message = f"skipped {line} as the numbers of nodes and edges"
    if node_counts and not source.header and nodes.issuperset(first_row[:2]):
        source.warnings.append(f"{message}; if it is an edge, pass --no-header")
    else:
        source.notes.append(message)
    if len(node_counts) == 1 and node_counts[0] > n:
        source.notes.append(f"left out {counted(node_counts[0] - n, 'node')} without edges")
    if source.header:
        source.header = False  # this line was the header
    return Cells(rest[:, [any(column) for column in rest.T]], cells.lines[1:])
