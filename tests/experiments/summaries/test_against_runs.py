"""On generated studies, every cell and every point is a summary of one study's rows for one setting."""

import re
import statistics

import pandas as pd
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

VALUES = {"n": [12, 18], "gap": [0.5, 2], "a": ["u", "v"], "methods.noisy.noise": [1, 4]}
RANGES = {"nmi": (0, 1), "ami": (-1, 1), "r": (0, 99), "recovered": (0, 1)}
METHODS = ["/method@methods.slices", "/method@methods.noisy"]


@st.composite
def studies(draw):
    """Studies that all write to the table `t` and the figure `f`, some by inheritance."""
    measure = draw(st.sampled_from(["nmi", "ami", "r", "recovered"]))
    table = {"measure": measure, "statistic": draw(st.sampled_from(["mean", "median"]))}
    table["methods_as_rows"] = draw(st.booleans())
    drawn = {}
    for name in draw(st.permutations(["one", "two", "three"]))[: draw(st.integers(1, 3))]:
        parent = draw(st.sampled_from([None, *drawn]))
        if parent:
            change = draw(st.sampled_from([{"k": 2}, {"gap": 0}, {"b": 1}]))
            drawn[name] = {"defaults": [parent, "_self_"], "data": change}
            continue
        keys = draw(st.lists(st.sampled_from(list(VALUES)), unique=True, max_size=3))
        methods = METHODS[draw(st.integers(0, 1)) :]
        drawn[name] = {
            "defaults": [{"/data": "blobs"}, *({method: method.split(".")[1]} for method in methods)],
            "title": "Same",
            "n_clusters_known": draw(st.booleans()),
            "sweep": {key: VALUES[key] for key in keys},
            "tables": {"t": table},
            "figures": {"f": {"y": measure, "x": draw(st.sampled_from([None, *keys]))}},
        }
        if draw(st.booleans()):
            drawn[name]["settings"] = [{"random_state": 1, "label": "fixed"}, {"label": "drawn"}]
    return drawn, table


def cells_of(runs, measure):
    """The values of each study, setting and method, gathered without pandas."""
    cells = {}
    for row in runs.to_dict("records"):
        value = float(row["r"] == row["true_r"]) if measure == "recovered" else row[measure]
        cells.setdefault((row["experiment"], row["setting"], row["method"]), []).append(value)
    return cells


def possible_row_names(study, setting):
    """The names that a table may give the setting's row, first with the study's name and then without."""
    names = {setting, setting.partition("=")[2]} if setting != "default" else {"Same"}
    return [f"{name} ({study})" for name in names], list(names)


@settings(max_examples=15)
@given(studies())
def test_every_cell_and_point_is_recomputed_from_its_own_rows(new_lab, drawn):
    configs, options = drawn
    with new_lab() as lab:
        for name, config in configs.items():
            lab.write(f"configs/experiment/{name}.yaml", yaml.safe_dump(config, sort_keys=False))
        cells = cells_of(lab.run(*configs, overrides="runs=3"), options["measure"])
        table = lab.table("t").T if options["methods_as_rows"] else lab.table("t")
        panels = {ax: lab.panel(ax) for ax in lab.figure("f").axes}

    assert table.notna().sum().sum() == len(cells)
    for (study, setting, method), values in cells.items():
        with_study, without_study = possible_row_names(study, setting)
        row = next(row for row in with_study + without_study if row in table.index)
        expected = getattr(statistics, options["statistic"])(values)
        assert pd.notna(table.at[row, method]) and table.at[row, method] == pytest.approx(expected, abs=1e-5)

    unplotted = dict(cells)
    for ax, (title, lines) in panels.items():
        heading, _, subtitle = title.partition("\n")
        study = re.fullmatch(r"Same(?: \((\w+)\))?", heading)[1] or next(iter(configs))
        for line, points in lines.items():
            method, parameter = re.fullmatch(r"(\w+)(?: \((.*)\))?", line).groups()
            own = [key for key in cells if (key[0], key[2]) == (study, method)]
            for x, mean, ends in points:
                value = x if isinstance(x, str) else f"{x:g}"
                shown = {*subtitle.replace("\n", " ").split("; "), value, f"{ax.get_xlabel()}={value}"}
                shown |= set.intersection(*(set(key[1].split("; ")) for key in own))
                shown.add(f"methods.noisy.{parameter}")
                if method == "Slices" and ax.get_xlabel() != "methods.noisy.noise":
                    shown |= {"methods.noisy.noise=1", "methods.noisy.noise=4"}  # the same runs at both
                # The point must be correct for every setting that matches its labels.
                matching = [key for key in own if set(key[1].split("; ")) <= shown]
                assert matching
                for values in map(unplotted.pop, matching):
                    centre, deviation = statistics.mean(values), statistics.stdev(values)
                    lowest, highest = RANGES[options["measure"]]
                    expected = centre, max(centre - deviation, lowest), min(centre + deviation, highest)
                    if options["measure"] == "recovered":
                        test = stats.binomtest(int(sum(values)), len(values))
                        expected = centre, *test.proportion_ci(method="wilson")
                    assert (mean, *ends) == pytest.approx(expected, abs=1e-8)
    assert unplotted == {}
