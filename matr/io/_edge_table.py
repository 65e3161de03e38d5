"""A table with a row for each edge, from a file or a DataFrame: which columns are the ends and the weight."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from matr._matrices import Array
from matr.io._graph import Graph, GraphOptions, graph_from_edges, ids_of_two_kinds
from matr.io._names import (
    EPOCH_SECONDS,
    RECENT_SERIAL_DAYS,
    all_within,
    are_dates,
    is_date_name,
    is_id_name,
    listed,
    position,
    words,
)
from matr.io._numbers import mostly_numbers, rough_floats

END_NAMES = [
    ("source", "target"),
    ("source", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("1", "2"),  # node1 and node2, id_1 and id_2
]
TWIN_WORDS = {*END_NAMES, ("a", "b"), ("i", "j"), ("u", "v"), ("start", "end"), ("left", "right")}
PEOPLE = re.compile(r"user|customer|client|member|reviewer|author|actor|student|person|patient|listener")
THINGS = re.compile(r"movie|film|item|product|book|song|track|game|paper|article|course|event|tag|business")
WEIGHT_NAMES = ("weight", "weights", "value", "count", "strength")
NOT_WEIGHTS = re.compile(r"time|timestamp|date|year|t|type|label|kind|class", re.I)
RELATION_NAMES = re.compile(r"interaction|relation(?:ship)?|predicate|(?:edge.?|interaction.?)?type", re.I)
PROBED_ROWS = 20_000
FEW_COLUMNS = 4  # a wider table must name its ends


@dataclass
class EdgeColumns:
    first: int
    second: int
    weight: int | None = None
    are_named: bool = True
    warnings: list[str] = field(default_factory=list)


def is_edge_header(names: list[str]) -> bool:
    return _named_ends(names) is not None or [name.lower() for name in names[:2]] in (["u", "v"], ["i", "j"])


def edge_columns(names: list[str], rows: Array, chosen: list[str] | None = None) -> EdgeColumns:
    """`rows` are the table's first, as text. A column without a name has its number."""
    if chosen:
        if len(chosen) not in (2, 3):
            raise ValueError("--columns takes the two columns of ids, and optionally that of weights")
        first, second, *rest = (position(name, names) for name in chosen)
        return EdgeColumns(first, second, rest[0] if rest else None)
    named = _named_ends(names)
    found = EdgeColumns(*named) if named else _unnamed_ends(names, rows)
    others = [at for at in range(len(names)) if at not in (found.first, found.second)]
    found.weight = next((at for at in others if names[at].lower() in WEIGHT_NAMES), None)
    following = found.second + 1
    if found.weight is None and following in others and _holds_weights(names[following], rows[:, following]):
        numbers = rough_floats(rows[:, following])
        if are_dates(names[following], numbers) or all_within(numbers, RECENT_SERIAL_DAYS):
            found.warnings.append(
                f"column {names[following]!r} looks like dates saved as numbers, and was not used; if it "
                "holds weights, name it last in --columns"
            )
        else:
            found.weight = following
    return found


def _named_ends(names: list[str]) -> tuple[int, int] | None:
    def core(name: str) -> str:
        short = re.sub(r"node|vertex|id|[\W_]", "", name.lower())
        return "" if name.isdecimal() else short

    cores = list(map(core, names))
    return next(((cores.index(a), cores.index(b)) for a, b in END_NAMES if a in cores and b in cores), None)


def _unnamed_ends(names: list[str], rows: Array) -> EdgeColumns:
    """The first two columns, unless a row number or a time comes before them, or a relation between."""
    first, warnings = 0, []
    while len(names) - first > 2 and not _are_twins(*names[first : first + 2]):
        if not (_is_named_as_no_node(names, rows, first) or _comes_before_the_ends(rows[:, first:])):
            break
        first += 1
    second = first + 1
    if len(names) - first > 2 and _is_relation(names[second], rows[:, first:]):
        second += 1
    are_named = _are_twins(names[first], names[second]) or _are_person_and_thing(names[first], names[second])
    is_surprising = (first, second) != (0, 1) and names[0] != ""
    if is_surprising and not are_named:
        warnings.append(
            f"took the ids from column {listed([names[first], names[second]])}; --columns names others"
        )
    elif not are_named and len(names) > 2 and _may_count_rows(rows):
        warnings.append(
            "the first column was read as ids; if it only counts the rows, name the ids with --columns"
        )
    return EdgeColumns(first, second, None, are_named or is_edge_header(names), warnings)


