"""Checks of a study that the schema cannot express and that do not import the study's code."""

import re
from collections.abc import Iterator

from matr.experiments.config.errors import BadKey, KeyPath, suggest
from matr.experiments.config.schema import MEASURES, Panel, Style, Table, belongs_to
from matr.experiments.config.study import Study, origin

# The columns of the studies' files, and those that tables and figures add while they are made.
COLUMN_NAMES = (
    *("experiment", "setting", "run", "seed", "method", "chosen_value", "true_r", "mean_degree"),
    *("unconverged", "status", "failed", "row", "difference", "merit", "series", "point", "x"),
)


def check_study(study: Study) -> None:
    """Check that the methods have distinct labels (display names), and that the figures name valid keys.

    The methods are checked at every setting, that is, at every combination of the swept values.
    """
    for setting in study.settings:
        if not setting.methods:
            raise BadKey((*study.key_path, "methods"), "needs at least one method")
        labels: list[str] = []
        for name, method in setting.methods.items():
            if method.label in labels:
                raise BadKey(
                    origin((*study.key_path, "methods", name, "label"), setting.origins),
                    f"{name} has the duplicate label {method.label!r}; give each method its own",
                )
            labels.append(method.label)
    for name, panel in study.experiment.active_figures(study.name).items():
        _check_panel(study, name, panel)
    for name in study.experiment.active_measures():
        if name in (*MEASURES, *COLUMN_NAMES, *study.varied_keys):
            raise BadKey(
                (*study.key_path, "measures", name), "a column has this name already; choose another"
            )
    for path, options in _views(study).items():
        field, valid = _measure_field(options), [*MEASURES, *study.experiment.active_measures()]
        if (measure := getattr(options, field)) not in valid:
            raise BadKey((*path, field), f"unknown value {measure!r}; {suggest(measure, valid)}")
        if isinstance(options, Table) and options.pivot not in (None, *study.varied_keys):
            problem = f"{options.pivot!r} is not swept; {suggest(options.pivot, study.varied_keys)}"
            raise BadKey((*path, "pivot"), problem)


def _views(study: Study) -> dict[KeyPath, Table | Panel]:
    tables, figures = study.experiment.active_tables(study.name), study.experiment.active_figures(study.name)
    views: dict[KeyPath, Table | Panel] = {(*study.key_path, "tables", name): tables[name] for name in tables}
    return views | {(*study.key_path, "figures", name): figures[name] for name in figures}


def _measure_field(options: Table | Panel) -> str:
    return "y" if isinstance(options, Panel) else "measure"


def check_styles(styles: dict[str, Style]) -> None:
    """Check that matplotlib knows each colour and marker."""
    for label, style in styles.items():
        if re.fullmatch(r"#[0-9A-Fa-f]{6}", style.color) and style.marker in set("osv^<>DPXhp*"):
            continue
        from matplotlib import colors, lines  # slow to import, so common styles are accepted without it

        if not colors.is_color_like(style.color):
            hint = suggest(style.color, colors.CSS4_COLORS, otherwise="write it as '#0072B2'")
            raise BadKey(("styles", label, "color"), f"unknown colour {style.color!r}; {hint}")
        try:
            lines.Line2D([], [], marker=style.marker)
        except ValueError:
            problem = f"unknown marker {style.marker!r}; try o, s, ^ or D"
            raise BadKey(("styles", label, "marker"), problem) from None


def table_and_figure_warnings(study: Study) -> Iterator[BadKey]:
    """Yield a warning for each option of a table or figure that has no effect or is probably a mistake."""
    if study.experiment.active_measures() and not study.experiment.keep_labels:
        yield BadKey((*study.key_path, "keep_labels"), "is false, so the measures get no labels")
    for path, options in _views(study).items():
        for field in ("only", "hide"):  # the patterns that select the methods to show
            for pattern in getattr(options, field):
                has_wildcard = any(sign in pattern for sign in "*?[")
                if not has_wildcard and not any(belongs_to(pattern, label) for label in study.method_labels):
                    problem = f"no method is labelled {pattern!r}; {suggest(pattern, study.method_labels)}"
                    yield BadKey((*path, field), problem)
        field = _measure_field(options)
        judges_n_clusters = getattr(options, field) in ("recovered", "too_few", "too_many")
        if judges_n_clusters and study.experiment.n_clusters_known:
            problem = "methods are told the number of clusters, unless the study has n_clusters_known: false"
            yield BadKey((*path, field), problem)
        if isinstance(options, Panel) and options.x and options.kind not in ("lines", "heatmap"):
            yield BadKey((*path, "x"), f"has no effect on a figure of kind {options.kind}")


def _check_panel(study: Study, name: str, panel: Panel) -> None:
    """Check the study's options for the figure `name`, in which it is drawn as one panel."""
    keys = list(study.varied_keys)
    if any(method.takes == "graph" for method in study.settings[0].methods.values()):
        keys.append("mean_degree")
    for field, valid in ("x", keys), ("setting", [setting.name for setting in study.settings]):
        if (value := getattr(panel, field)) not in (None, *valid):
            problem = f"unknown {value!r}; {suggest(value, valid)}"
            raise BadKey((*study.key_path, "figures", name, field), problem)
