"""The profile of one cluster, and the interface by which a table or a network supplies profiles."""

from dataclasses import dataclass, field
from typing import Protocol

from matr._auto.describe.layouts import Layout
from matr._auto.describe.single_column import ExplainingColumn
from matr._auto.describe.traits import Groups, Trait
from matr._utils.matrices import Array

N_EXAMPLES = 5


@dataclass
class Profile:
    """The description of one cluster. Items are given by their index among those that have a cluster."""

    traits: list[Trait]
    examples: list[int]  # typical rows, or central nodes
    columns: dict[str, float | str] = field(default_factory=dict)  # a table's medians and commonest values
    inside: float | None = None  # the share of its nodes' edges that stay in it
    nearest: dict[int, float] = field(default_factory=dict)  # other clusters, with their shares
    # In a signed network those two count positive edges, and these negative ones.
    negative_inside: float | None = None
    opposed: dict[int, float] | None = None

    @property
    def column_names(self) -> list[str]:
        return [heading.partition(" ")[2] for heading in self.columns]


class Describer(Protocol):
    """Holds the data of the items that have a cluster, and describes any partition of them."""

    noun: str  # "row" or "node"

    def profiles(self, groups: Groups, confidence: Array) -> list[Profile]: ...

    def explaining_columns(self, groups: Groups, profiles: list[Profile]) -> list[ExplainingColumn]: ...

    def layout(self, groups: Groups) -> Layout: ...
