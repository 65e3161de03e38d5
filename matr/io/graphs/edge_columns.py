"""Which columns of a table of edges are the two ends, the weight, the sign and the layer."""

import re
from dataclasses import dataclass, field

import numpy as np

from matr._matrices import Array
from matr._text import listed
from matr.io._names import (
    EPOCH_SECONDS,
    RECENT_SERIAL_DAYS,
    all_within,
    are_dates,
    is_date_name,
    is_id_name,
    position,
    words,
)
from matr.io._numbers import mostly_numbers, rough_floats
from matr.io.graphs.signs import SIGN_NAMES, SIGN_WORDS, as_signs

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
ONE_KIND = re.compile(
    r"friend|follow|manager|boss|parent|child|partner|neighbo|cite|citing|caller|reply", re.I
)
LAYER_NAMES = re.compile(r"layer[\W_]*(?:id|name)?", re.I)
WEIGHT_NAMES = ("weight", "weights", "value", "count", "strength")
NOT_WEIGHTS = re.compile(r"time|timestamp|date|year|t|type|label|kind|class", re.I)
RELATION_NAMES = re.compile(r"interaction|relation(?:ship)?|predicate|(?:edge.?|interaction.?)?type", re.I)
WEAKNESSES = re.compile(r"distance|^dist$|^cost$|^p.?val|^p$|^q.?val|^fdr$|^padj$|^e.?value$", re.I)
PROBED_ROWS = 20_000
FEW_COLUMNS = 4  # a wider table must name its ends


@dataclass
class EdgeColumns:
    first: int
    second: int
    weight: int | None = None
    are_named: bool = True
    warnings: list[str] = field(default_factory=list)
    sign: int | None = None
    layer: int | None = None


def is_edge_header(names: list[str]) -> bool:
    return _named_ends(names) is not None or [name.lower() for name in names[:2]] in (["u", "v"], ["i", "j"])


def edge_columns(names: list[str], rows: Array, chosen: list[str] | None = None) -> EdgeColumns:
    """`rows` are the table's first, as text. A column without a name has its number."""
    if chosen:
        if len(chosen) not in (2, 3):
            raise ValueError("--columns takes the two columns of ids, and optionally that of weights")
        first, second, *rest = (position(name, names) for name in chosen)
        if rest and not mostly_numbers(rows[:, rest[0]]) and _holds_signs(names[rest[0]], rows[:, rest[0]]):
            return EdgeColumns(first, second, sign=rest[0])
        return EdgeColumns(first, second, rest[0] if rest else None)
    named = _named_ends(names)
    found = EdgeColumns(*named) if named else _unnamed_ends(names, rows)
    others = [at for at in range(len(names)) if at not in (found.first, found.second)]
    if named and (rival := _rival_end(rows, named, others)) is not None:
        found.warnings.append(
            f"column {names[rival]!r} names nodes too, and was not used; --columns chooses the two ends"
        )
    if not named and _lists_nodes(names, rows, found):
        found.warnings.append(
            f"this looks like a table of nodes, not of edges: no value of column {names[found.first]!r} "
            "repeats. Give the edges as the network, and this with --nodes; or name the ends with --columns"
        )
    found.layer = next((at for at in others if LAYER_NAMES.fullmatch(names[at])), found.layer)
    others = [at for at in others if at != found.layer]
    found.sign = next((at for at in others if _holds_signs(names[at], rows[:, at])), None)
    found.weight = next((at for at in others if names[at].lower() in WEIGHT_NAMES), found.weight)
    if found.sign is not None and mostly_numbers(rows[:, found.sign]) and found.weight is None:
        found.weight, found.sign = found.sign, None  # numbers give the strength too
    found.layer = None if found.layer == found.sign else found.layer
    following = found.second + 1 + (found.second + 1 in (found.sign, found.layer))
    if found.weight is None and following in others and _holds_weights(names[following], rows[:, following]):
        numbers = rough_floats(rows[:, following])
        if are_dates(names[following], numbers) or all_within(numbers, RECENT_SERIAL_DAYS):
            found.warnings.append(
                f"column {names[following]!r} looks like dates saved as numbers, and was not used; if it "
                "holds weights, name it last in --columns"
            )
        else:
            found.weight = following
    if found.weight is not None and WEAKNESSES.search(names[found.weight]):
        found.warnings.append(
            f"a large value in column {names[found.weight]!r} was read as a strong link; if it means a "
            "weak one, pass --unweighted"
        )
    return found


