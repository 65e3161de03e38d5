"""Each undocumented attribute of Snakemake that we use, tried on a Snakefile of its own."""

import json
import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses a POSIX shell")

SNAKEFILE = """
import atexit, json, os
from matr.experiments.snakemake_internals import Internals

ours, seen, here = Internals(workflow), {}, os.getcwd()
resource_scopes:
    unit="local"

def look(wildcards):
    if ours.is_main_process:
        names = "root", "folder", "config_entries", "is_dry_run", "only_touches", "executes", "on_cluster"
        seen.update({name: getattr(ours, name) for name in names}, patterns=ours.output_patterns())
        seen.update(is_forced=ours.is_forced("a.txt", {"name"}), on_slurm=ours.slurm_settings is not None)
        if "force" in config:
            ours.force("a.txt")
        if ours.on_cluster:
            ours.submit_together(["batch"], 2)
            ours.limit_to_one("unit")
            ours.hide_from_jobs("secret")
    return []

rule all:
    input: "a.txt", "b.txt"

rule make:
    input: look
    output: "{name}.txt"
    log: "{name}.log"
    resources: unit=1
    group: "batch"
    shell: "test ! -e fail && touch {output}"

onstart:
    if ours.on_cluster:
        ours.report_scheduler_errors(lambda reason: seen.setdefault("reasons", []).append(reason))
    if ours.slurm_settings:
        ours.do_not_ask_for_an_account()

def save():
    seen["jobs"] = [job._asdict() for job in ours.jobs() or [] if job.wildcards]
    seen["n_jobs"] = len(ours.jobs(to_run=False) or [])
    with open(f"{here}/seen.json", "w") as file:
        json.dump(seen, file, default=str)

if ours.is_main_process:
    atexit.register(save)
"""


@pytest.fixture
def run(tmp_path, forked_python):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)

    def run(*options, **programs):
        for name, body in programs.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
            (tmp_path / name).chmod(0o755)
        environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
        command = [sys.executable if programs else forked_python, "-m", "snakemake", "--cores=2", *options]
        subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, timeout=100)
        return json.loads((tmp_path / "seen.json").read_text())

    return run


def test_the_folders_the_config_and_the_outputs(run, tmp_path):
    seen = run("-n", "--config", "xy=2024_01")
    assert (seen["root"], seen["folder"]) == (".", str(tmp_path))
    assert seen["config_entries"] == ["xy=2024_01"] and seen["patterns"] == ["{name}.txt"]


@pytest.mark.parametrize(
    ("options", "true"),
    [
        ([], {"executes"}),
        (["-n"], {"is_dry_run"}),
        (["--summary"], set()),
        (["--touch"], {"executes", "only_touches"}),
        (["-n", "--jobs=3", "--executor=dryrun"], {"is_dry_run", "on_cluster"}),
        (["-n", "--forceall"], {"is_dry_run", "is_forced"}),
        (["-n", "--force", "a.txt"], {"is_dry_run", "is_forced"}),
    ],
)
def test_what_the_command_does(run, options, true):
    assert {name for name, value in run(*options).items() if value is True} == true


def test_the_jobs_and_forcing_one(run, tmp_path):
    assert [job["is_finished"] for job in run()["jobs"]] == [True, True]
    assert (run()["jobs"], run()["n_jobs"]) == ([], 3)
    (tmp_path / "fail").touch()
    expected = {"wildcards": {"name": "a"}, "outputs": ["a.txt"], "logs": ["a.log"]}
    assert run("--config", "force=1")["jobs"] == [expected | {"is_finished": False, "has_failed": True}]


SLURM = {
    "sacct": "exit 0",
    "sacctmgr": "echo optics",
    "scancel": "exit 0",
    "scontrol": "echo 'MinJobAge = 300 sec'; echo 'MaxArraySize = 1001'",
    "sinfo": "echo 'main*'",
    "sbatch": 'echo "$*" >> submitted; echo "sbatch: error: too long" >&2; exit 1',
}
ON_SLURM = ["--executor=slurm", "--jobs=5", "--slurm-init-seconds-before-status-checks=1"]


def test_a_group_is_one_submission_and_its_refusal_is_reported(run, tmp_path):
    pytest.importorskip("snakemake_executor_plugin_slurm")
    seen = run(*ON_SLURM, "--config", "secret=1", "shown=1", **SLURM)
    (submission,) = (tmp_path / "submitted").read_text().splitlines()
    assert seen["on_slurm"] and "too long" in seen["reasons"][0]
    assert "--cpus-per-task=1" in submission and " -A " not in submission
    assert "shown=1" in submission and "secret" not in submission


def test_a_refused_account_is_reported(run):
    pytest.importorskip("snakemake_executor_plugin_slurm")
    seen = run(*ON_SLURM, "--default-resources", "slurm_account=optiks", **SLURM)
    assert "optiks" in seen["reasons"][0]
