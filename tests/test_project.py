"""The project's own files."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from matr.experiments.config.load import LoadedConfig

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    ("package", "broken"),
    [
        ("hydra-core", "1.3.1"),  # has no get_object
        ("numpy", "2.0.0"),  # gives np.unique's inverse another shape
        ("networkit", "11.1"),  # its wheel does not import
    ],
)
def test_versions_known_to_fail_are_excluded(package, broken):
    """.ci/lowest finds them."""
    stated = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    requirement = next(r for r in map(Requirement, stated) if r.name == package)
    assert broken not in requirement.specifier


def test_each_suite_of_studies_has_its_folder():
    loaded = LoadedConfig([ROOT / "configs"], overrides="suites=[paper,readings,theory,variants,benchmark]")
    for study in loaded.studies:
        folder = "" if study.experiment.suite == "paper" else study.experiment.suite
        assert (ROOT / "configs/experiment" / folder / f"{study.name}.yaml").exists()
