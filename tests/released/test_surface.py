"""Names, arguments, flags, keys and seeds may be added to, but none may be removed or changed."""

import argparse
import csv
import inspect
import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hydra.utils import get_object
from sklearn.cluster import KMeans

import matr
from matr.cli.main import build_parser, main
from matr.clusterers import RegularizedSpectral
from matr.datasets import make_sbm
from matr.experiments.config import schema
from matr.experiments.jobs.plan import Plan
from matr.experiments.jobs.seeds import run_seed
from matr.experiments.summaries.planning import Summaries

HERE = Path(__file__).parent
CONFIGS = HERE.parents[1] / "configs"
RELEASES = {"55ef8a7": HERE, "ee80959": HERE / "ee80959", "c4ddc53": HERE / "c4ddc53"}
SURFACES = {
    release: json.loads((folder / "surface.json").read_text(encoding="utf-8"))
    for release, folder in RELEASES.items()
}


def each_entry(section):
    """A case for each name in a section, and another only where a later release differs."""
    cases = {}
    for release, surface in SURFACES.items():
        for name, released in surface.get(section, {}).items():
            cases.setdefault((name, repr(released)), pytest.param(name, released, id=f"{release}-{name}"))
    return list(cases.values())


def each_name(section):
    """One case for each name, with its entries from all releases, so that a slow step runs once."""
    found = {}
    for release, surface in SURFACES.items():
        for name, released in surface[section].items():
            found.setdefault(name, {})[release] = released
    return [pytest.param(name, releases, id=name) for name, releases in found.items()]


def locate(name):
    owner, _, attribute = name.rpartition(".")
    return getattr(get_object(owner), attribute)


