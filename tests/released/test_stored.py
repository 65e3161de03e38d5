"""A user's studies and results, as each release wrote them, still load and give the same results."""

import json
import shutil
import subprocess
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest

from matr.experiments.config.load import LoadedConfig
from matr.experiments.jobs.plan import Plan
from matr.experiments.summaries.planning import Summaries

HERE = Path(__file__).parent
STORED = HERE / "stored"
RESULTS = STORED / "results/mine"

FOLDER = HERE / "ee80959/stored"
RESOLVED = json.loads((HERE / "ee80959/resolved.json").read_text(encoding="utf-8"))


class Release(NamedTuple):
    """A user's folder that extends the shipped configs, and what the command makes of some of its studies."""

    folder: Path
    studies: list[str]
    tables: list[str]


RELEASES = {
    # To save time, only these of its studies are run.
    "ee80959": Release(
        FOLDER, ["blocks", "more_blocks", "own_file", "labelled"], ["counts", "own_file", "labelled"]
    ),
    "c4ddc53": Release(HERE / "c4ddc53/stored", ["blocks", "own_file"], ["paired", "shares"]),
}
WITH_PARTS = ["c4ddc53"]  # the releases whose job files are .jsonl


@pytest.fixture(scope="module")
def upgraded(new_project):
    """A project with the folder of 55ef8a7, after Snakemake has run with the stored results in place."""
    project = new_project()
    shutil.copytree(STORED, project.path, dirs_exist_ok=True)
    project.run(preset="mine")
    return project


@pytest.fixture(scope="module")
def reproduced(tmp_path_factory, forked_python):
    """A function that gives a copy of a release's folder, after the command has computed its runs again."""

    @cache
    def reproduce(release):
        folder = shutil.copytree(RELEASES[release].folder, tmp_path_factory.mktemp("stored") / "folder")
        # Stored parts would be kept for as long as the code that they import is unchanged.
        force = ["--forceall"] if release in WITH_PARTS else []
        run_command(forked_python, release, *force, cwd=folder)
        return folder

    return reproduce


@pytest.fixture(scope="module")
def resolved():
    """The configs of ee80959's folder, and the summaries that they ask for."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(FOLDER)
        patch.syspath_prepend(FOLDER)
        patch.syspath_prepend(FOLDER / "configs")
        loaded = LoadedConfig([FOLDER / "configs", HERE.parents[1] / "configs"], "mine")
        return loaded, Summaries(Plan(loaded))


def run_module(python, *arguments, cwd):
    done = subprocess.run([python, "-m", *arguments], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def run_command(python, release, *for_snakemake, cwd):
    studies = ",".join(RELEASES[release].studies)
    options = ["--configs", "configs", "--preset", "mine", "--experiments", studies, "--cores", "1"]
    run_module(python, "matr", "reproduce", *options, "--", *for_snakemake, cwd=cwd)


def non_default(section, **options):
    """The keys that differ from their defaults, so that a new key of the schema changes nothing."""
    return section.model_dump(by_alias=True, exclude_defaults=True, **options)


def keys(node, above=()):
    """Every path of keys in a JSON document."""
    if isinstance(node, list):
        return {key for item in node for key in keys(item, above)}
    if isinstance(node, dict):
        return {key for name, child in node.items() for key in {(*above, name)} | keys(child, (*above, name))}
    return set()


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def read_records(path):
    """The records of a job's file: one in a .json file, and one for each setting in a .jsonl file."""
    if path.suffix == ".json":
        return [read_json(path)]
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def assert_same_runs(now, stored):
    assert keys(stored) <= keys(now) and now["format_version"] == 1
    for before, after in zip(stored["runs"], now["runs"], strict=True):
        assert after["seed"] == before["seed"]
        for released, row in zip(before["rows"], after["rows"], strict=True):
            released = {key: value for key, value in released.items() if key != "seconds"}
            assert {key: row[key] for key in released} == pytest.approx(released)


def assert_same_table(now, released):
    pd.testing.assert_frame_equal(now[released.columns], released, rtol=1e-5)