def _are_twins(first: str, second: str) -> bool:
    """Such as user_a and user_b, protein1 and protein2, or from_city and to_city."""
    ours, theirs = words(first), words(second)
    if len(ours) != len(theirs) or first.isdecimal():
        return False
    differences = [(a, b) for a, b in zip(ours, theirs, strict=True) if a != b]
    return len(differences) == 1 and differences[0] in TWIN_WORDS


def _are_person_and_thing(first: str, second: str) -> bool:
    kinds = [re.sub(r"[\W_]*id$", "", name.lower()) for name in (first, second)]
    return any(PEOPLE.fullmatch(a) and THINGS.fullmatch(b) for a, b in (kinds, kinds[::-1]))


def _is_named_as_no_node(names: list[str], rows: Array, at: int) -> bool:
    name, following = names[at], names[at + 1 : at + 3]
    if (not name and at == 0) or is_date_name(name) or name.lower() in ("t", "year"):
        return True
    # In `id,parent,weight` the id is a node, though it is unique too.
    is_pair = _are_twins(*following) or _are_person_and_thing(*following)
    is_apart = _shared(rows[:, at], rows[:, at + 1]) < 0.5 <= _shared(rows[:, at + 1], rows[:, at + 2])
    return is_id_name(name) and len(set(rows[:, at])) == len(rows) and (is_pair or is_apart)


def _comes_before_the_ends(rows: Array) -> bool:
    """Whether the first column is a rising number or a date, beside two that name the same nodes."""
    if len(rows) < 5 or _shared(rows[:, 1], rows[:, 2]) < 0.5:
        return False
    if all(re.match(r"\d{4}-\d\d-\d\d", cell) for cell in rows[:200, 0]):
        return True
    numbers = rough_floats(rows[:, 0])
    is_rising = bool((np.diff(numbers) >= 0).all()) or all_within(numbers, (EPOCH_SECONDS, np.inf))
    return is_rising and _shared(rows[:, 0], rows[:, 1]) < 0.1 and _overlap(rows[:, 1], rows[:, 2]) >= 0.5


def _may_count_rows(rows: Array) -> bool:
    return bool((np.diff(rough_floats(rows[:, 0])) == 1).all()) and _overlap(rows[:, 1], rows[:, 2]) >= 0.5


def _is_relation(name: str, rows: Array) -> bool:
    """Whether the middle of three columns says how the outer two are related, as in `A binds B`."""
    before, middle, after = rows.T[:3]
    if RELATION_NAMES.fullmatch(name) or (set(middle) <= {"->", "--", "-", "→"} and len(rows) > 1):
        return True
    if mostly_numbers(middle) or not set(middle).isdisjoint([*before, *after]):
        return False
    is_few = 2 * len(set(middle)) <= len({*before, *after})
    return is_few and _overlap(before, after) >= (0.5 if mostly_numbers(after) else 0.05)


def _shared(first: Array, second: Array) -> float:
    """The share of the poorer column's values that the other has too."""
    ours, theirs = set(first), set(second)
    return len(ours & theirs) / max(min(len(ours), len(theirs)), 1)


def _overlap(first: Array, second: Array) -> float:
    """The share of the richer column's values that the other has too."""
    ours, theirs = set(first), set(second)
    return len(ours & theirs) / max(len(ours), len(theirs), 1)


def _holds_weights(name: str, column: Array) -> bool:
    are_timestamps = all(cell.isdecimal() and float(cell) > EPOCH_SECONDS for cell in column[:200])
    return not (is_id_name(name) or NOT_WEIGHTS.fullmatch(name) or are_timestamps) and mostly_numbers(column)


