"""`matr reproduce`, run in a user's folder."""

import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
import yaml

from matr.cli.main import build_parser, main
from matr.cli.reproduce_options import WORKFLOW, snakemake_command

FILES = {
    "own/experiment/mine.yaml": """
defaults: [/method@methods.knn: knn]
data: {_target_: matr.io.load_labelled, kind: points, path: points.csv, labels: group}
methods: {sign: {label: Sign, takes: points, _target_: own_methods.sign}}
resources: {threads: 2}
runs: 2
""",
    "own/own_methods.py": """
from threadpoolctl import threadpool_info
from matr.experiments.outcome import Outcome
def sign(X, fail=False):
    assert not fail, 'as asked'
    return Outcome(X[:, 0] > 5, value=threadpool_info()[0]['num_threads'])
""",
    "points.csv": "x,y,group\n"
    + "".join(f"{i % 2 * 9 + i / 17},{i / 23},{'ab'[i % 2]}\n" for i in range(12)),
}


@pytest.fixture
def reproduce(tmp_path, forked_python):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    def run(*args, python=forked_python):
        command = [python, "-m", "matr", "reproduce", "--configs", "own", "--experiments", "mine"]
        command += ["--out", "my run", "--cores", "2", *args]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return run


def test_a_dry_run_then_a_quiet_run_then_a_verbose_one(reproduce, tmp_path):
    dry = reproduce("--dry-run")
    assert dry.returncode == 0 and "mine: 4 runs to compute" in dry.stderr and "Wrote" not in dry.stdout
    assert not (tmp_path / "my run/results").exists()

    # A job sets its threads before it imports numpy, so the one that reports them needs the real interpreter.
    assert reproduce("--", "results/paper/jobs/mine/sign/0.jsonl", python=sys.executable).returncode == 0
    done = reproduce()
    assert done.returncode == 0 and len(done.stderr.splitlines()) < 10
    assert done.stdout.replace("\\", "/").splitlines() == [
        "Wrote my run/results/paper and my run/figures/paper.",
        "Open my run/results/paper/index.html to see it all.",
    ]
    runs = pd.read_csv(tmp_path / "my run/results/paper/runs.csv").set_index("method")
    assert set(runs.nmi["Sign"]) == {1} and set(runs.chosen_value["Sign"]) == {2}  # its thread count
    assert "Nothing to be done" in reproduce("--verbose").stderr


def test_options_reach_snakemake_and_failures_reach_the_user(reproduce, tmp_path):
    seed = "--keep-going", "--config=overrides=seed=1"
    failed = reproduce("--", "--config", "overrides=experiments.mine.methods.sign.fail=true", *seed)
    assert failed.returncode == 1 and "Traceback" not in failed.stderr
    assert "failed: experiment mine, setting default, method sign, run 0" in failed.stderr
    log = next(tmp_path.glob("my run/results/paper/logs/jobs/mine/sign/*")).read_text()
    assert '"master_seed": 1' in log
    alone = subprocess.run(log.splitlines()[-1], shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert alone.stderr.endswith("AssertionError: as asked\n")
    unknown = reproduce("--", "--no-such-option")
    assert unknown.returncode and "--no-such-option" in unknown.stderr
    mistaken = reproduce("--preset", "quik")
    assert (mistaken.returncode, mistaken.stderr) == (
        2,
        "error: unknown preset 'quik'; did you mean 'quick'?\n",
    )


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_the_run_with_a_short_message(tmp_path):
    command = [sys.executable, "-m", "matr", "reproduce", "--preset", "tiny"]
    with subprocess.Popen(
        command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as run:
        while run.poll() is None and not list(tmp_path.glob("results/tiny/logs/jobs/*/*/*")):
            time.sleep(0.05)
        os.killpg(run.pid, signal.SIGINT)
        lines = run.communicate()[1].splitlines()
    assert run.returncode == 130 and len(lines) <= 4 and lines[-1].startswith("Stopped.")


def test_the_slurm_profile_is_found_from_any_folder_and_gets_no_core_limit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = snakemake_command(
        build_parser().parse_args(["reproduce"]), ["--profile=workflow/profiles/slurm"]
    )
    assert str(WORKFLOW / "profiles/slurm") in command and "--cores=all" not in command


def test_a_config_file_can_name_a_preset_that_looks_like_a_number(reproduce, tmp_path):
    (tmp_path / "own/preset").mkdir()
    (tmp_path / "own/preset/2024_01.yaml").write_text("experiments: {mine: {runs: 7}}")
    (tmp_path / "my.yaml").write_text("preset: 2024_01")
    assert "mine: 14 runs" in reproduce("--dry-run", "--", "--configfile", "my.yaml").stderr
    assert "mine: 4 runs" in reproduce("--dry-run", "--preset", "paper", "--", "--configfile=my.yaml").stderr


def test_a_study_in_a_folder_that_was_not_named_gets_a_hint(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "configs/experiment").mkdir(parents=True)
    (tmp_path / "configs/experiment/mine.yaml").write_text("defaults: [digits]")
    assert main(["reproduce", "--show-config", "--experiments", "mine"]) == 2
    assert capsys.readouterr().err.endswith("pass --configs configs\n")


def test_the_composed_config_is_shown(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    overrides = "overrides=seed=3 experiments.sbm_unequal.data.rho=0.5"
    assert (
        main(["reproduce", "--show-config", "--experiments", "sbm_unequal", "--", "--config", overrides]) == 0
    )
    config = yaml.safe_load(capsys.readouterr().out)
    ((name, study),) = config["experiments"].items()
    assert (name, config["seed"], study["sweep"]) == ("sbm_unequal", 3, {"rho": [0.5]})
    assert study["data"]["sizes"] == [100, 50, 100, 50] and study["methods"]["cl"]["label"] == "CL"
    assert list(tmp_path.iterdir()) == []
    assert main(["reproduce", "--show-config", "--preset", "quik"]) == 2
