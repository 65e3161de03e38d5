"""Detect which columns of an edge table hold the two ends, the weight, the sign and the layer.

The ends are the two nodes that an edge joins, such as its source and its target. In a multilayer network,
the layer says which of several networks on the same nodes the edge belongs to.

Where the header does not say, most rules rest on one observation. The two ends hold the same nodes, so their
columns share many values, whereas an end and any other column share few. The usual threshold is half of the
values, and most rules need 5 to 20 rows before they apply it.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from matr._utils.matrices import Array
from matr._utils.text import listed
from matr.io._dates import (
    MIN_TIMESTAMP,
    RECENT_SERIAL_DAYS,
    all_within,
    are_numeric_dates,
    is_date,
    is_date_name,
)
from matr.io._names import column_index, is_id_name
from matr.io._numbers import coerce_floats, mostly_numbers
from matr.io.graphs.edge_headers import (
    SAME_KIND_WORDS,
    are_paired_names,
    are_user_and_item_names,
    is_edge_header,
    named_ends,
)
from matr.io.graphs.signs import SIGN_NAMES, SIGN_WORDS, as_signs

LAYER_NAMES = re.compile(r"layer[\W_]*(?:id|name)?", re.I)
WEIGHT_NAMES = ("weight", "weights", "value", "count", "strength")
# The names of numeric columns that follow the two ends but are not weights.
NON_WEIGHT_NAMES = re.compile(r"time|timestamp|date|year|t|type|label|kind|class", re.I)
# The name of a column between the two ends that says how they are related.
RELATION_NAMES = re.compile(r"interaction|relation(?:ship)?|predicate|(?:edge.?|interaction.?)?type", re.I)
# The names of columns in which a large value means a weak edge: distances, costs and p-values.
DISSIMILARITY_NAMES = re.compile(r"distance|^dist$|^cost$|^p.?val|^p$|^q.?val|^fdr$|^padj$|^e.?value$", re.I)
HEAD_EDGES = 20_000  # the columns are detected from the first so many, in whose order times and layers show
MAX_EDGE_LIST_WIDTH = 4  # a wider table is an edge list only if its ends can be identified


@dataclass
class EdgeColumns:
    """The indices of an edge table's columns, and warnings about any guesses."""

    first: int  # this and `second` hold the two ends
    second: int
    weight: int | None = None
    are_identified: bool = True  # False if the ends are only assumed to be the first two columns
    warnings: list[str] = field(default_factory=list)
    sign: int | None = None
    layer: int | None = None


def edge_columns(names: list[str], rows: Array, chosen: list[str] | None = None) -> EdgeColumns:
    """Return which column holds what, as the user has `chosen` or else as detected.

    `rows` holds the table's first rows as text. A column without a name has its number in `names`.
    """
    if chosen:
        if len(chosen) not in (2, 3):
            raise ValueError("--columns takes the two columns of ids, and optionally that of weights")
        first, second, *rest = (column_index(name, names) for name in chosen)
        if rest and not mostly_numbers(rows[:, rest[0]]) and _holds_signs(names[rest[0]], rows[:, rest[0]]):
            return EdgeColumns(first, second, sign=rest[0])
        return EdgeColumns(first, second, rest[0] if rest else None)
    named = named_ends(names)
    found = EdgeColumns(*named) if named else _detect_ends(names, rows)
    others = [col for col in range(len(names)) if col not in (found.first, found.second)]
    if named and (other := _other_node_column(rows, named, others)) is not None:
        found.warnings.append(
            f"column {names[other]!r} names nodes too, and was not used; --columns chooses the two ends"
        )
    if not named and _is_node_table(names, rows, found):
        found.warnings.append(
            f"this looks like a table of nodes, not of edges: no value of column {names[found.first]!r} "
            "repeats. Give the edges as the network, and this with --nodes; or name the ends with --columns"
        )
    found.layer = next((col for col in others if LAYER_NAMES.fullmatch(names[col])), found.layer)
    others = [col for col in others if col != found.layer]
    found.sign = next((col for col in others if _holds_signs(names[col], rows[:, col])), None)
    found.weight = next((col for col in others if names[col].lower() in WEIGHT_NAMES), found.weight)
    if found.sign is not None and mostly_numbers(rows[:, found.sign]) and found.weight is None:
        found.weight, found.sign = found.sign, None  # numeric signs serve as weights too
    found.layer = None if found.layer == found.sign else found.layer
    # Without a column named like a weight, try the one that follows the ends, or their sign or layer.
    following = found.second + 1
    if following in (found.sign, found.layer):
        following += 1
    if found.weight is None and following in others and _holds_weights(names[following], rows[:, following]):
        numbers = coerce_floats(rows[:, following])
        if are_numeric_dates(names[following], numbers) or all_within(numbers, RECENT_SERIAL_DAYS):
            found.warnings.append(
                f"column {names[following]!r} looks like dates saved as numbers, and was not used; if it "
                "holds weights, name it last in --columns"
            )
        else:
            found.weight = following
    if found.weight is not None and DISSIMILARITY_NAMES.search(names[found.weight]):
        found.warnings.append(
            f"a large value in column {names[found.weight]!r} was read as a strong edge; if it means a "
            "weak one, pass --unweighted"
        )
    return found


