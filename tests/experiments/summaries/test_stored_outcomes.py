"""Measures and `load_run` work from stored outcomes, and only from current ones."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import normalized_mutual_info_score

from matr.experiments import load_run
from matr.experiments.config.errors import ConfigError
from matr.experiments.summaries.studies import write_study

RELEASED = Path(__file__).parents[2] / "released/c4ddc53/stored"
MEASURES = """
from sklearn.metrics import normalized_mutual_info_score

def again(dataset, outcome, factor=1):
    return factor * normalized_mutual_info_score(dataset.labels, outcome.labels)

def many(dataset, outcome):
    return outcome.labels

def short(outcome):
    return 1
"""


def test_a_new_measure_sees_each_runs_own_data_and_runs_no_method(lab):
    lab.write("own.py", MEASURES)
    lab.study("s", "sweep: {gap: [0.5, 1]}")
    before = lab.run("s")
    lab.study("s", "sweep: {gap: [0.5, 1]}\nmeasures: {twice: {_target_: own.again, factor: 2}}")
    assert lab.run("s").equals(before) and lab.computed == []
    runs = pd.read_csv(lab.results / "studies/s.csv")
    assert runs.nmi.nunique() == 4 and np.allclose(runs.twice, 2 * runs.nmi)


@pytest.mark.parametrize(
    ("measures", "error", "problem"),
    [
        ("{m: {_target_: own.many}}", ValueError, "m failed on Slices, .* run 0: .* one number"),
        ("{m: {_target_: own.short}}", ConfigError, "must take a data set and an outcome"),
        ("{m: {_target_: own.again, facter: 2}}", ConfigError, "did you mean 'factor'"),
        ("{nmi: {_target_: own.again}}", ConfigError, "has this name already"),
    ],
)
def test_a_faulty_measure_is_named(lab, measures, error, problem):
    lab.write("own.py", MEASURES)
    lab.study("s", f"measures: {measures}")
    with pytest.raises(error, match=problem):
        lab.run("s")


def test_runs_without_labels_are_named_when_labels_are_needed(lab):
    lab.study("s", "keep_labels: false")
    lab.run("s")
    assert load_run(lab.results, "s", "Slices").outcome.labels is None
    lab.study("s")
    lab.plan("s", overrides="runs=2")
    assert list(lab.parts[0].changes()) == ["slices was stored without the labels that measures need"]


def test_load_run_opens_the_run_that_was_scored(lab, monkeypatch):
    lab.study("s", "sweep: {gap: [0.5, 1]}\nmethods: {slices: {_target_: lab.scan}}")
    runs = lab.run("s")
    monkeypatch.chdir(lab.results)
    for row in runs.itertuples():
        run = load_run(".", "s", row.method, row.run, row.setting)
        assert normalized_mutual_info_score(run.dataset.labels, run.outcome.labels) == pytest.approx(row.nmi)
        assert run.outcome.value == row.chosen_value
    for arguments, problem in [
        (("z", "Slices"), "no study 'z'"),
        (("s", "Slises"), "did you mean 'Slices'"),
        (("s", "Slices, v=2"), "setting must be one of 'gap=0.5', 'gap=1'"),
        (("s", "Slices, v=2", 7, "gap=1"), "no run 7"),
        (("s", "Slices", 0, "gap=1"), "Slices, v=2"),
    ]:
        with pytest.raises(ValueError, match=problem):
            load_run(".", *arguments)
    monkeypatch.chdir(lab.path)


def test_runs_of_other_code_are_not_taken_as_current(lab):
    lab.study("s")
    lab.run("s")
    lab.write("lab.py", (lab.path / "lab.py").read_text().replace("gap=2.0", "gap=3.0"))
    with pytest.warns(UserWarning, match="the code has changed"):
        load_run(lab.results, "s", "Slices")
    lab.plan("s", overrides="runs=2")
    assert list(lab.parts[0].changes()) == ["lab.py changed"]
    with pytest.raises(ValueError, match="other code"):
        write_study(lab.summaries.studies["s"], lab.results)


def test_the_changed_key_is_named(lab):
    lab.study("s")
    lab.run("s")
    lab.plan("s", overrides="runs=2 experiments.s.data.n=30")
    assert list(lab.parts[0].changes()) == ["data.n changed"]


def test_a_renamed_study_keeps_its_runs(lab):
    lab.study("old")
    lab.study("new")
    before = lab.run("old")
    (lab.results / "jobs/old").rename(lab.results / "jobs/new")
    assert lab.run("new").nmi.equals(before.nmi) and lab.computed == []


@pytest.mark.filterwarnings("ignore:.* has changed since")
def test_load_run_opens_a_released_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "stored"))
    monkeypatch.syspath_prepend(Path.cwd())
    row = next(pd.read_csv("results/mine/runs.csv").dropna(subset="r").itertuples())
    run = load_run("results/mine", row.experiment, row.method, row.run, row.setting)
    assert (run.outcome.n_clusters, run.dataset.n_clusters) == (row.r, row.true_r)


@pytest.mark.parametrize("label", ["=1+1", "'=1+1", "@SUM(A1)", "-x"])
def test_text_stays_text_in_every_csv_file(lab, label):
    lab.study(
        "s", f'settings: [{{label: "{label}", a: "{label}"}}]\nmethods: {{slices: {{label: "{label}"}}}}'
    )
    lab.run("s")
    lab.table("s")
    for path in lab.results.rglob("*.csv"):
        with path.open(encoding="utf-8") as file:
            assert not [cell for row in csv.reader(file) for cell in row if cell.startswith(tuple("=@-"))]
    assert list(lab.panels("s")[0][1]) == [label]
