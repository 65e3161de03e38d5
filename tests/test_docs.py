"""The docs' examples run, their links resolve, and what they repeat from the code is current."""

import doctest
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest
import yaml
from sklearn.datasets import load_iris

import matr
from matr.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def pages_with(text):
    pages = [page for page in PAGES if text in page.read_text(encoding="utf-8")]
    return pytest.mark.parametrize("page", pages, ids=[page.name for page in pages])


def write_example_files(text):
    for name, content in re.findall(r"```\w+\n# (\S+)\n(.*?)```", text, re.S):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(content, encoding="utf-8")


@pages_with(">>> ")
def test_python_examples(page):
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert attempted and not failed


@pages_with("$ matr ")
def test_shell_examples(page, tmp_path, monkeypatch, capfd, forked_python):
    """Run each `$` line. A block that starts with `# PATH` is a file, and output is checked up to its `…`."""
    monkeypatch.chdir(tmp_path)
    python = sys.executable
    monkeypatch.setattr(sys, "executable", forked_python)  # `matr reproduce` starts Snakemake with it
    for name in ("edges", "labels"):
        shutil.copy(ROOT / f"matr/datasets/networks/football.{name}.csv", f"{name}.csv")
    load_iris(as_frame=True).frame.to_csv("iris.csv")
    text = page.read_text(encoding="utf-8")
    write_example_files(text)
    for command, shown in re.findall(r"^\$ (.*)\n((?:.* …\n)*)", text, re.M):
        program, *arguments = shlex.split(command, comments=True)
        if program == "python":
            subprocess.run([python, *arguments], check=True)
        else:
            assert program == "matr" and main(arguments) == 0
        printed = capfd.readouterr().out
        assert [line for line in shown.splitlines() if line.removesuffix(" …") not in printed] == []
    for name in re.findall(r"`((?:results|figures|matr-out|novel)/\S+)`", text):
        assert Path(name).exists()
    for table in Path().glob("results/paper/tables/against_the_paper.csv"):
        assert (pd.read_csv(table)[["MATR", "Mine"]] > 0.2).all(axis=None)
    for study in Path().glob("results/paper/studies/phase.csv"):
        runs = pd.read_csv(study)
        assert set(runs.status) == {"ok"} and runs.method.nunique() == (3 if shutil.which("Rscript") else 1)
        assert (runs[runs.setting == "p=0.4; q=0.05"].error < 0.1).all()


def test_the_study_in_the_readme_composes(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    write_example_files((ROOT / "README.md").read_text(encoding="utf-8"))
    assert main(["reproduce", "--configs", "configs", "--experiments", "my_study", "--show-config"]) == 0
    assert "matr.clusterers.SDP1" in capfd.readouterr().out


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    table = readme.partition("## Documentation")[2]
    assert [
        page.name for page in ROOT.glob("docs/*/*.md") if page.relative_to(ROOT).as_posix() not in table
    ] == []


def test_the_citation_has_the_present_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"] == matr.__version__


@pages_with("](")
def test_links(page):
    def anchors(path):
        headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
        return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]

    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        if name.startswith("https://"):
            continue
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{name}#{anchor}"


def test_the_architecture_page_has_the_layers_that_are_checked():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["importlinter"]
    page = (ROOT / "docs/explanation/architecture.md").read_text(encoding="utf-8")
    tables = re.findall(r"^\| in `(\S+)/` .*\n.*\n((?:\|.*\n)+)", page, re.M)
    written = {
        folder.replace("/", "."): [
            " | ".join(re.findall(r"`(\w+)`", row.split("|")[1])) for row in rows.splitlines()
        ]
        for folder, rows in tables
    }
    assert written == {c["containers"][0]: c["layers"] for c in settings["contracts"] if "layers" in c}


@pytest.mark.parametrize("module", ["", ".baselines", ".clusterers", ".datasets", ".io", ".plot", ".sdp"])
def test_every_export_is_in_the_reference(module):
    page = (ROOT / "docs/reference/api.md").read_text(encoding="utf-8")
    assert [name for name in import_module(f"matr{module}").__all__ if f"`{name}`" not in page] == []


def test_the_published_accuracy_is_that_of_the_published_run():
    script = runpy.run_path(str(ROOT / "benchmarks/accuracy.py"))
    runs = pd.read_csv(script["PUBLISHED"])
    assert set(runs[runs.experiment.str.contains("folder")].run) == set(range(5))
    assert script["table"](runs) in (ROOT / "docs/explanation/benchmark.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("page", "column", "table", "source"),
    [
        ("tuning", "unseen, k known", "tuning_known", "mean"),
        ("tuning", "unseen, k unknown", "tuning_unknown", "mean"),
        ("tuning", "seen, k known", "tuning_known_seen", "mean"),
        ("tuning", "seen, k unknown", "tuning_unknown_seen", "mean"),
        *(("counting", family, "counting", family) for family in ("SBM", "DCSBM", "MMSB", "DCMM")),
    ],
)
def test_a_benchmarks_page_has_the_published_figures(page, column, table, source):
    text = (ROOT / f"docs/explanation/{page}.md").read_text(encoding="utf-8")
    (lines,) = (block.splitlines() for block in text.split("\n\n") if f"| {column} |" in block)
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    written = {row[0]: float(cell) for row in rows if (cell := row[header.index(column)])}
    published = pd.read_csv(ROOT / f"results/reference-{page}/tables/{table}.csv", index_col="rule")[source]
    assert written == pytest.approx(published.dropna().to_dict(), abs=0.00501)