def _holds_signs(name: str, column: Array) -> bool:
    """Return whether the column holds signs.

    If it is named like "sign", it need not have a negative value, since one may come later in the file.
    """
    is_word = len(column) > 0 and column[0].lower() in SIGN_WORDS
    if name.lower() in SIGN_NAMES:
        return is_word or mostly_numbers(column)
    return is_word and as_signs(name, column) is not None


def _is_node_table(names: list[str], rows: Array, found: EdgeColumns) -> bool:
    """Return whether the table seems to have a row for each node, whose second column is an attribute."""
    nodes, other, name = rows[:, found.first], rows[:, found.second], names[found.second]
    if len(rows) < 5 or len(set(nodes)) < len(nodes) or found.are_identified:
        return False
    if not _overlap_coefficient(nodes, other):
        return True
    # Numeric attributes such as ages can coincide with numeric ids, so the columns' names must decide.
    second_names_nodes = is_id_name(name) or SAME_KIND_WORDS.search(name)
    return is_id_name(names[found.first]) and not second_names_nodes and mostly_numbers(other)


def _other_node_column(rows: Array, ends: tuple[int, int], others: list[int]) -> int | None:
    """Return the index of a column that also holds nodes, if the two named ends share no value.

    For example, under the header `TF,Target,Source`, the source is a database and the first column is the
    edge's true start.
    """
    if len(rows) < 20 or _overlap_coefficient(*rows.T[list(ends)]):
        return None
    for col in others:
        if mostly_numbers(rows[:, col]):
            continue
        if any(_overlap_of_larger(rows[:, col], rows[:, end]) >= 0.5 for end in ends):
            return col
    return None


def _detect_ends(names: list[str], rows: Array) -> EdgeColumns:
    """Return the ends of a table whose header does not name them.

    They are the first two columns, unless a layer, weight, row number or time comes before them, or a weight
    or relation comes between them.
    """
    if found := _ends_after_layer_or_weight(names, rows) or _ends_beside_a_weight(names, rows):
        return found
    first, warnings = 0, []
    while len(names) - first > 2 and not are_paired_names(*names[first : first + 2]):
        if not (_is_time_or_row_id(names, rows, first) or _starts_with_time_or_counter(rows[:, first:])):
            break
        first += 1
    second = first + 1
    if len(names) - first > 2 and _is_relation(names[second], rows[:, first:]):
        second += 1
    pair = names[first], names[second]
    have_end_names = are_paired_names(*pair) or are_user_and_item_names(*pair)
    skips_columns = (first, second) != (0, 1) and names[0] != ""
    if skips_columns and not have_end_names:
        warnings.append(f"took the ids from column {listed(list(pair))}; to use others, pass --columns")
    elif not have_end_names and len(names) > 2 and _may_count_rows(rows):
        warnings.append(
            "the first column was read as ids; if it only counts the rows, name the ids with --columns"
        )
    elif names[0].isdecimal() and _may_start_with_weights(rows):
        warnings.append("the first column was read as ids; if it holds weights, pass --columns 2,3,1")
    are_identified = have_end_names or skips_columns or is_edge_header(names)
    return EdgeColumns(first, second, are_identified=are_identified, warnings=warnings)


