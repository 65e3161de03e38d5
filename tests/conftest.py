import os

# Before numpy loads: the tests run in parallel processes, which extra threads only slow down.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "agg")  # the docs' examples open no window

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")

ROOT = Path(__file__).parents[1]


class Project:
    """A scratch copy of the project, with the tiny preset's experiment alone."""

    def __init__(self, path):
        self.path = path
        for name in ("matr", "configs", "workflow", "profiles"):
            shutil.copytree(ROOT / name, path / name, ignore=shutil.ignore_patterns("__pycache__"))
        for name in ("Snakefile", "environment.yml"):
            shutil.copy(ROOT / name, path)
        for experiment in (path / "configs/experiment").rglob("*.yaml"):
            if experiment.stem != "sbm_equal":
                experiment.unlink()

    def command(self, *args, cores=1):
        return [sys.executable, "-m", "snakemake", f"--cores={cores}", *args]

    def run(self, *args, cores=1, config=(), check=True, preset="tiny", **env):
        command = self.command(*args, "--config", f"preset={preset}", *config, cores=cores)
        done = subprocess.run(command, cwd=self.path, env=os.environ | env, capture_output=True, text=True)
        assert not check or done.returncode == 0, done.stderr[-3000:]
        return done

    def pending(self):
        """The jobs that a run would compute, as SETTING/METHOD.FIRST-LAST, and the dry run's output."""
        done = self.run("--dry-run")
        output = done.stdout + done.stderr
        batches = set(re.findall(r"^Job \d+: batch (\w+)", output, re.M))
        specs = (
            json.loads((self.path / f".snakemake/matr/batch-{name}.json").read_bytes()) for name in batches
        )
        jobs = (job for frozen in specs for job in frozen["spec"]["jobs"])
        return sorted(f"{j['setting']}/{j['name']}.{j['runs'][0]}-{j['runs'][-1]}" for j in jobs), output

    def edit(self, name, old, new):
        text = (self.path / name).read_text(encoding="utf-8")
        assert old in text
        (self.path / name).write_text(text.replace(old, new), encoding="utf-8")

    def result(self, name):
        return (self.path / "results/tiny" / name).read_bytes()


@pytest.fixture(scope="session")
def new_project(tmp_path_factory):
    return lambda: Project(tmp_path_factory.mktemp("project"))
