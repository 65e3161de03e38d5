"""Deciding the rows of a table, before any run is computed. tables.py fills them in.

A row shows one *setting*, that is, one combination of a study's swept values. Several studies can share a
table. Their rows are named so that no cell mixes the runs of two studies or settings, and so that no row can
be mistaken for another study's. A study that inherits from another is its *child*.
"""

from functools import partial
from itertools import combinations

from matr.experiments.config import tree
from matr.experiments.config.errors import BadKey, suggest
from matr.experiments.config.schema import Table, belongs_to
from matr.experiments.config.study import Setting, Study, format_value, is_number, shared_option
from matr.experiments.summaries.specs import TableSection, TableSpec, ViewSpec

StudyOptions = tuple[Study, Table]  # a study, and its options for this table


def lay_out_table(view: ViewSpec, studies: list[StudyOptions], preset: str) -> TableSpec:
    """Return a description of a table that `studies` share."""
    name = view["name"]
    shared = partial(shared_option, "table", name, studies)
    corner = _single_key(studies[0][0]) or "setting"  # the heading of the first column
    unprefixed = [study for study, table in studies if not table.row_prefix]
    numeric_keys = {_single_key(study) for study in unprefixed if _sweeps_numbers(study)}
    rows = {study.name: _row_names(study, table, corner, len(numeric_keys) > 1) for study, table in studies}
    for study_name in _ambiguous_studies(studies, rows):
        rows[study_name] = {setting: f"{row} ({study_name})" for setting, row in rows[study_name].items()}
    for study, _ in studies if shared("statistic") == "rank" else []:
        if len({repr(setting.data) for setting in study.settings}) < len(study.settings):
            problem = "needs other data at each setting; to rank a method's values, list each as a method"
            raise BadKey((*study.key_path, "tables", name, "statistic"), problem)
    key, measure = shared("pivot"), shared("measure")
    corner, pivot = _pivot(name, studies, rows, key) if key else (corner, {})
    return TableSpec(
        **view,
        preset=preset,
        corner=corner,
        measure=measure,
        statistic=shared("statistic"),
        spread=shared("spread"),
        compare_to=_compared_label(name, studies),
        methods_as_rows=shared("methods_as_rows"),
        show_truth=shared("show_truth"),
        means=_means(name, studies, rows) if shared("show_mean") else {},
        sections=[
            TableSection(experiment=s.name, only=t.only, hide=t.hide, rows=rows[s.name]) for s, t in studies
        ],
        pivot=pivot,
        bold=shared("bold") == "best",
        greater_is_better=studies[0][0].experiment.greater_is_better(measure),
    )


def _pivot(
    name: str, studies: list[StudyOptions], rows: dict[str, dict[str, str]], key: str
) -> tuple[str, dict[str, list[str]]]:
    """Return the heading of the first column, and each row's place when `key` runs along the columns."""
    places, other_keys = {}, dict[str, None]()
    for study, table in studies:
        path = (*study.key_path, "tables", name, "pivot")
        if key not in study.varied_keys:
            raise BadKey(path, f"{study.name} shares this table, but does not sweep {key}")
        if table.show_mean or table.statistic == "rank":
            raise BadKey(path, "cannot be combined with show_mean or ranks, which summarise all the rows")
        other_keys |= dict.fromkeys(other for other in study.varied_keys if other != key)
        axis = next(index for index, keys in enumerate(study.axes) if key in keys)
        for setting in study.settings:
            values = {other: f"{other}={format_value(setting.values[other])}" for other in study.axes[axis]}
            column = values.pop(key)
            rest = [*setting.choices[:axis], *values.values(), *setting.choices[axis + 1 :]]
            suffix = f" ({study.name})" if len(studies) > 1 and not table.row_prefix else ""
            places[rows[study.name][setting.name]] = [table.row_prefix + "; ".join(rest) + suffix, column]
    if len(other_keys) != 1:
        return "setting" if other_keys else "", places
    (corner,) = other_keys
    return corner, {old: [row.removeprefix(f"{corner}="), column] for old, (row, column) in places.items()}


def _compared_label(name: str, studies: list[StudyOptions]) -> str | None:
    """Return the table's `compare_to`, the method that the others are compared with, after checking it.

    It can name one of a method's several results, as in "MATR-CV, half gap". Those names are not known until
    the method has run, so only the method's own label, before the comma, is checked.
    """
    label = shared_option("table", name, studies, "compare_to")
    labels = {known for study, _ in studies for known in study.method_labels}
    if label is not None and not any(belongs_to(label, known) for known in labels):
        study = next(study for study, table in studies if table.compare_to == label)
        problem = f"no method is labelled {label!r}; {suggest(label, labels)}"
        raise BadKey((*study.key_path, "tables", name, "compare_to"), problem)
    return label


