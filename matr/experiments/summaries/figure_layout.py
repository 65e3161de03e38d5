"""The panels of a figure. One varied key runs along x, and each value of another has a panel or a line."""

from collections import Counter, defaultdict
from typing import Any

from matr.experiments.config.errors import BadKey
from matr.experiments.config.schema import Panel
from matr.experiments.config.study import Setting, Study, is_number, show
from matr.experiments.jobs.seeds import run_seed
from matr.experiments.summaries.specs import PanelSpec


def lay_out_panels(parts: list[tuple[Study, Panel]], master_seed: int) -> list[PanelSpec]:
    titles = Counter(study.title for study, _ in parts)
    specs = []
    for study, panel in parts:
        title = f"({panel.panel}) {study.title}" if panel.panel else study.title
        if titles[study.title] > 1:
            title += f" ({study.name})"
        settings = [setting for setting in study.settings if panel.setting in (None, setting.name)]
        base = PanelSpec(
            experiment=study.name,
            only=panel.only,
            hide=panel.hide,
            kind=panel.kind,
            title=title,
            xlabel=panel.xlabel or "",
            xscale=panel.xscale,
            y=panel.y,
            ylabel=panel.ylabel or "",
            yscale=panel.yscale,
            x_kind="number",
            points={},
            labels=study.labels,
        )
        if panel.kind == "lines":
            specs += _lines(base, study, panel.x, settings)
        elif panel.kind == "curve":
            base["xlabel"] = panel.xlabel or "value"
            for setting in settings:
                specs.append(_titled(base, setting.name if study.axes else "", {setting.name: None}))
        else:
            shown = settings[-1]
            spec = _titled(base, shown.name if study.axes and not panel.setting else "", {shown.name: None})
            spec["data"], spec["seed"] = shown.data, run_seed(master_seed, shown.data, 0)
            specs.append(spec)
    return specs


def _titled(base: PanelSpec, subtitle: str, points: dict[str, Any]) -> PanelSpec:
    spec = base.copy()
    spec["title"], spec["points"] = f"{base['title']}\n{subtitle}".strip(), points
    return spec


def _lines(base: PanelSpec, study: Study, x: str | None, settings: list[Setting]) -> list[PanelSpec]:
    if not study.axes:
        base["x_kind"], base["xlabel"] = "mean_degree" if x else "category", base["xlabel"] or x or ""
        return [_titled(base, "", {settings[0].name: ""})]
    axis = next((i for i, keys in enumerate(study.axes) if x in keys), None)
    if axis is None:
        axis = _likeliest_axis(study, settings)
    key = x if x in study.varied else study.only_key(axis)
    base["xlabel"] = base["xlabel"] or x or key or "setting"
    places = {setting.name: _place(setting, axis, key) for setting in settings}
    if x == "mean_degree":
        base["x_kind"] = "mean_degree"
    elif not all(map(is_number, places.values())):
        base["x_kind"] = "category"
        places = {name: show(place) if key else place for name, place in places.items()}
    elif base["xscale"] == "log" and min(places.values()) <= 0:
        raise BadKey((*study.key, "figures"), f"xscale is log, but {key} reaches {min(places.values())}")
    return _panels(base, study, settings, axis, key, places)


def _place(setting: Setting, axis: int, key: str | None) -> Any:
    """Along x: the key's value, or else the setting's part of the name."""
    if not key:
        return setting.parts[axis]
    is_unset = setting.values[key] is None and "=None" not in setting.name
    return "default" if is_unset else setting.values[key]


def _panels(
    base: PanelSpec, study: Study, settings: list[Setting], axis: int, key: str | None, places: dict[str, Any]
) -> list[PanelSpec]:
    """The values of the axes other than x get lines if they are one method's, and else panels."""
    others = [i for i in range(len(study.axes)) if i != axis and len({s.parts[i] for s in settings}) > 1]
    owners = {i: owner for i in others if (owner := _only_method_changed(study, i))}
    if owners:
        base["lines"] = {setting.name: _line_names(study, setting, owners) for setting in settings}
        others = [i for i in others if i not in owners]
    # Entries of `settings` that have one x are told apart by their other keys.
    repeats = len({show(place) for place in places.values()}) < len({s.parts[axis] for s in settings})
    panels: dict[str, dict[str, Any]] = defaultdict(dict)
    for setting in settings:
        beside = [f"{k}={show(setting.values[k])}" for k in study.axes[axis] if repeats and k != key]
        subtitle = "; ".join(beside + [setting.parts[i] for i in others])
        panels[subtitle][setting.name] = places[setting.name]
    return [_titled(base, subtitle, points) for subtitle, points in panels.items()]


def _only_method_changed(study: Study, axis: int) -> str | None:
    """The method whose parameter this axis is, unless a ``${…}`` carries it to the data or to another."""
    parts = (study.only_key(axis) or "").split(".")
    if len(parts) < 3 or parts[0] != "methods":
        return None
    rest: dict[tuple[str, ...], Any] = {}
    for setting in study.settings:
        own = setting.data, {name: method for name, method in setting.methods.items() if name != parts[1]}
        if rest.setdefault(setting.parts[:axis] + setting.parts[axis + 1 :], own) != own:
            return None
    return parts[1]


def _line_names(study: Study, setting: Setting, owners: dict[int, str]) -> dict[str, str]:
    """A method is the same at every value of another's parameter, so it is drawn from the first."""
    first, names = study.settings[0], {}
    for name, method in setting.methods.items():
        if any(owner != name and setting.parts[i] != first.parts[i] for i, owner in owners.items()):
            continue
        keys = [study.axes[i][0] for i, owner in owners.items() if owner == name]
        alike = [s for s in study.settings if name in s.methods and s.methods[name].label == method.label]
        untold = [key for key in keys if any(s.values[key] != setting.values[key] for s in alike)]
        values = ", ".join(f"{key.split('.', 2)[2]}={show(setting.values[key])}" for key in untold)
        names[method.label] = f" ({values})" if values else ""
    return names


def _likeliest_axis(study: Study, settings: list[Setting]) -> int:
    """The first that is a key with several numbers; else the first with several values."""

    def merit(axis: int) -> tuple[bool, bool]:
        key = study.only_key(axis)
        varies = len({setting.parts[axis] for setting in settings}) > 1
        return varies, key is not None and all(is_number(setting.values[key]) for setting in settings)

    return max(range(len(study.axes)), key=merit)