def incompatibilities(function, released):
    """What would break a call that the released parameters allow, or change its meaning."""
    today = inspect.signature(function).parameters
    positional = [name for name, p in today.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
    found, kept = [], set()
    for position, text in enumerate(released):
        spelling, has_default, default = text.removeprefix("*, ").partition("=")
        kept.add(name := spelling.lstrip("*"))
        p = today.get(name)
        if p is None or str(p.replace(annotation=p.empty, default=p.empty)) != spelling:
            found.append(f"{spelling} is gone")
        elif has_default and (p.default is p.empty or repr(p.default) != default):
            found.append(f"{name} has lost its default, {default}")
        elif not text.startswith("*") and positional[position : position + 1] != [name]:
            found.append(f"{name} has moved")
    added = [p for name, p in today.items() if name not in kept and p.kind is not p.VAR_KEYWORD]
    return found + [f"{p.name} is new and has no default" for p in added if p.default is p.empty]


@pytest.mark.parametrize(("name", "released"), each_entry("signatures"))
def test_released_signatures_stay_compatible(name, released):
    assert incompatibilities(locate(name), released) == []


@pytest.mark.parametrize(
    ("function", "is_compatible"),
    [
        pytest.param(lambda a, b, c=1, *, d=2: 0, True, id="unchanged"),
        pytest.param(lambda a, b=None, c=1, *, d=2: 0, True, id="gains-a-default"),
        pytest.param(lambda a, b, c=1, *, d=2, **params: 0, True, id="gains-any-keywords"),
        pytest.param(lambda a, b, c=1, e=0, *, f=0, d=2: 0, True, id="gains-options"),
        pytest.param(lambda a, b, c=10, *, d=2: 0, False, id="changed-default"),
        pytest.param(lambda a, b, c=1, *, d=3: 0, False, id="changed-keyword-default"),
        pytest.param(lambda a, b, c, *, d=2: 0, False, id="removed-default"),
        pytest.param(lambda b, a, c=1, *, d=2: 0, False, id="reordered"),
        pytest.param(lambda a, b, e=0, c=1, *, d=2: 0, False, id="inserted"),
        pytest.param(lambda a, e=None, c=1, *, d=2: 0, False, id="renamed"),
        pytest.param(lambda a, b, c=1, **d: 0, False, id="swallowed"),
        pytest.param(lambda a, b, *, c=1, d=2: 0, False, id="now-keyword-only"),
        pytest.param(lambda a, /, b, c=1, *, d=2: 0, False, id="now-positional-only"),
        pytest.param(lambda a, b, c=1, *, d=2, e: 0, False, id="new-required"),
    ],
)
def test_which_changes_of_a_signature_are_compatible(function, is_compatible):
    assert (incompatibilities(function, ["a", "b", "c=1", "*, d=2"]) == []) is is_compatible


def two_blocks():
    return make_sbm([12, 12], [[0.9, 0.1], [0.1, 0.9]], random_state=0).X


@pytest.mark.parametrize(("name", "released"), each_entry("attributes"))
def test_a_new_result_has_the_released_attributes(name, released):
    fit = {
        "matr.Clustering": matr.cluster_graph,
        "matr.MATR": matr.MATR(RegularizedSpectral(), {}, n_clusters=2, random_state=0).fit,
        "matr.MATRCV": matr.MATRCV(RegularizedSpectral(), [1, 2, 3], random_state=0).fit,
    }
    result = fit[name](two_blocks())
    assert [attribute for attribute in released if not hasattr(result, attribute)] == []


@pytest.mark.parametrize(("name", "released"), each_entry("results_columns"))
def test_a_new_results_table_has_the_released_columns(name, released):
    network, counts = two_blocks(), [1, 2, 3]
    rows = np.random.RandomState(0).randn(40, 2) + 8 * (np.arange(40) % 2)[:, None]
    spectral = RegularizedSpectral()
    fit, X = {
        "cluster_graph": (matr.cluster_graph, network),
        "cluster_points": (matr.cluster_points, rows),
        "MATR": (matr.MATR(spectral, {"regularization": [0.5, 1]}, random_state=0).fit, network),
        "MATRCV-nodes": (matr.MATRCV(spectral, counts, random_state=0).fit, network),
        "MATRCV-edges": (matr.MATRCV(spectral, counts, split="edges", random_state=0).fit, network),
        "MATRCV-rows": (matr.MATRCV(KMeans(), counts, random_state=0).fit, rows),
    }[name]
    assert [column for column in fit(X).results_ if column in released] == released


@pytest.mark.parametrize(("command", "flags"), each_entry("flags"))
def test_released_flags_keep_their_spellings_defaults_and_choices(command, flags):
    parser = build_parser()
    commands = next(a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    actions = {"matr": parser, **commands.choices}[command]._actions
    today = {spelling: a for a in actions for spelling in a.option_strings or [a.dest]}
    for flag, released in flags.items():
        assert set(released["spellings"]) <= set(today[flag].option_strings)
        assert today[flag].default == released["default"]
        assert set(released["choices"]) <= set(today[flag].choices or [])


@pytest.mark.parametrize(("section", "released"), each_entry("config_keys"))
def test_released_config_keys_still_exist(section, released):
    fields = getattr(schema, section).model_fields
    today = {field.alias or name for name, field in fields.items()}
    today |= {alias for field in fields.values() for alias in getattr(field.validation_alias, "choices", [])}
    assert set(released) <= today


@pytest.mark.parametrize(("group", "released"), each_entry("names"))
def test_released_config_files_still_exist(group, released):
    assert set(released) <= {path.stem for path in (CONFIGS / group).rglob("*.yaml")}


def test_released_rules_still_exist(tmp_path, forked_python):
    command = [forked_python, "-m", "snakemake", "--snakefile", CONFIGS.parent / "Snakefile"]
    command += ["--list-rules", "--config", "preset=tiny"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    released = {rule for surface in SURFACES.values() for rule in surface.get("rules", [])}
    assert released <= set(re.findall(r"^\w+", done.stdout, re.MULTILINE))


@pytest.mark.parametrize(("preset", "releases"), each_name("outputs"))
def test_a_preset_keeps_its_released_settings_seeds_tables_and_figures(preset, releases, shipped_config):
    loaded = shipped_config(preset)
    settings = {(s.name, setting.name): (s, setting) for s in loaded.studies for setting in s.settings}
    summaries = Summaries(Plan(loaded))
    for release, outputs in releases.items():
        with (RELEASES[release] / "seeds.csv").open(encoding="utf-8") as file:
            released = [row for row in csv.DictReader(file) if row["preset"] == preset]
        assert released
        for row in released:
            study, setting = settings[row["experiment"], row["setting"]]
            runs = int(row["runs"])
            assert (study.experiment.runs or loaded.config.runs) >= runs, (release, row)
            assert set(row["methods"].split()) <= set(setting.methods), (release, row)
            seeds = [run_seed(loaded.config.seed, setting.data, run) for run in (0, runs - 1)]
            assert seeds == [int(row["first_seed"]), int(row["last_seed"])], (release, row)
        assert set(outputs["tables"]) <= set(summaries.tables), release
        assert set(outputs["figures"]) <= set(summaries.figures), release


@pytest.mark.parametrize("writer", ["55ef8a7", "c4ddc53"])
@pytest.mark.parametrize(("command", "releases"), each_name("command_files"))
def test_the_commands_files_replace_a_stored_output_folder(command, releases, writer, tmp_path):
    polbooks = CONFIGS.parent / "matr/datasets/networks/polbooks.edges.csv"
    arguments = {
        "points": [HERE / "stored/my/points.csv", "--truth", "group"],
        "graph": [polbooks, "--method", "spacl", "--export", "graphml"],
    }
    out = shutil.copytree(RELEASES[writer] / "stored/matr-out", tmp_path / "out")
    assert main([command, *map(str, arguments[command]), "-k", "3", "--out", str(out)]) == 0
    for release, files in releases.items():
        for name, released in files.items():
            assert (out / name).exists(), release
            if name.endswith(".json"):
                assert set(released) <= set(json.loads((out / name).read_text(encoding="utf-8"))), release
            elif name.endswith(".csv"):
                assert list(pd.read_csv(out / name))[: len(released)] == released, release