def test_stored_studies_give_the_stored_results(upgraded):
    results = upgraded.path / "results/mine"
    for name in ("runs.csv", "tables/my_counts.csv", "tables/my_file.csv"):
        assert_same_table(pd.read_csv(results / name), pd.read_csv(RESULTS / name))
    for name in ("solves.csv", "timings.csv", "comparison.csv"):
        released = list(pd.read_csv(RESULTS / name))
        assert list(pd.read_csv(results / name))[: len(released)] == released
    assert keys(read_json(RESULTS / "provenance.json")) <= keys(read_json(results / "provenance.json"))
    assert (upgraded.path / "figures/mine/my_blocks.pdf").exists()
    for path in RESULTS.glob("jobs/*/*/*.json"):
        assert (results / path.relative_to(RESULTS)).read_bytes() == path.read_bytes()


def test_stored_results_can_serve_as_the_reference(upgraded):
    shutil.copytree(RESULTS, upgraded.path / "results/reference")
    command = [upgraded.python, "-m", "matr.experiments.reference", "check", "mine"]
    done = subprocess.run(command, cwd=upgraded.path, capture_output=True, text=True)
    rows = len(pd.read_csv(RESULTS / "runs.csv"))
    assert done.returncode == 0 and f"{rows} rows in common; {rows} identical" in done.stdout


@pytest.mark.parametrize(
    ("folder", "job"),
    [
        pytest.param(STORED, "my_file/default/random.*", id="55ef8a7"),
        pytest.param(FOLDER, "own_file/default/cuts.1-1.*", id="ee80959-own-module"),
        pytest.param(FOLDER, "blocks/n=48/cv.0-1.*", id="ee80959-shipped-method"),
        pytest.param(RELEASES["c4ddc53"].folder, "own_file/cuts/0.jsonl", id="c4ddc53"),
    ],
)
def test_a_stored_job_can_be_repeated_alone(folder, job, tmp_path, forked_python):
    [stored] = read_records(next((folder / "results/mine/jobs").glob(job)))
    project = shutil.copytree(folder, tmp_path / "project")
    run_module(forked_python, "matr.experiments", "run", json.dumps(stored["job"]), "run.json", cwd=project)
    assert_same_runs(read_json(project / "run.json"), stored)


def test_a_users_folder_gives_the_same_config_studies_tables_and_figures(resolved):
    loaded, summaries = resolved
    config = loaded.config.model_dump(include=set(RESOLVED["config"]))
    config["styles"] = {label: config["styles"][label] for label in RESOLVED["config"]["styles"]}
    assert config == RESOLVED["config"]
    assert sorted(study.name for study in loaded.studies) == sorted(RESOLVED["settings"])
    assert sorted(summaries.tables) == RESOLVED["tables"]
    assert sorted(summaries.figures) == RESOLVED["figures"]


@pytest.mark.parametrize("name", RESOLVED["settings"])
def test_a_users_study_resolves_to_the_same_settings(resolved, name):
    study = next(study for study in resolved[0].studies if study.name == name)
    released = RESOLVED["settings"][name]
    assert [setting.name for setting in study.settings] == list(released)
    for setting in study.settings:
        assert setting.data == released[setting.name]["data"]
        methods = released[setting.name]["methods"]
        assert {key: non_default(method) for key, method in setting.methods.items()} == methods
        assert list(setting.methods) == list(methods)  # This is the order of a table's columns.
    options = non_default(study.experiment, exclude={"data", "methods", "sweep", "settings"})
    assert options == RESOLVED["options"][name]


def stored_and_rewritten(release, folder, name):
    before, now = RELEASES[release].folder / "results/mine" / name, folder / "results/mine" / name
    assert now.stat().st_mtime > before.stat().st_mtime, f"{name} is still the stored file"
    return before, now


def stored_names(release, *patterns):
    results = RELEASES[release].folder / "results/mine"
    found = [sorted(results.glob(pattern)) for pattern in patterns]
    assert all(found)
    return [path.relative_to(results).as_posix() for paths in found for path in paths]


def stored_runs(release):
    runs = pd.read_csv(RELEASES[release].folder / "results/mine/runs.csv")
    return runs[runs.experiment.isin(RELEASES[release].studies)].reset_index(drop=True)