def _means(name: str, studies: list[StudyOptions], rows: dict[str, dict[str, str]]) -> dict[str, list[str]]:
    """Return each row of means, with the rows that it averages.

    A child study that only inherits `show_mean` gets its own row, so that it does not change its parent's
    mean.
    """
    means: dict[str, list[str]] = {"mean": []}
    for study, _ in studies:
        sets_it_itself = tree.get(study.own_file, ("tables", name, "show_mean")) is True
        has_own_mean = not sets_it_itself and any(ancestor in rows for ancestor in study.ancestors)
        mean_row = f"mean ({study.name})" if has_own_mean else "mean"
        means.setdefault(mean_row, []).extend(rows[study.name].values())
    return means


def _sweeps_numbers(study: Study) -> bool:
    key = _single_key(study)
    return key is not None and all(is_number(setting.values[key]) for setting in study.settings)


def _single_key(study: Study) -> str | None:
    """Return the study's only varied key if every setting is named after it, and None otherwise."""
    return study.only_key(0) if len(study.axes) == 1 else None


def _row_names(study: Study, table: Table, corner: str, has_several_numeric_keys: bool) -> dict[str, str]:
    """Return the name of each setting's row: "0.5" if the heading gives the key, and else "rho=0.5"."""
    if not study.axes:
        return {study.settings[0].name: table.row_prefix + study.title}
    key = _single_key(study)
    # Under another key's heading, a bare value would be read as that key's.
    heading_fits = corner == key or (corner == "setting" and not has_several_numeric_keys)
    omit_key = key and (table.row_prefix or heading_fits)
    return {
        s.name: table.row_prefix + (s.name.removeprefix(f"{key}=") if omit_key else s.name)
        for s in study.settings
    }


def _ambiguous_studies(studies: list[StudyOptions], rows: dict[str, dict[str, str]]) -> set[str]:
    """Return the studies whose name must be added to their rows, which could be mistaken for another's.

    Of a parent and its child, only the child's rows are renamed.
    """
    pairs = [(one[0], other[0]) for one, other in combinations(studies, 2) if _confusable(one, other, rows)]
    children = {second.name for first, second in pairs if first.name in second.ancestors}
    others = [{first.name, second.name} for first, second in pairs]
    return children.union(*(names for names in others if names.isdisjoint(children)))


def _confusable(one: StudyOptions, other: StudyOptions, rows: dict[str, dict[str, str]]) -> bool:
    """Whether the rows of two studies clash, or look like one sweep although the studies differ otherwise."""
    (first, first_table), (second, second_table) = one, other
    same_n_clusters_known = first.experiment.n_clusters_known == second.experiment.n_clusters_known
    by_row = {rows[first.name][setting.name]: setting for setting in first.settings}
    for setting in second.settings:
        same_row = by_row.get(rows[second.name][setting.name])
        if same_row and not (same_n_clusters_known and _can_share_a_row(same_row, setting)):
            return True
    # A child's rows, or more values of the same numeric key, look like a continuation of the first sweep.
    sweep_same_numbers = _sweeps_numbers(first) and first.varied_keys == second.varied_keys
    continues_sweep = first.name in second.ancestors or sweep_same_numbers
    if continues_sweep and second.axes and first_table.row_prefix == second_table.row_prefix:
        return not same_n_clusters_known or _differ_beyond_their_sweeps(first, second)
    return False


def _can_share_a_row(one: Setting, other: Setting) -> bool:
    """Whether two settings apply different methods to the same data."""
    labels = {method.label for method in one.methods.values()}
    return one.data == other.data and labels.isdisjoint(method.label for method in other.methods.values())


def _differ_beyond_their_sweeps(first: Study, second: Study) -> bool:
    """Whether two studies differ in their unswept data, or in a method that has the same label in both."""
    varied = {key.partition(".")[0] for key in set(first.varied_keys) & set(second.varied_keys)}
    one, other = first.settings[0], second.settings[0]
    if any(one.data.get(key) != other.data.get(key) for key in {*one.data, *other.data} - varied):
        return True
    configs = {method.label: method.call for method in one.methods.values()}
    return any(configs.get(method.label, method.call) != method.call for method in other.methods.values())
