"""A user's studies and results, as the release wrote them, open whole and run."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

STORED = Path(__file__).parent / "stored"
RESULTS = STORED / "results/mine"


@pytest.fixture(scope="module")
def upgraded(new_project):
    project = new_project()
    shutil.copytree(STORED, project.path, dirs_exist_ok=True)
    project.run(preset="mine")
    return project


def keys(node, above=()):
    """Every path of keys in a JSON document."""
    if isinstance(node, list):
        return {key for item in node for key in keys(item, above)}
    if isinstance(node, dict):
        return {key for name, child in node.items() for key in {(*above, name)} | keys(child, (*above, name))}
    return set()


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def test_stored_studies_give_the_stored_results(upgraded):
    results = upgraded.path / "results/mine"
    for name in ("runs.csv", "tables/my_counts.csv", "tables/my_file.csv"):
        released = pd.read_csv(RESULTS / name)
        pd.testing.assert_frame_equal(pd.read_csv(results / name)[released.columns], released, rtol=1e-5)
    for name in ("solves.csv", "timings.csv", "comparison.csv"):
        released = list(pd.read_csv(RESULTS / name))
        assert list(pd.read_csv(results / name))[: len(released)] == released
    assert keys(read(RESULTS / "provenance.json")) <= keys(read(results / "provenance.json"))
    assert (upgraded.path / "figures/mine/my_blocks.pdf").exists()
    for path in RESULTS.glob("jobs/*/*/*.json"):
        assert (results / path.relative_to(RESULTS)).read_bytes() == path.read_bytes()


def test_stored_results_can_be_checked_against(upgraded):
    shutil.copytree(RESULTS, upgraded.path / "results/reference")
    command = [sys.executable, "-m", "matr.experiments.reference", "check", "mine"]
    done = subprocess.run(command, cwd=upgraded.path, capture_output=True, text=True)
    rows = len(pd.read_csv(RESULTS / "runs.csv"))
    assert done.returncode == 0 and f"{rows} rows in common; {rows} identical" in done.stdout


def test_a_stored_job_can_be_repeated_alone(tmp_path):
    stored = read(next(RESULTS.glob("jobs/my_file/default/random.*.json")))
    command = [sys.executable, "-m", "matr.experiments", "run", json.dumps(stored["job"]), "run.json"]
    project = shutil.copytree(STORED, tmp_path / "project")
    subprocess.run(command, cwd=project, check=True, capture_output=True)
    repeated = read(project / "run.json")
    assert keys(stored) <= keys(repeated) and repeated["format_version"] == 1
    for before, now in zip(stored["runs"], repeated["runs"], strict=True):
        assert now["seed"] == before["seed"] and now["rows"] == [pytest.approx(before["rows"][0])]
