"""Users' networks and tables in one clean form, whether they come from a file or from Python."""

from matr._inputs.graph import (
    Graph,
    as_graph,
    edge_columns,
    graph_from_edges,
    graph_from_matrix,
    graph_from_networkx,
    is_edge_header,
)
from matr._inputs.names import LABEL_NAMES, is_id_name
from matr._inputs.points import Points, as_points, choose_columns, points_from_columns, usable_rows

__all__ = [
    "LABEL_NAMES",
    "Graph",
    "Points",
    "as_graph",
    "as_points",
    "choose_columns",
    "edge_columns",
    "graph_from_edges",
    "graph_from_matrix",
    "graph_from_networkx",
    "is_edge_header",
    "is_id_name",
    "points_from_columns",
    "usable_rows",
]
