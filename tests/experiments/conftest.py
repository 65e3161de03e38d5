import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


class Project:
    """A scratch copy of the project, with the tiny preset's experiment alone."""

    def __init__(self, path):
        self.path = path
        for name in ("matr", "configs", "workflow", "profiles"):
            shutil.copytree(ROOT / name, path / name, ignore=shutil.ignore_patterns("__pycache__"))
        for name in ("Snakefile", "environment.yml"):
            shutil.copy(ROOT / name, path)
        for experiment in (path / "configs/experiment").iterdir():
            if experiment.stem != "sbm_equal":
                experiment.unlink()

    def command(self, *args, cores=1):
        return [sys.executable, "-m", "snakemake", f"--cores={cores}", *args]

    def run(self, *args, cores=1, config=(), check=True, **env):
        command = self.command(*args, "--config", "preset=tiny", *config, cores=cores)
        done = subprocess.run(command, cwd=self.path, env=os.environ | env, capture_output=True, text=True)
        assert not check or done.returncode == 0, done.stderr[-3000:]
        return done

    def pending(self):
        """The names of the simulation jobs that a run would start, and the dry run's output."""
        output = self.run("--dry-run")
        lines = (output.stdout + output.stderr).splitlines()
        jobs = [
            line.partition("sbm_equal/")[2].rpartition(".")[0] for line in lines if line.startswith("Job ")
        ]
        return sorted(filter(None, jobs)), "\n".join(lines)

    def edit(self, name, old, new):
        text = (self.path / name).read_text(encoding="utf-8")
        assert old in text
        (self.path / name).write_text(text.replace(old, new), encoding="utf-8")

    def result(self, name):
        return (self.path / "results/tiny" / name).read_bytes()


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("undisturbed"))
    project.run(PYTHONHASHSEED="1")
    return project


@pytest.fixture
def finished(project, undisturbed):
    for name in ("results", "figures", ".snakemake"):
        shutil.copytree(undisturbed.path / name, project.path / name)
    return project