def _holds_signs(name: str, column: Array) -> bool:
    """Under a name such as `sign`, the negative ones may come later in the file."""
    is_word = len(column) > 0 and column[0].lower() in SIGN_WORDS
    if name.lower() in SIGN_NAMES:
        return is_word or mostly_numbers(column)
    return is_word and as_signs(name, column) is not None


def _lists_nodes(names: list[str], rows: Array, found: EdgeColumns) -> bool:
    """Whether each row is another node, and the second end is only something that is said of it."""
    nodes, other, name = rows[:, found.first], rows[:, found.second], names[found.second]
    if len(rows) < 5 or len(set(nodes)) < len(nodes) or found.are_named:
        return False
    if not _shared(nodes, other):
        return True
    # Where ids are numbers, so are ages and classes.
    is_headed = is_id_name(names[found.first]) and not (is_id_name(name) or ONE_KIND.search(name))
    return is_headed and mostly_numbers(other)


def _rival_end(rows: Array, ends: tuple[int, int], others: list[int]) -> int | None:
    """In `TF,Target,Source` the source is a database, and shares no value with the targets."""
    if len(rows) < 20 or _shared(*rows.T[list(ends)]):
        return None
    texts = [at for at in others if not mostly_numbers(rows[:, at])]
    return next((at for at in texts for end in ends if _overlap(rows[:, at], rows[:, end]) >= 0.5), None)


def _named_ends(names: list[str]) -> tuple[int, int] | None:
    def core(name: str) -> str:
        short = re.sub(r"node|vertex|id|[\W_]", "", name.lower())
        return "" if name.isdecimal() else short

    cores = list(map(core, names))
    return next(((cores.index(a), cores.index(b)) for a, b in END_NAMES if a in cores and b in cores), None)


def _unnamed_ends(names: list[str], rows: Array) -> EdgeColumns:
    """The first two columns, unless a row number or a time comes before them, or a relation between."""
    if around := _ends_after_a_layer(names, rows) or _ends_beside_a_weight(names, rows):
        return around
    first, warnings = 0, []
    while len(names) - first > 2 and not are_twins(*names[first : first + 2]):
        if not (_is_named_as_no_node(names, rows, first) or _comes_before_the_ends(rows[:, first:])):
            break
        first += 1
    second = first + 1
    if len(names) - first > 2 and _is_relation(names[second], rows[:, first:]):
        second += 1
    are_named = are_twins(names[first], names[second]) or are_person_and_thing(names[first], names[second])
    is_surprising = (first, second) != (0, 1) and names[0] != ""
    if is_surprising and not are_named:
        warnings.append(
            f"took the ids from column {listed([names[first], names[second]])}; --columns names others"
        )
    elif not are_named and len(names) > 2 and _may_count_rows(rows):
        warnings.append(
            "the first column was read as ids; if it only counts the rows, name the ids with --columns"
        )
    elif names[0].isdecimal() and _may_start_with_weights(rows):
        warnings.append("the first column was read as ids; if it holds weights, pass --columns 2,3,1")
    return EdgeColumns(first, second, None, are_named or is_surprising or is_edge_header(names), warnings)