def graph_from_ends(
    ids: Array,
    codes: Array,
    weights: Array | None,
    kinds: tuple[str, str],
    options: GraphOptions,
    count_repeats: bool | None = None,
) -> Graph:
    """`codes` has a row for each edge, with the places in `ids` of its ends; `kinds` name their columns."""
    sides = [np.bincount(end, minlength=len(ids)) > 0 for end in codes.T]
    do_clash = bool((sides[0] & sides[1]).any())
    is_bipartite = options.bipartite
    if is_bipartite is None:
        is_bipartite = not do_clash or _are_person_and_thing(*kinds)
    notes, warnings = [], []
    if is_bipartite and do_clash:
        if kinds[0].isdecimal() or kinds[0] == kinds[1]:
            kinds = ("left", "right")
        places = np.cumsum(np.concatenate(sides)) - 1
        codes = places[codes + np.array([0, len(ids)])]
        ids = ids_of_two_kinds(ids[sides[0]], ids[sides[1]], kinds)
        notes.append(f"read the two columns as two kinds of node, such as {ids[0]!r} and {ids[-1]!r}")
    elif options.bipartite is None and do_clash and _may_be_two_kinds(ids, codes, sides, kinds):
        warnings.append(
            "an id names the same node in both columns; if they are two kinds of node, such as users and "
            "films, pass --bipartite (bipartite=True)"
        )
    graph = graph_from_edges(
        ids, codes[:, 0], codes[:, 1], weights, count_repeats if options.weighted else False
    )
    graph.notes[:0], graph.warnings[:0], graph.is_bipartite = notes, warnings, is_bipartite
    return graph


def _may_be_two_kinds(ids: Array, codes: Array, sides: list[Array], kinds: tuple[str, str]) -> bool:
    if is_edge_header(list(kinds)) or _are_twins(*kinds):
        return False
    numbers = rough_floats(ids)
    if np.isnan(numbers).any():
        return False
    if not kinds[0].isdecimal():
        return True
    # Each kind is numbered from the start, with few gaps, to an end of its own; and some numbers meet.
    tops = [numbers[side].max() for side in sides]
    are_full = all(side.sum() >= 0.8 * top for side, top in zip(sides, tops, strict=True))
    return are_full and min(tops) < 0.9 * max(tops) and bool((codes[:, 0] == codes[:, 1]).any())


def graph_from_edge_frame(frame: pd.DataFrame, options: GraphOptions) -> Graph:
    if frame.shape[1] < 2:
        raise ValueError("an edge table needs two columns of node ids")
    names = list(map(str, frame.columns))
    head = frame.iloc[:PROBED_ROWS].astype(object)
    found = edge_columns(names, head.where(head.notna(), "").map(str).to_numpy(object), options.columns)
    if frame.shape[1] > FEW_COLUMNS and not found.are_named:
        raise ValueError(
            "name the edge table's columns of node ids 'source' and 'target'; for a matrix between two kinds "
            "of node, pass --bipartite (bipartite=True)"
        )
    codes, ids = pd.factorize(frame.iloc[:, [found.first, found.second]].to_numpy().ravel())
    if (codes < 0).any():
        raise ValueError(f"row {frame.index[np.argmax(codes < 0) // 2]} of the edge table lacks a node id")
    weights = None
    if found.weight is not None and options.weighted:
        weights = pd.to_numeric(frame.iloc[:, found.weight], errors="coerce").to_numpy(float, na_value=np.nan)
    graph = graph_from_ends(
        ids, codes.reshape(-1, 2), weights, (names[found.first], names[found.second]), options
    )
    describe_columns(graph, names, found, options.weighted)
    return graph


def describe_columns(graph: Graph, names: list[str], found: EdgeColumns, weighted: bool) -> None:
    notes = []
    if found.weight is not None and weighted:
        notes.append(f"took weights from column {names[found.weight]!r}")
    if unused := [
        name for at, name in enumerate(names) if at not in (found.first, found.second, found.weight)
    ]:
        notes.append(f"left out column {listed(unused)}")
    graph.notes[:0], graph.warnings[:0] = notes, found.warnings
