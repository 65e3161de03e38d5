import shutil

import pytest


@pytest.fixture
def project(new_project):
    return new_project()


@pytest.fixture(scope="session")
def undisturbed(new_project):
    project = new_project()
    project.run(PYTHONHASHSEED="1")
    return project


@pytest.fixture
def finished(project, undisturbed):
    for name in ("results", "figures", ".snakemake"):
        shutil.copytree(undisturbed.path / name, project.path / name)
    return project