def _ends_after_a_layer(names: list[str], rows: Array) -> EdgeColumns | None:
    """In `layer node node [weight]`, and in `weight node node`, which looks the same but repeats no pair."""
    if len(names) < 3 or are_twins(*names[:2]):
        return None
    if LAYER_NAMES.fullmatch(names[0]) or names[0].lower() in WEIGHT_NAMES:
        return EdgeColumns(1, 2)  # the first column is then found by its name
    if not names[0].isdecimal() or len(rows) < 10 or _overlap(rows[:, 1], rows[:, 2]) < 0.5:
        return None
    numbers = rough_floats(rows[:, 0])
    is_sorted, is_text = (np.diff(numbers) >= 0).all(), np.isnan(numbers).any()
    if (numbers % 1 > 0).mean() > 0.5:  # if they rise, they are times
        return None if is_sorted or numbers.max() > EPOCH_SECONDS else EdgeColumns(1, 2, 0)
    if not _labels_edges(rows) or numbers.max() > EPOCH_SECONDS:
        return None
    do_pairs_repeat = _n_distinct(rows[:, 1:3]) < _n_distinct(rows[:, :3])
    has_weights = len(names) > 3 and mostly_numbers(rows[:, 3])
    if (numbers < 0).any():
        return EdgeColumns(1, 2, 0)
    if is_text or has_weights or (do_pairs_repeat and is_sorted):
        return EdgeColumns(1, 2, layer=0)
    if is_sorted or do_pairs_repeat:
        found, reading = EdgeColumns(1, 2, layer=0), "layers; for weights pass --columns 2,3,1"
    else:
        found, reading = EdgeColumns(1, 2, 0), "weights; for layers pass --columns 2,3"
    if found.layer is not None or mostly_numbers(rows[:, 1]):
        found.warnings.append(f"the first column was read as {reading}, and for ids --columns 1,2,3")
    return found


def _labels_edges(rows: Array) -> bool:
    """Whether the first column has too few values for an end, and repeats its pairs with the second."""
    is_few = 3 * len(set(rows[:, 0])) <= len({*rows[:, 1], *rows[:, 2]})
    return is_few and _n_distinct(rows[:, :2]) < 0.9 * len(rows) and _overlap(rows[:, 0], rows[:, 1]) < 0.5


def _n_distinct(rows: Array) -> int:
    return len(set(map(tuple, rows)))


def _ends_beside_a_weight(names: list[str], rows: Array) -> EdgeColumns | None:
    """Two columns that name the same nodes, with a number between them or, as `uniq -c` writes it, before."""
    for first, second, weight in ((0, 2, 1), (1, 2, 0)) if len(names) > 2 else ():
        counts_rows = weight == 0 and (np.diff(rough_floats(rows[:, 0])) >= 0).all()
        if counts_rows or not _holds_weights(names[weight], rows[:, weight]):
            continue
        are_alike = not mostly_numbers(rows[:, first]) and _shared(rows[:, first], rows[:, second]) >= 0.25
        if (are_alike or are_twins(names[first], names[second])) and not are_twins(*names[:2]):
            return EdgeColumns(first, second, weight)
    return None


def are_twins(first: str, second: str) -> bool:
    """Such as user_a and user_b, protein1 and protein2, or from_city and to_city."""
    ours, theirs = words(first), words(second)
    if len(ours) != len(theirs) or first.isdecimal():
        return False
    differences = [(a, b) for a, b in zip(ours, theirs, strict=True) if a != b]
    return len(differences) == 1 and differences[0] in TWIN_WORDS


def are_person_and_thing(first: str, second: str) -> bool:
    kinds = [re.sub(r"[\W_]*id$", "", name.lower()) for name in (first, second)]
    return any(PEOPLE.fullmatch(a) and THINGS.fullmatch(b) for a, b in (kinds, kinds[::-1]))


def _is_named_as_no_node(names: list[str], rows: Array, at: int) -> bool:
    name, following = names[at], names[at + 1 : at + 3]
    if (not name and at == 0 and names[1]) or is_date_name(name) or name.lower() in ("t", "year"):
        return True
    # In `id,parent,weight` the id is a node, though it is unique too.
    is_pair = are_twins(*following) or are_person_and_thing(*following)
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


def _may_start_with_weights(rows: Array) -> bool:
    """Whether the second column has more in common with the third than with the first."""
    if rows.shape[1] < 3 or len(rows) < 20 or (rows[:, 1] == rows[:, 2]).any():
        return False
    return _overlap(rows[:, 1], rows[:, 2]) > max(0.5, _overlap(rows[:, 0], rows[:, 1]))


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
