"""The docs' examples run, and their links lead somewhere."""

import doctest
import re
import runpy
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest
from sklearn.datasets import load_iris

from matr.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def pages_with(text):
    pages = [page for page in PAGES if text in page.read_text(encoding="utf-8")]
    return pytest.mark.parametrize("page", pages, ids=[page.name for page in pages])


@pages_with(">>> ")
def test_python_examples(page):
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert attempted and not failed


@pages_with("$ matr ")
def test_shell_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("edges", "labels"):
        shutil.copy(ROOT / f"matr/datasets/networks/football.{name}.csv", f"{name}.csv")
    load_iris(as_frame=True).frame.to_csv("iris.csv")
    for command in re.findall(r"^\$ matr (.*)", page.read_text(encoding="utf-8"), re.M):
        assert main(shlex.split(command, comments=True)) == 0


@pages_with("](")
def test_links(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("module", ["", ".baselines", ".clusterers", ".datasets", ".io", ".plot", ".sdp"])
def test_every_export_is_in_the_reference(module):
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert [name for name in import_module(f"matr{module}").__all__ if name not in page] == []


def test_the_published_accuracy_is_that_of_the_published_run():
    script = runpy.run_path(str(ROOT / "benchmarks/set_aside.py"))
    runs = pd.read_csv(script["PUBLISHED"])
    for page, aside in ("README.md", True), ("docs/benchmark.md", True), ("docs/benchmark.md", False):
        assert script["table"](runs, aside) in (ROOT / page).read_text(encoding="utf-8")
