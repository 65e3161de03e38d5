import os

# Before numpy loads: the tests run in parallel processes, which extra threads only slow down.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "agg")  # the docs' examples open no window

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")

ROOT = Path(__file__).parents[1]


class Project:
    """A scratch copy of the project, with the tiny preset's experiment alone."""

    def __init__(self, path):
        self.path = path
        for name in ("matr", "configs", "workflow", "profiles"):
            shutil.copytree(ROOT / name, path / name)  # with its bytecode, so that jobs start sooner
        for name in ("Snakefile", "environment.yml"):
            shutil.copy(ROOT / name, path)
        for experiment in (path / "configs/experiment").rglob("*.yaml"):
            if experiment.stem != "sbm_equal":
                experiment.unlink()

    def command(self, *args, cores=1):
        return [sys.executable, "-m", "snakemake", f"--cores={cores}", *args]

    def run(self, *args, cores=1, config=(), check=True, preset="tiny", **env):
        command = self.command(*args, "--config", f"preset={preset}", *config, cores=cores)
        done = subprocess.run(command, cwd=self.path, env=os.environ | env, capture_output=True, text=True)
        assert not check or done.returncode == 0, done.stderr[-3000:]
        return done

    def pending(self, *args, **options):
        """The parts that a run would compute, as METHOD/NUMBER, and the dry run's output."""
        done = self.run("--dry-run", *args, **options)
        output = done.stdout + done.stderr
        return sorted(re.findall(r"^ +output: results/\w+/jobs/\w+/(\S+).jsonl", output, re.M)), output

    def edit(self, name, old, new):
        text = (self.path / name).read_text(encoding="utf-8")
        assert old in text
        (self.path / name).write_text(text.replace(old, new), encoding="utf-8")

    def result(self, name):
        return (self.path / "results/tiny" / name).read_bytes()


@pytest.fixture(scope="session")
def new_project(tmp_path_factory):
    return lambda: Project(tmp_path_factory.mktemp("project"))


@pytest.fixture(scope="module")
def browser():
    sync_api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    path = os.environ.get("MATR_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    with sync_api.sync_playwright() as playwright:
        path = path or playwright.chromium.executable_path
        if not os.path.exists(path):  # noqa: PTH110
            pytest.skip("Chromium is not on the PATH, nor named by MATR_CHROMIUM")
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def tab(browser):
    """As narrow as a phone. A test fails if the page logs, throws, opens a dialog or makes a request."""
    page, events = browser.new_page(viewport={"width": 360, "height": 740}), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: events.append(what))
    page.on("request", lambda request: request.is_navigation_request() or events.append(request.url))
    yield page
    page.close()
    assert events == []
