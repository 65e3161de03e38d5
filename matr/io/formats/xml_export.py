"""Prepare a network's ids, attributes and edges for the writers of GraphML and GEXF."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from numbers import Integral, Real
from xml.sax.saxutils import escape

import numpy as np
from scipy import sparse

from matr._utils.matrices import Array, Matrix
from matr._utils.text import printable

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
# Inside an attribute's value, a quote would end it, and a parser would turn the others into spaces.
_ATTRIBUTE_ESCAPES = {'"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}


@dataclass
class Attribute:
    """A node attribute, with its XML type and its values as escaped text."""

    name: str
    xml_type: str  # boolean, int, long, double or string
    values: list[str | None]  # for each node


@dataclass
class Export:
    """A network that is ready to be written: all of its text is already escaped."""

    ids: list[str]
    attributes: list[Attribute]
    adjacency: Matrix

    @property
    def is_weighted(self) -> bool:
        return bool((self.adjacency.data != 1).any())

    def edges(self) -> Iterator[tuple[str, str, float]]:
        edges = sparse.triu(self.adjacency, 1, format="coo")
        for a, b, weight in zip(edges.row.tolist(), edges.col.tolist(), edges.data.tolist(), strict=True):
            yield self.ids[a], self.ids[b], weight


def escaped(value: object) -> str:
    return escape(printable(str(value)), _ATTRIBUTE_ESCAPES)


def unique_ids(ids: Array) -> list[str]:
    """Return the escaped ids, with a number appended to any duplicate so that its node stays separate."""
    names = list(map(escaped, ids))
    taken, seen = set(names), set()
    for i, name in enumerate(names):
        if name in seen:
            while names[i] in taken:
                names[i] += f" ({i + 1})"
            taken.add(names[i])
        seen.add(name)
    return names


def as_attribute(name: str, column: Iterable[object]) -> Attribute:
    """Return the column with the narrowest XML type that holds all of its values."""
    values = [None if isinstance(value, float) and math.isnan(value) else value for value in column]
    present = [value for value in values if value is not None]
    types = set(map(type, present))
    if types and types <= {bool, np.bool_}:
        return Attribute(escaped(name), "boolean", [None if v is None else str(v).lower() for v in values])
    xml_type = "string"
    if types and all(issubclass(found, Real) and found is not bool for found in types):
        largest = np.abs(np.array(present, dtype=float)).max()
        if not all(issubclass(found, Integral) for found in types):
            xml_type = "double" if np.isfinite(largest) else "string"
        elif largest < 2**63:
            xml_type = "int" if largest < 2**31 else "long"
    write = escaped if xml_type == "string" else str
    return Attribute(escaped(name), xml_type, [None if value is None else write(value) for value in values])
