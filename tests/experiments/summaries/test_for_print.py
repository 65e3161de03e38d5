"""Pivots, bold cells, ranks, exact intervals, heat maps, and the user's own tables and figures."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from matr.experiments.config.errors import ConfigError
from matr.experiments.summaries.intervals import paired_proportions_interval
from matr.experiments.summaries.ranks import holm

BOTH = "/data: blobs, /method@methods.slices: slices, /method@methods.noisy: noisy"


def two_way(lab, keys, defaults=BOTH):
    """A study in which the NMI is a/10 + b/100 for Slices, and 0.5 for Noisy."""
    lab.study("s", f"sweep: {{a: [2, 7], b: [1, 2, 3]}}\n{keys}", defaults)
    lab.run("s")
    lab.edit_study("s", lambda r: r.assign(nmi=np.where(r.method == "Slices", r.a / 10 + r.b / 100, 0.5)))


def test_a_pivoted_table_with_the_best_method_in_bold(lab):
    two_way(lab, "tables: {t: {pivot: b, bold: best, spread: none}}")
    table = lab.table("t")
    assert list(table) == ["b=1", "b=2", "b=3"] and table.loc["7; Slices"].tolist() == [0.71, 0.72, 0.73]
    assert "| 2; Slices | 0.210 | 0.220 | 0.230 |\n| 2; Noisy | **0.500** |" in lab.text("t.md")
    assert r"7; Slices & \textbf{0.710}" in lab.text("t.tex")


def test_a_lone_method_is_bold_at_its_best_column(lab):
    two_way(lab, "tables: {t: {pivot: b, bold: best, spread: none}}", BOTH.rpartition(",")[0])
    lab.table("t")
    assert "| a | b=1 | b=2 | b=3 |" in lab.text("t.md") and "| 2 | 0.210 | 0.220 | **0.230** |" in lab.text(
        "t.md"
    )


@pytest.mark.parametrize(("measure", "values"), [("seconds", (1, 2)), ("r", (3, 5)), ("error", (0.1, 0.2))])
def test_the_best_value_is_not_always_the_greatest(lab, measure, values):
    error = "measures: {error: {_target_: matr.experiments.recipes.measures.misclustering_rate}}"
    two_way(lab, f"{error}\ntables: {{t: {{measure: {measure}, bold: best, spread: none}}}}")
    lab.edit_study("s", lambda runs: runs.assign(**{measure: np.where(runs.method == "Slices", *values)}))
    lab.table("t")
    assert lab.text("t.md").count(f"| **{values[0]}") == lab.text("t.md").count("**") / 2 == 6


def test_ranks_wins_and_the_test(lab):
    two_way(lab, "tables: {t: {statistic: rank}}")
    lab.edit_study("s", lambda r: r.assign(nmi=r.nmi.mask(r.method == "Noisy", 0.215)))
    table = lab.table("t")
    assert table.loc["mean rank"].tolist() == pytest.approx([7 / 6, 11 / 6], abs=1e-5)
    assert table.loc["wins"].tolist() == [5, 1]
    p = stats.wilcoxon([-5, 5, 15, 495, 505, 515]).pvalue
    assert np.isnan(table.Slices["p-value"]) and table.Noisy["p-value"] == pytest.approx(p)


def test_holms_correction_by_hand():
    adjusted = holm(pd.Series({"a": 0.04, "b": 0.01, "c": 0.03, "d": 0.9}))
    assert adjusted.to_dict() == pytest.approx({"b": 0.04, "c": 0.09, "a": 0.09, "d": 0.9})


def test_paired_shares_have_an_interval_that_covers_and_agrees_with_mcnemars_test():
    n, intervals = 7, {}
    for wins, losses in ((w, k) for w, k in product(range(n + 1), repeat=2) if w + k <= n):
        differences = pd.Series([1] * wins + [-1] * losses + [0] * (n - wins - losses))
        _, low, high = intervals[wins, losses] = paired_proportions_interval(differences)
        rejects = wins + losses > 0 and stats.binomtest(wins, wins + losses).pvalue < 0.05
        assert (low > 0 or high < 0) == rejects
    for win, loss in (0.9, 0.05), (0.5, 0.5), (0.3, 0), (0.05, 0.2):
        model = stats.multinomial(n, [win, loss, 1 - win - loss])
        covering = [pair for pair, (_, low, high) in intervals.items() if low <= win - loss <= high]
        assert sum(model.pmf([*pair, n - sum(pair)]) for pair in covering) >= 0.95


def test_a_heat_map_has_a_panel_for_each_method(lab):
    two_way(lab, "figures: {f: {kind: heatmap, x: b, columns: 1, size: [3, 5]}}")
    figure = lab.figure("f")
    slices, noisy = (ax for ax in figure.axes if ax.get_title("left"))
    assert np.allclose(slices.collections[0].get_array(), [[0.21, 0.22, 0.23], [0.71, 0.72, 0.73]])
    assert [tick.get_text() for tick in slices.get_yticklabels()] == ["2", "7"] and slices.get_ylabel() == "a"
    assert figure.subfigs[0].get_suptitle() == "s"
    assert noisy.get_title("left") == "Noisy" and noisy.get_position().y1 < slices.get_position().y0
    assert figure.get_size_inches().tolist() == [3, 5]


@pytest.mark.parametrize(
    ("options", "ends"),
    [("spread: se", (1, 99)), ("spread: none", (50, 50)), ("yscale: log", (1, 50 + 49 * 2**0.5))],
)
def test_the_bars(lab, options, ends):
    lab.study("s", f"figures: {{f: {{y: value, {options}}}}}")
    lab.run("s")
    lab.edit_study("s", lambda runs: runs.assign(chosen_value=[1, 99]))
    (ax,) = lab.figure("f").axes
    assert lab.panel(ax)[1]["Slices"][0][2] == pytest.approx(ends)
    assert ax.get_ylim()[0] < ends[0] and ends[1] < ax.get_ylim()[1]


VIEWS = """
def table(runs):
    return runs.groupby(["a", "method"]).nmi.agg(["min", "max"])

