from pathlib import Path

import pytest

from matr.experiments.config import ConfigFolder
from matr.experiments.errors import ConfigError
from matr.experiments.plan import Plan
from matr.experiments.seeds import run_seed

EXPERIMENT, DATA = "configs/experiment/sbm_equal.yaml", "configs/data/sbm_figure2.yaml"
CL, MATR = "configs/method/cl.yaml", "configs/method/matr_sdp1.yaml"


def load(project, preset="paper", overrides=""):
    return ConfigFolder(project.path / "configs", preset, overrides).load()


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (EXPERIMENT, "title:", "titel:", "titel: unknown key; did you mean 'title'?"),
        (EXPERIMENT, "panel:", "pannel:", "figures.figure2.pannel: unknown key; did you mean 'panel'?"),
        (
            EXPERIMENT,
            ": ecv_lambda",
            ": ecv_lamda",
            "defaults: unknown method 'ecv_lamda'; did you mean 'ecv_lambda'?",
        ),
        (EXPERIMENT, "0.8, 1.0]", "0.8, 1.5]", "sweep.rho: must be a number from 0 to 1.25, not 1.5"),
        (EXPERIMENT, "  rho:", "  roh:", "sweep.roh: make_sbm has no such argument; did you mean 'rho'?"),
        (EXPERIMENT, "[0.2, 0.4, 0.6, 0.8, 1.0]", "[]", "sweep.rho: is empty"),
        (EXPERIMENT, "[0.2, 0.4,", "[0.2, 0.2,", "sweep.rho: lists 0.2 twice"),
        (
            EXPERIMENT,
            "cl: cl",
            "cl: knn",
            "methods.cl: this method takes 'points' data, but the data is 'graph'",
        ),
        (EXPERIMENT, "title:", "runs: 0\ntitle:", "runs: Input should be greater than or equal to 1"),
        (
            EXPERIMENT,
            "title:",
            "n_clusters_known: false\ntitle:",
            "methods.matr: this method needs the number",
        ),
        (EXPERIMENT, "title:", "title: a\ntitle:", "not valid YAML"),
        (EXPERIMENT, "title: ", "title: ${nothing} ", "title: Interpolation key 'nothing' not found"),
        (DATA, "[0.8, 0.6, 0.3, 0.3]", "[1.8, 0.6, 0.3, 0.3]", "B: must be a matrix of numbers from 0 to 1"),
        (DATA, "[0.8, 0.6, 0.3, 0.3]", "[0.8, 0.5, 0.3, 0.3]", "B: must be symmetric"),
        (DATA, "[100, 100, 100, 100]", "[100, 100]", "B: must be 2 × 2"),
        (CL, "low:", "lwo:", "rule.lwo: cl_lambda has no such argument; did you mean 'low'?"),
        (
            CL,
            "cl_lambda",
            "cl_lamda",
            "rule._target_: matr.baselines has no 'cl_lamda'; did you mean 'cl_lambda'?",
        ),
        (CL, "label:", "lable:", "label: is missing; is it misspelt as 'lable'?"),
        (MATR, "${lambdas}", "[]", "grid: is empty"),
        (
            MATR,
            "parameter: lam",
            "parameter: lamb",
            "parameter: the estimator has no 'lamb'; did you mean 'lam'?",
        ),
        (
            "configs/method/ecv_lambda.yaml",
            "holdout: 0.1",
            "holdout: 1.1",
            "rule.holdout: must lie strictly between 0 and 1",
        ),
    ],
)
def test_a_mistake_names_its_file_and_key(project, file, old, new, message):
    project.edit(file, old, new)
    with pytest.raises(ConfigError) as error:
        load(project)
    assert str(error.value).startswith(f"{file}: {message}")


@pytest.mark.parametrize(
    ("preset", "overrides", "message"),
    [
        ("quik", "", "did you mean 'quick'"),
        ("paper", "experiments.sbm_equal.titel=a", "did you mean 'title'"),
        ("paper", "+experiments.sbm_equal.rnus=3", "overrides: .*rnus: unknown key; did you mean 'runs'"),
        ("paper", "seed=[", "overrides: "),
    ],
)
def test_a_mistake_on_the_command_line(project, preset, overrides, message):
    with pytest.raises(ConfigError, match=message):
        load(project, preset, overrides)


def test_overrides_reach_keys_that_a_file_leaves_at_their_default(project):
    assert load(project, overrides="experiments.sbm_equal.runs=3").experiments["sbm_equal"].runs == 3


def test_yaml_as_people_save_it(project):
    clean = load(project)
    project.edit(EXPERIMENT, "[0.2,", "[2e-1,")
    for name in (EXPERIMENT, DATA, CL):
        path = project.path / name
        path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n"))
    assert load(project) == clean


def test_a_seed_depends_on_master_setting_and_run_alone():
    seed = run_seed(0, {"rho": 1, "n": 5}, 3)
    assert seed == run_seed(0, {"n": 5, "rho": 1.0}, 3)
    others = [
        run_seed(1, {"rho": 1, "n": 5}, 3),
        run_seed(0, {"rho": 2, "n": 5}, 3),
        run_seed(0, {"rho": 1, "n": 5}, 4),
    ]
    assert len({seed, *others}) == 4


@pytest.mark.parametrize("preset", ["paper", "quick"])
def test_a_preset_makes_every_artefact_of_the_paper(preset):
    plan = Plan(ConfigFolder(Path(__file__).parents[2] / "configs", preset))
    assert {f"table{n}{part}" for n in "123" for part in "ab"} | {"digits", "polbooks_mmsb"} <= set(
        plan.tables
    )
    assert {f"figure{n}" for n in range(1, 7)} == set(plan.figures)