@pytest.mark.parametrize("release", RELEASES)
def test_the_command_gives_the_stored_runs(reproduced, release):
    _, now = stored_and_rewritten(release, reproduced(release), "runs.csv")
    assert_same_table(pd.read_csv(now), stored_runs(release))


@pytest.mark.parametrize(
    ("release", "name"),
    [(release, f"tables/{table}.csv") for release in RELEASES for table in RELEASES[release].tables]
    + [(release, f"tables/{table}.stats.csv") for release in WITH_PARTS for table in RELEASES[release].tables]
    + [(release, f"studies/{study}.csv") for release in WITH_PARTS for study in RELEASES[release].studies],
)
def test_the_command_gives_the_stored_tables(reproduced, release, name):
    released, now = map(pd.read_csv, stored_and_rewritten(release, reproduced(release), name))
    # The released intervals of paired shares were wrong: three runs gave [0, 0].
    corrected = ["difference_low", "difference_high"] if name == "tables/shares.stats.csv" else []
    assert_same_table(now, released.drop(columns=["seconds", *corrected], errors="ignore"))


@pytest.mark.parametrize(
    ("release", "name"),
    [(release, name) for release in RELEASES for name in stored_names(release, "*.csv")]
    + [(release, name) for release in WITH_PARTS for name in stored_names(release, "*/*.csv")],
)
def test_the_files_keep_their_columns(reproduced, release, name):
    paths = stored_and_rewritten(release, reproduced(release), name)
    released, now = (list(pd.read_csv(path)) for path in paths)
    assert now[: len(released)] == released


@pytest.mark.parametrize("release", RELEASES)
def test_the_provenance_keeps_its_keys(reproduced, release):
    released, now = map(read_json, stored_and_rewritten(release, reproduced(release), "provenance.json"))
    for owner, key in (released, "data"), (released["config"], "experiments"):
        owner[key] = {study: owner[key][study] for study in RELEASES[release].studies}
    assert keys(released) <= keys(now)


@pytest.mark.parametrize("release", RELEASES)
def test_the_command_draws_the_figure(reproduced, release):
    figures = reproduced(release) / "figures/mine"
    assert {"blocks.pdf", "blocks.png"} <= {path.name for path in figures.iterdir()}


def test_the_command_leaves_jobs_of_the_older_format_as_they_were(reproduced):
    before, now = FOLDER / "results/mine", reproduced("ee80959") / "results/mine"
    for name in stored_names("ee80959", "jobs/*/*/*.json"):
        assert (now / name).read_bytes() == (before / name).read_bytes()


@pytest.mark.parametrize("release", WITH_PARTS)
def test_the_command_gives_the_stored_parts(reproduced, release):
    for name in stored_names(release, "jobs/*/*/*.jsonl"):
        released, now = map(read_records, stored_and_rewritten(release, reproduced(release), name))
        for stored, record in zip(released, now, strict=True):
            assert_same_runs(record, stored)


@pytest.mark.parametrize("release", WITH_PARTS)
def test_stored_parts_are_read_whole(release, tmp_path, forked_python):
    """With the rule `simulate` barred, the summaries come from the stored parts, and so have their times."""
    folder = shutil.copytree(RELEASES[release].folder, tmp_path / "folder")
    before, now = RELEASES[release].folder / "results/mine", folder / "results/mine"
    names = stored_names(release, "runs.csv", "solves.csv", "timings.csv", "studies/*", "tables/times*.csv")
    for name in names:
        (now / name).unlink()
    targets = [f"results/mine/{name}" for name in names]
    run_command(forked_python, release, *targets, "--allowed-rules", "study", "table", "collect", cwd=folder)
    for name in names:
        assert_same_table(pd.read_csv(now / name), pd.read_csv(before / name))
    for name in stored_names(release, "jobs/*/*/*.jsonl"):
        assert (now / name).read_bytes() == (before / name).read_bytes()


@pytest.mark.parametrize("release", RELEASES)
def test_the_commands_results_match_the_stored_reference(reproduced, release, forked_python):
    folder = reproduced(release)
    shutil.copytree(RELEASES[release].folder / "results/mine", folder / "results/reference")
    printed = run_module(forked_python, "matr.experiments.reference", "check", "mine", cwd=folder)
    rows = len(stored_runs(release))
    assert f"{rows} rows in common; {rows} identical" in printed