def figure(runs, figure):
    figure.subplots().plot(runs.b, runs.recovered)

def nothing(runs, figure=None):
    pass
"""


def test_the_users_own_table_and_figure(lab):
    lab.write("own.py", VIEWS)
    two_way(lab, "tables: {t: {_target_: own.table}}\nfigures: {f: {_target_: own.figure, hide: [Noisy]}}")
    assert len(lab.figure("f").axes[0].lines[0].get_xdata()) == 12
    with pytest.raises(KeyError):  # it has only the user's columns
        lab.table("t")
    assert "| a | method | min | max |" in lab.text("t.md") and "| 7 | Slices | 0.710 | 0.730 |" in lab.text(
        "t.md"
    )
    before = lab.summaries.tables["t"]
    lab.write("own.py", VIEWS.replace('"min"', '"mean"'))
    lab.plan("s", overrides="runs=2")
    assert lab.summaries.tables["t"] != before


def test_a_function_that_gives_nothing_or_is_absent_is_named(lab):
    lab.write("own.py", VIEWS)
    two_way(lab, "tables: {t: {_target_: own.nothing}}\nfigures: {f: {_target_: own.nothing}}")
    with pytest.raises(TypeError, match="own.nothing must return a data frame"):
        lab.table("t")
    with pytest.raises(ValueError, match="own.nothing must draw"):
        lab.figure("f")
    with pytest.raises(ConfigError, match="tables.t._target_"):
        two_way(lab, "tables: {t: {_target_: own.tabel}}")


def test_ranks_over_the_same_data_are_refused(lab):
    lab.study("s", "sweep: {methods.noisy.noise: [1, 2]}\ntables: {t: {statistic: rank}}", BOTH)
    with pytest.raises(ConfigError, match="needs other data at each setting"):
        lab.plan("s")
