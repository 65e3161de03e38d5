"""The rows of a table that several studies may share. No cell holds more than one study's setting."""

from itertools import combinations
from typing import Any

from matr.experiments.config import tree
from matr.experiments.config.errors import BadKey, suggest
from matr.experiments.config.schema import Table
from matr.experiments.config.study import Setting, Study, is_number
from matr.experiments.summaries.specs import TablePart, TableSpec

Part = tuple[Study, Table]


def lay_out_table(name: str, parts: list[Part], caption: str, preset: str) -> TableSpec:
    corner = _single_key(parts[0][0]) or "setting"
    numbers = {
        _single_key(study) for study, table in parts if not table.row_prefix and _sweeps_numbers(study)
    }
    rows = {study.name: _row_names(study, table, corner, len(numbers) > 1) for study, table in parts}
    for study_name in _needing_their_name(parts, rows):
        rows[study_name] = {setting: f"{row} ({study_name})" for setting, row in rows[study_name].items()}
    return TableSpec(
        name=name,
        preset=preset,
        caption=caption,
        corner=corner,
        measure=_shared(name, parts, "measure"),
        statistic=_shared(name, parts, "statistic"),
        spread=_shared(name, parts, "spread"),
        compare_to=_compared_label(name, parts),
        methods_as_rows=_shared(name, parts, "methods_as_rows"),
        show_truth=_shared(name, parts, "show_truth"),
        means=_means(name, parts, rows) if _shared(name, parts, "show_mean") else {},
        parts=[TablePart(experiment=s.name, only=t.only, hide=t.hide, rows=rows[s.name]) for s, t in parts],
    )


def _shared(name: str, parts: list[Part], option: str) -> Any:
    """An option of the whole table. The first study says what is measured; any may ask for a layout."""
    stating = [part for part in parts if option in part[1].model_fields_set]
    owner, table = stating[0] if stating and option not in ("measure", "statistic") else parts[0]
    value = getattr(table, option)
    for study, other in stating:
        if getattr(other, option) != value:
            raise BadKey(
                (*study.key, "tables", name, option),
                f"is {getattr(other, option)}, but {owner.name} shares this table and has {value}; give the "
                f"table another name ({name}: null drops an inherited one)",
            )
    return value


def _compared_label(name: str, parts: list[Part]) -> str | None:
    """A variant's name is not known before its method has run, but the label that it starts with is."""
    label, labels = _shared(name, parts, "compare_to"), {n for study, _ in parts for n in study.labels}
    if label is not None and not any(f"{label}, ".startswith(f"{known}, ") for known in labels):
        study = next(study for study, table in parts if table.compare_to == label)
        problem = f"no method is labelled {label!r}; {suggest(label, labels)}"
        raise BadKey((*study.key, "tables", name, "compare_to"), problem)
    return label


def _means(name: str, parts: list[Part], rows: dict[str, dict[str, str]]) -> dict[str, list[str]]:
    """A child that only inherits `show_mean` has not asked to change its parent's mean, and gets its own."""
    means: dict[str, list[str]] = {"mean": []}
    for study, _ in parts:
        asks = tree.get(study.own, ("tables", name, "show_mean")) is True
        apart = not asks and any(ancestor in rows for ancestor in study.ancestors)
        means.setdefault(f"mean ({study.name})" if apart else "mean", []).extend(rows[study.name].values())
    return means


def _sweeps_numbers(study: Study) -> bool:
    key = _single_key(study)
    return key is not None and all(is_number(setting.values[key]) for setting in study.settings)


def _single_key(study: Study) -> str | None:
    """The one key that varies, if every setting is named after it."""
    return study.only_key(0) if len(study.axes) == 1 else None


def _row_names(study: Study, table: Table, corner: str, numbers_are_mixed: bool) -> dict[str, str]:
    if not study.axes:
        return {study.settings[0].name: table.row_prefix + study.title}
    key = _single_key(study)
    # Under another key's heading, a bare value would be read as that key's.
    bare = key and (table.row_prefix or corner == key or (corner == "setting" and not numbers_are_mixed))
    return {
        s.name: table.row_prefix + (s.name.removeprefix(f"{key}=") if bare else s.name)
        for s in study.settings
    }


def _needing_their_name(parts: list[Part], rows: dict[str, dict[str, str]]) -> set[str]:
    """The studies whose rows could be taken for another's. A parent's rows stay as they are."""
    pairs = [(one[0], other[0]) for one, other in combinations(parts, 2) if _confusable(one, other, rows)]
    children = {second.name for first, second in pairs if first.name in second.ancestors}
    others = [{first.name, second.name} for first, second in pairs]
    return children.union(*(names for names in others if names.isdisjoint(children)))


def _confusable(one: Part, other: Part, rows: dict[str, dict[str, str]]) -> bool:
    (first, first_table), (second, second_table) = one, other
    told_alike = first.experiment.n_clusters_known == second.experiment.n_clusters_known
    by_row = {rows[first.name][setting.name]: setting for setting in first.settings}
    for setting in second.settings:
        rival = by_row.get(rows[second.name][setting.name])
        if rival and not (told_alike and _can_share_a_row(rival, setting)):
            return True
    # A child's rows, or more numbers under one heading, read as the same sweep going on.
    goes_on = first.name in second.ancestors or (_sweeps_numbers(first) and first.varied == second.varied)
    if goes_on and second.axes and first_table.row_prefix == second_table.row_prefix:
        return not told_alike or _differ_beyond_their_sweeps(first, second)
    return False


def _can_share_a_row(one: Setting, other: Setting) -> bool:
    """Other methods on the same data."""
    labels = {method.label for method in one.methods.values()}
    return one.data == other.data and labels.isdisjoint(method.label for method in other.methods.values())


def _differ_beyond_their_sweeps(first: Study, second: Study) -> bool:
    varied = {key.partition(".")[0] for key in set(first.varied) & set(second.varied)}
    one, other = first.settings[0], second.settings[0]
    if any(one.data.get(key) != other.data.get(key) for key in {*one.data, *other.data} - varied):
        return True
    calls = {method.label: method.call for method in one.methods.values()}
    return any(calls.get(method.label, method.call) != method.call for method in other.methods.values())