def _ends_after_layer_or_weight(names: list[str], rows: Array) -> EdgeColumns | None:
    """Return the columns of the layout `layer node node [weight]` or `weight node node`, or else None.

    The two look alike. A column of layers is usually sorted and repeats pairs of nodes, whereas weights may
    be fractional or negative.
    """
    if len(names) < 3 or are_paired_names(*names[:2]):
        return None
    if LAYER_NAMES.fullmatch(names[0]) or names[0].lower() in WEIGHT_NAMES:
        return EdgeColumns(1, 2)  # `edge_columns` recognises the first column by its name
    if not names[0].isdecimal() or len(rows) < 10 or _overlap_of_larger(rows[:, 1], rows[:, 2]) < 0.5:
        return None
    numbers = coerce_floats(rows[:, 0])
    is_sorted, is_text = (np.diff(numbers) >= 0).all(), np.isnan(numbers).any()
    if (numbers % 1 > 0).mean() > 0.5:  # fractions are weights, unless they ascend as times do
        return None if is_sorted or numbers.max() > MIN_TIMESTAMP else EdgeColumns(1, 2, weight=0)
    if not _starts_with_edge_labels(rows) or numbers.max() > MIN_TIMESTAMP:
        return None
    do_pairs_repeat = _n_distinct(rows[:, 1:3]) < _n_distinct(rows[:, :3])
    has_weights = len(names) > 3 and mostly_numbers(rows[:, 3])
    if (numbers < 0).any():
        return EdgeColumns(1, 2, weight=0)
    if is_text or has_weights or (do_pairs_repeat and is_sorted):
        return EdgeColumns(1, 2, layer=0)
    if is_sorted or do_pairs_repeat:
        found, reading = EdgeColumns(1, 2, layer=0), "layers; for weights pass --columns 2,3,1"
    else:
        found, reading = EdgeColumns(1, 2, weight=0), "weights; for layers pass --columns 2,3"
    if found.layer is not None or mostly_numbers(rows[:, 1]):
        found.warnings.append(f"the first column was read as {reading}, and for ids --columns 1,2,3")
    return found


def _starts_with_edge_labels(rows: Array) -> bool:
    """Return whether the first column labels the edges, as a layer or a weight does.

    It then has too few values to hold nodes, and the pairs that it forms with the second column repeat.
    """
    has_few_values = 3 * len(set(rows[:, 0])) <= len({*rows[:, 1], *rows[:, 2]})
    do_pairs_repeat = _n_distinct(rows[:, :2]) < 0.9 * len(rows)
    return has_few_values and do_pairs_repeat and _overlap_of_larger(rows[:, 0], rows[:, 1]) < 0.5


def _n_distinct(rows: Array) -> int:
    return len(set(map(tuple, rows)))


def _ends_beside_a_weight(names: list[str], rows: Array) -> EdgeColumns | None:
    """Return the columns of the layout `node weight node` or `count node node` (`uniq -c`), or None."""
    if len(names) < 3:
        return None
    for first, second, weight in (0, 2, 1), (1, 2, 0):
        counts_rows = weight == 0 and (np.diff(coerce_floats(rows[:, 0])) >= 0).all()
        if counts_rows or not _holds_weights(names[weight], rows[:, weight]):
            continue
        sources, targets = rows[:, first], rows[:, second]
        share_text_ids = not mostly_numbers(sources) and _overlap_coefficient(sources, targets) >= 0.25
        look_like_ends = share_text_ids or are_paired_names(names[first], names[second])
        if look_like_ends and not are_paired_names(*names[:2]):
            return EdgeColumns(first, second, weight)
    return None


