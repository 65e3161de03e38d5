"""With `on_error: record`, a run that raises, dies or takes too long is a result."""

import sys

import pandas as pd
import pytest

from matr.experiments import load_run
from matr.experiments.jobs.costs import Costs
from matr.experiments.jobs.parts import divide
from matr.experiments.jobs.worker import JobFailed
from matr.experiments.summaries.rows import figure_caption

METHOD = """
import os, signal, subprocess, sys
from pathlib import Path
from matr.experiments.outcome import Outcome

def method(X, how):
    with open("calls", "a") as calls:
        calls.write("x")
    if len(Path("calls").read_text()) == 2:
        if how == "raises":
            raise ArithmeticError("singular")
        if how == "exits":
            os._exit(3)
        if how == "is killed":
            os.kill(os.getpid(), signal.SIGKILL)
        sum(range(10**12))  # one call of compiled code
    return [Outcome(n_clusters=3), Outcome(n_clusters=2, variant="low")]
"""


def study(lab, how="raises", keys="on_error: record"):
    lab.write("own.py", METHOD)
    lab.study(
        "s",
        f"methods: {{m: {{label: M, takes: points, _target_: own.method, how: {how}}}}}\n{keys}\n"
        "n_clusters_known: false\ntables: {share: {measure: recovered}, count: {measure: r}}",
        defaults="/data: blobs",
    )
    lab.run("s", overrides="runs=4")
    return pd.read_csv(lab.results / "studies/s.csv")


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize(
    ("how", "status"),
    [
        ("raises", "failed: ArithmeticError: singular"),
        ("exits", "failed: the process exited with 3"),
        ("is killed", "failed: the process was killed by signal 9"),
        ("hangs", "timed out"),
    ],
)
def test_the_other_runs_go_on(lab, how, status):
    runs = study(lab, how, "on_error: record\ntimeout: 2")
    assert runs[runs.method == "M"].status.tolist() == ["ok", status, "ok", "ok"]
    assert runs[runs.method == "M, low"].r.isna().tolist() == [False, True, False, False]


def test_a_timeout_alone_stops_the_job(lab):
    with pytest.raises(JobFailed, match="run 1, .*: timed out"):
        study(lab, "hangs", "timeout: 0.5")


def test_a_failure_counts_against_recovery_and_is_shown(lab):
    study(lab)
    assert lab.table("share").M.item() == 0.75 and lab.table("count").M.item() == 3
    assert "0.75 ± 0.50 (1 failed)" in lab.text("share.md") and "not recovered" in lab.text("share.md")
    assert "2 of 8 runs failed" in lab.text("count.tex") and "‡" not in lab.text("count.md")
    assert "2 of 8 runs failed" in lab.panels("s")[0][0]
    assert "2 of 8 runs failed" in figure_caption(lab.summaries.figures["s"], lab.results)
    with pytest.raises(ValueError, match="singular"):
        load_run(lab.results, "s", "M", run=1)


def test_a_failure_is_kept_until_it_is_retried_or_no_longer_tolerated(lab):
    study(lab)
    study(lab)
    assert lab.computed == []
    plan = lab.plan("s", overrides="runs=4")
    (part,) = divide(plan.cells, plan.loaded.config, Costs([], lab.results / "none"), lab.results, retry=True)
    assert [run["run"] for _, run in part.reusable] == [0, 2, 3]
    assert set(study(lab, keys="").status) == {"ok"}


def test_settings_and_methods_that_only_fail_stay_visible_and_spoil_no_summary(lab):
    lab.write("own.py", "def f(X, most):\n    assert len(X) <= most\n    return X[:, 0] > most / 10")
    methods = [f"m{n}: {{label: M{n}, takes: points, _target_: own.f, most: {n}}}" for n in (30, 25, 0)]
    tables = "{mean: {show_mean: true}, rank: {statistic: rank}, share: {measure: recovered, bold: best}}"
    keys = (
        f"methods: {{{', '.join(methods)}}}\non_error: record\nsweep: {{n: [20, 30, 40]}}\ntables: {tables}"
    )
    lab.study("s", keys, "/data: blobs")
    lab.run("s")
    means = lab.table("mean").M30
    assert means["mean"] == pytest.approx(means[["20", "30"]].mean(), abs=1e-5)
    assert lab.table("rank").M0["mean rank"] == (3 + 2.5) / 2 and "each of 2 settings" in lab.text("rank.md")
    lab.table("share")
    assert "failed)**" not in lab.text("share.md")
    (ax,) = lab.figure("s").axes
    assert ax.get_xlim()[1] > 40 and ax.get_legend().get_texts()[-1].get_text() == "M0 (all failed)"
