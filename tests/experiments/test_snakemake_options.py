"""Snakemake alone decides what is stale, forced or deleted, also after a kill and in a module."""

import os
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

# The method returns the number in the file `version`. Like an installed library, that file is not tracked,
# so the number shows when a run was computed.
METHOD = """
import os, signal, time
from pathlib import Path
from matr.experiments.outcome import Outcome

def method(X, failure=None):
    assert failure != "error", "as asked"
    with open("calls", "a") as calls:
        print(file=calls)
    if failure == "kill" or (Path("kill").exists() and len(Path("calls").read_text()) == 3):
        os.kill(os.getpid(), signal.SIGKILL)
    while Path("hold").exists():
        time.sleep(0.05)
    return Outcome(value=int(Path("version").read_text()))
"""
STUDY = """
defaults: [/data: gaussians]
data: {{n: 20}}
methods: {{m: {{label: M, takes: points, _target_: own.method, failure: {failure}}}}}
runs: 3
tables: {{{name}: {{measure: value}}}}
figures: {{}}
"""
TABLE = "results/paper/tables/good.csv"

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")


class Folder:
    """A user's folder with three studies: one that succeeds, one that fails and one that is killed."""

    def __init__(self, path, snakefile, python):
        self.path, self.snakefile, self.python = path, snakefile, python
        (path / "mine/experiment").mkdir(parents=True)
        (path / "own.py").write_text(METHOD)
        (path / "version").write_text("1")
        for name, failure in {"good": "null", "failing": "error", "killed": "kill"}.items():
            (path / f"mine/experiment/{name}.yaml").write_text(STUDY.format(name=name, failure=failure))

    def command(self, *options, config=("experiments=good",)):
        command = [self.python, "-m", "snakemake", "-s", self.snakefile, *options, "--cores=1"]
        return [*command, "--config", "configs=mine", *config]

    def run(self, *options, succeeds=True, **config):
        done = subprocess.run(self.command(*options, **config), cwd=self.path, capture_output=True, text=True)
        assert (done.returncode == 0) == succeeds, done.stderr[-3000:]
        return done.stderr

    def kill_the_third_run(self, *options):
        (self.path / "kill").touch()
        self.run(*options, succeeds=False)
        (self.path / "kill").unlink()
        self.raise_version()

    def raise_version(self):
        (self.path / "version").write_text(str(int((self.path / "version").read_text()) + 1))

    def versions(self, root="."):
        return list(pd.read_csv(self.path / root / "results/paper/studies/good.csv").chosen_value)


@pytest.fixture(scope="module")
def snakefile(new_project):
    """The Snakefile of a copy without the shipped studies, which every command would otherwise parse."""
    return new_project().path / "Snakefile"


@pytest.fixture
def folder(tmp_path, snakefile, forked_python):
    return Folder(tmp_path, snakefile, forked_python)


def test_a_killed_job_resumes_from_its_checkpoints_and_then_removes_them(folder):
    folder.kill_the_third_run(TABLE)
    folder.run(TABLE)
    assert folder.versions() == [1, 1, 2] and not list(folder.path.glob("results/**/checkpoints/*"))

    folder.raise_version()
    folder.run(TABLE, "--forceall", "--allowed-rules", "table")
    folder.run(TABLE, "--forcerun", "simulate", "--until", "simulate")
    assert folder.versions() == [1, 1, 2]
    folder.run(TABLE)
    assert pd.read_csv(folder.path / TABLE).M.item() == 3


@pytest.mark.parametrize(
    "commands", [[["--forcerun", "results/paper/jobs/good/m/0.jsonl"]], [["--delete-all-output"], []]]
)
def test_forcing_or_deleting_discards_the_checkpoints(folder, commands):
    folder.kill_the_third_run(TABLE)
    for options in commands:
        folder.run(TABLE, *options)
    assert folder.versions() == [2, 2, 2]


def test_failed_and_killed_runs_are_named_and_other_studies_still_finish(folder):
    stderr = folder.run("--keep-going", config=["experiments=good,failing,killed"], succeeds=False)
    assert "failed: experiment failing, setting default, method m, run 0" in stderr
    assert "failed: experiment killed, setting default, method m, run 0" in stderr and "was killed" in stderr
    assert (folder.path / TABLE).exists() and "the results are in" not in stderr


def test_a_second_command_is_refused_until_the_first_dies(folder):
    (folder.path / "hold").touch()
    quiet = {"stderr": subprocess.DEVNULL, "process_group": 0}
    with subprocess.Popen(folder.command(TABLE), cwd=folder.path, **quiet) as first:
        try:
            while first.poll() is None and not (folder.path / "calls").exists():
                time.sleep(0.05)
            refusal = folder.run(TABLE, succeeds=False)
        finally:
            os.killpg(first.pid, signal.SIGKILL)
    assert refusal.endswith("another command holds the lock on results/paper; wait until it ends\n")
    (folder.path / "hold").unlink()
    folder.run(TABLE)


def test_the_workflow_runs_as_a_prefixed_module_of_a_users_snakefile(folder, snakefile):
    folder.snakefile = folder.path / "Snakefile"
    folder.snakefile.write_text(f"""
module matr:
    snakefile: {str(snakefile)!r}
    config: config
    prefix: "inner"

use rule * from matr as matr_*

rule mine:
    input: "inner/results/paper/studies/good.csv"
    output: "mine.txt"
    run: Path(output[0]).write_text(str(config["alpha"]))
""")
    folder.kill_the_third_run("inner/results/paper/studies/good.csv")
    folder.run("mine.txt", "--forcerun", "matr_simulate", config=["experiments=good", "alpha=0.5"])
    assert folder.versions("inner") == [2, 2, 2] and (folder.path / "mine.txt").read_text() == "0.5"


def test_a_misspelt_key_or_target_gets_a_one_line_error(folder):
    assert folder.run(config=["preest=tiny"], succeeds=False).endswith("did you mean 'preset'?\n")
    stderr = folder.run("results/paper/tables/god.csv", succeeds=False)
    assert stderr.endswith("error: no selected study has the table 'god'; did you mean 'good'?\n")


def test_a_read_only_home_is_not_needed(tmp_path):
    (tmp_path / "file").touch()  # nothing can be written below a file, even by root
    environment = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    command = [sys.executable, "-m", "matr", "reproduce", "--preset", "tiny", "--dry-run"]
    done = subprocess.run(
        command, cwd=tmp_path, env=environment | {"HOME": str(tmp_path / "file/home")}, capture_output=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