def _is_time_or_row_id(names: list[str], rows: Array, col: int) -> bool:
    """Return whether the column's name shows it to be a time or a row id, rather than an end of the edge."""
    name, following = names[col], names[col + 1 : col + 3]
    if (not name and col == 0 and names[1]) or is_date_name(name) or name.lower() in ("t", "year"):
        return True
    # A unique id may still be a node, as in `id,parent,weight`, so the next two columns must look like ends.
    is_pair = are_paired_names(*following) or are_user_and_item_names(*following)
    column, first, second = rows.T[col : col + 3]
    next_two_share_nodes = _overlap_coefficient(column, first) < 0.5 <= _overlap_coefficient(first, second)
    return is_id_name(name) and len(set(column)) == len(rows) and (is_pair or next_two_share_nodes)


def _starts_with_time_or_counter(rows: Array) -> bool:
    """Return whether the first column holds dates or ascending numbers, and the next two share nodes."""
    if len(rows) < 5 or _overlap_coefficient(rows[:, 1], rows[:, 2]) < 0.5:
        return False
    if all(is_date(cell, iso_only=True) for cell in rows[:200, 0]):
        return True
    numbers = coerce_floats(rows[:, 0])
    is_rising = bool((np.diff(numbers) >= 0).all()) or all_within(numbers, (MIN_TIMESTAMP, np.inf))
    return (
        is_rising
        and _overlap_coefficient(rows[:, 0], rows[:, 1]) < 0.1
        and _overlap_of_larger(rows[:, 1], rows[:, 2]) >= 0.5
    )


def _may_count_rows(rows: Array) -> bool:
    """Return whether the first column rises by 1 on each row, and the next two share their nodes."""
    rises_by_one = bool((np.diff(coerce_floats(rows[:, 0])) == 1).all())
    return rises_by_one and _overlap_of_larger(rows[:, 1], rows[:, 2]) >= 0.5


def _may_start_with_weights(rows: Array) -> bool:
    """Return whether the second column shares more values with the third than with the first."""
    if rows.shape[1] < 3 or len(rows) < 20 or (rows[:, 1] == rows[:, 2]).any():
        return False
    return _overlap_of_larger(rows[:, 1], rows[:, 2]) > max(0.5, _overlap_of_larger(rows[:, 0], rows[:, 1]))


def _is_relation(name: str, rows: Array) -> bool:
    """Return whether the second of three columns says how the other two are related, as in `A binds B`."""
    before, middle, after = rows.T[:3]
    if RELATION_NAMES.fullmatch(name) or (set(middle) <= {"->", "--", "-", "→"} and len(rows) > 1):
        return True
    if mostly_numbers(middle) or not set(middle).isdisjoint([*before, *after]):
        return False
    has_few_values = 2 * len(set(middle)) <= len({*before, *after})
    return has_few_values and _overlap_of_larger(before, after) >= (0.5 if mostly_numbers(after) else 0.05)


def _overlap_coefficient(first: Array, second: Array) -> float:
    """Return the number of values in both columns, as a share of the smaller set of distinct values."""
    a_values, b_values = set(first), set(second)
    return len(a_values & b_values) / max(min(len(a_values), len(b_values)), 1)


def _overlap_of_larger(first: Array, second: Array) -> float:
    """Return the number of values in both columns, as a share of the larger set of distinct values.

    Unlike the overlap coefficient, this is low if one column holds only a few of the other's values.
    """
    a_values, b_values = set(first), set(second)
    return len(a_values & b_values) / max(len(a_values), len(b_values), 1)


def _holds_weights(name: str, column: Array) -> bool:
    """Return whether the column is numeric, and neither its name nor its values suggest ids or times."""
    are_timestamps = all(cell.isdecimal() and float(cell) > MIN_TIMESTAMP for cell in column[:200])
    is_ruled_out = is_id_name(name) or NON_WEIGHT_NAMES.fullmatch(name) or are_timestamps
    return not is_ruled_out and mostly_numbers(column)
