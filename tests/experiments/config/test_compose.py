"""Our composing, against Hydra's own."""

import shlex
import shutil
import warnings
from pathlib import Path

import pytest
from hydra import compose, initialize_config_dir
from omegaconf import OmegaConf

from matr.experiments.config import tree
from matr.experiments.config.compose import Composition
from matr.experiments.config.files import Files

CONFIGS = Path(__file__).parents[3] / "configs"


@pytest.fixture
def folder(tmp_path):
    """The shipped configs without subfolders, as Hydra would need them."""
    folder = shutil.copytree(CONFIGS, tmp_path / "configs")
    for path in list(folder.glob("experiment/*/*.yaml")):
        path.rename(folder / "experiment" / path.name)
    return folder


def by_hydra(folder, studies, preset, overrides=""):
    choices = [f"+experiment@experiments.{name}={name}" for name in studies]
    with warnings.catch_warnings(action="ignore"), initialize_config_dir(str(folder), version_base="1.3"):
        composed = compose("config", [*choices, f"+preset@_global_={preset}", *shlex.split(overrides)])
    return OmegaConf.to_container(composed, resolve=True)


def test_every_shipped_config(folder):
    files = Files([CONFIGS])
    ours = tree.resolve(Composition(files, "quick", "").root, ())
    assert ours == by_hydra(folder, files.names("experiment"), "quick")


@pytest.mark.parametrize(
    ("text", "overrides"),
    [
        ("defaults: [sbm_equal, override /data: sbm_figure3, _self_]", ""),
        ("defaults: [sbm_equal, _self_, override /method@methods.cl: bh]", ""),
        ("defaults: [sbm_unequal, override /method@methods.ecv: null]", ""),
        ("defaults: [sbm_equal, optional /method@methods.x: absent, optional /method@methods.y: bh]", ""),
        ("defaults: [/data/mmsb, /method/usvt@methods.u, /method@methods.x: null]", ""),
        ("defaults: [_self_, /data: mmsb]\ndata: {n: 5, extra: '${.n}'}", ""),
        ("defaults: [/data: mmsb]\ndata: {n: '???', p: '${oc.select:nothing,0.5}', q: 'x${tol}'}", ""),
        ("defaults: [/experiment/digits@_here_]\ntitle: 2026-01-01\nruns: 1e3", ""),
        ("# @package experiments.mine.data\nn: 3", ""),
        ("defaults: [sbm_equal]", "+experiments.mine.runs=3 ~experiments.mine.methods.cl ++seed=2"),
        (
            "defaults: [sbm_equal]",
            "experiments.mine.data.sizes.1=7 '+experiments.mine.data={x: [1], rho: 2}'",
        ),
        ("defaults: [sbm_equal]", "data@experiments.mine.data=mmsb +method@experiments.mine.methods.u=usvt"),
        ("defaults: [sbm_equal]", "~method@experiments.mine.methods.cl experiments.mine.methods.ecv=null"),
    ],
)
def test_hydras_syntax(folder, text, overrides):
    (folder / "experiment/mine.yaml").write_text(text)
    composition = Composition(Files([folder]), "paper", overrides)
    right = by_hydra(folder, ["mine"], "paper", overrides)
    assert composition.broken == {}
    assert tree.resolve(composition.root, ("experiments", "mine")) == right["experiments"]["mine"]
    assert composition.root["seed"] == right["seed"]


def test_a_preset_can_inherit_and_swap_a_studys_files(lab):
    lab.write(
        "configs/preset/mine.yaml", "defaults: [tiny, override /data@experiments.sbm_equal.data: sbm_figure3]"
    )
    (study,) = lab.load(preset="mine").studies
    assert study.settings[0].data["B"][0][1] == 0.5 and study.settings[0].data["sizes"] == [10] * 4


@pytest.mark.parametrize(
    "parent",
    [
        "reading_rows_digits",
        "readings/reading_rows_digits",
        "/experiment/reading_rows_digits",
        "/experiment: reading_rows_digits",
    ],
)
def test_a_parent_is_found_in_any_folder(lab, parent):
    lab.study("mine", defaults=parent)
    child, parent = lab.load("mine", "reading_rows_digits").studies
    assert child.experiment == parent.experiment


def test_a_file_that_is_only_a_part_of_others_is_not_run(lab):
    lab.write("configs/experiment/base.yaml", "defaults: [/method@methods.slices: slices]\nruns: 7")
    lab.study("mine", defaults="base, /data: blobs")
    loaded = lab.load()
    assert "base" not in loaded.config.experiments and loaded.config.experiments["mine"].runs == 7
    assert loaded.warnings == []


def test_an_empty_mapping_or_null_drops_what_is_inherited(lab):
    lab.study("mine", "figures: {}\nsweep: {rho: null}\ntables: {figure2_sbm: null, own: {}}", "sbm_equal")
    assert [setting.name for setting in lab.plan("mine").loaded.studies[0].settings] == ["default"]
    assert list(lab.summaries.tables) == ["own"] and lab.summaries.figures == {}


def test_a_users_config_needs_only_what_it_changes(lab):
    lab.write("configs/config.yaml", "seed: 5\nstyles: {Mine: {color: red, marker: o}}")
    config = lab.load("digits").config
    assert (config.seed, config.runs) == (5, 10) and {"Mine", "MATR"} <= set(config.styles)


def test_overrides_reach_keys_that_a_file_leaves_at_their_default(lab):
    assert lab.load("sbm_equal", overrides="experiments.sbm_equal.runs=3").studies[0].experiment.runs == 3
