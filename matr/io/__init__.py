"""Readers of users' files. docs/networks.md and docs/tables.md state their rules."""

from matr.io._labels import load_labelled
from matr.io._network import read_graph
from matr.io._table import read_points

__all__ = ["load_labelled", "read_graph", "read_points"]
