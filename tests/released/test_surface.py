"""Names, arguments, flags, keys and seeds may be added to, but none may go or change."""

import argparse
import csv
import inspect
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from hydra.utils import get_object

from matr.cli.main import build_parser, main
from matr.experiments.config import schema
from matr.experiments.config.load import LoadedConfig
from matr.experiments.jobs.plan import Plan
from matr.experiments.jobs.seeds import run_seed
from matr.experiments.summaries.planning import Summaries

HERE = Path(__file__).parent
CONFIGS = HERE.parents[1] / "configs"
SURFACE = json.loads((HERE / "surface.json").read_text(encoding="utf-8"))


def locate(name):
    owner, _, attribute = name.rpartition(".")
    return getattr(get_object(owner), attribute)


@pytest.mark.parametrize("name", SURFACE["signatures"])
def test_a_released_call_still_binds(name):
    released = SURFACE["signatures"][name]
    parameters = inspect.signature(locate(name)).parameters.values()
    today = {str(p.replace(annotation=p.empty)): p for p in parameters}
    positional = [text for text in released if not text.startswith("*")]
    assert [text for text, p in today.items() if p.kind is p.POSITIONAL_OR_KEYWORD][
        : len(positional)
    ] == positional
    kept = {text.removeprefix("*, ") for text in released}
    assert kept <= set(today)
    assert [text for text, p in today.items() if text not in kept and p.default is p.empty] == []


@pytest.mark.parametrize("command", SURFACE["flags"])
def test_flags(command):
    commands = next(a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    actions = commands.choices[command]._actions
    today = {spelling: a for a in actions for spelling in a.option_strings or [a.dest]}
    for flag, released in SURFACE["flags"][command].items():
        assert set(released["spellings"]) <= set(today[flag].option_strings)
        assert today[flag].default == released["default"]
        assert set(released["choices"]) <= set(today[flag].choices or [])


@pytest.mark.parametrize("section", SURFACE["config_keys"])
def test_config_keys(section):
    fields = getattr(schema, section).model_fields
    assert set(SURFACE["config_keys"][section]) <= {field.alias or name for name, field in fields.items()}


@pytest.mark.parametrize("group", SURFACE["names"])
def test_config_names(group):
    assert set(SURFACE["names"][group]) <= {path.stem for path in (CONFIGS / group).rglob("*.yaml")}


@pytest.mark.parametrize("preset", SURFACE["outputs"])
def test_settings_seeds_and_outputs(preset):
    with (HERE / "seeds.csv").open(encoding="utf-8") as file:
        released = [row for row in csv.DictReader(file) if row["preset"] == preset]
    loaded = LoadedConfig([CONFIGS], preset)
    settings = {(s.name, setting.name): (s, setting) for s in loaded.studies for setting in s.settings}
    assert released
    for row in released:
        study, setting = settings[row["experiment"], row["setting"]]
        runs = study.experiment.runs or loaded.config.runs
        assert runs == int(row["runs"]) and set(row["methods"].split()) <= set(setting.methods)
        seeds = [run_seed(loaded.config.seed, setting.data, run) for run in (0, runs - 1)]
        assert seeds == [int(row["first_seed"]), int(row["last_seed"])]
    summaries = Summaries(Plan(loaded))
    assert set(SURFACE["outputs"][preset]["tables"]) <= set(summaries.tables)
    assert set(SURFACE["outputs"][preset]["figures"]) <= set(summaries.figures)


@pytest.mark.parametrize("command", SURFACE["command_files"])
def test_the_commands_files_replace_a_stored_output_folder(command, tmp_path):
    arguments = {
        "points": [HERE / "stored/my/points.csv", "--truth", "group"],
        "graph": [CONFIGS.parent / "matr/datasets/networks/polbooks.edges.csv", "--method", "spacl"],
    }
    out = shutil.copytree(HERE / "stored/matr-out", tmp_path / "out")
    assert main([command, *map(str, arguments[command]), "-k", "3", "--out", str(out)]) == 0
    for name, released in SURFACE["command_files"][command].items():
        if name == "summary.json":
            assert set(released) <= set(json.loads((out / name).read_text(encoding="utf-8")))
        else:
            assert list(pd.read_csv(out / name))[: len(released)] == released
