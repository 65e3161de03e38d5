import importlib
import shutil
import sys
import tempfile
from contextlib import chdir, contextmanager
from functools import cache
from pathlib import Path
from textwrap import dedent

import matplotlib as mpl
import pandas as pd
import pytest

from matr._utils.atomic import write_text
from matr.experiments.config.load import LoadedConfig
from matr.experiments.jobs import fingerprint
from matr.experiments.jobs.costs import Costs
from matr.experiments.jobs.parts import divide
from matr.experiments.jobs.plan import Plan
from matr.experiments.jobs.store import discard_checkpoints, part_path
from matr.experiments.jobs.worker import simulate
from matr.experiments.summaries import figures
from matr.experiments.summaries.collect import write_collect
from matr.experiments.summaries.planning import Summaries
from matr.experiments.summaries.studies import write_study
from matr.experiments.summaries.tables import write_table

CONFIGS = Path(__file__).parents[2] / "configs"

MODULE = '''
import numpy as np

from matr.datasets import Dataset
from matr.experiments.outcome import Outcome


def blobs(random_state, n=24, k=3, gap=2.0, a=0, b=0):
    labels = np.arange(n) % k
    return Dataset(np.random.default_rng(random_state).normal(size=(n, 2)) + gap * labels[:, None], labels, k)


def slices(X, random_state, n_clusters=2, noise=0.0):
    """Equal slices along the first coordinate."""
    x = X[:, 0] + noise * np.random.default_rng(random_state).normal(size=len(X))
    return Outcome(x.argsort().argsort() * (n_clusters or 2) // len(X), value=noise)


def scan(X, random_state, n_clusters=2, grid=(0.5, 2)):
    return [Outcome(slices(X, random_state, n_clusters, v).labels, v, variant=f"v={v}") for v in grid]
'''


class Lab:
    """A user's folder of configs, which extends the shipped ones. Its studies run without Snakemake.

    The folder has a module lab.py with a data generator and two methods. matr/experiments/__init__.py defines
    the terms study, setting, part and task.
    """

    def __init__(self, path):
        self.path, self.results = path, path / "results/paper"
        self.write("lab.py", MODULE)
        self.write("configs/data/blobs.yaml", "_target_: lab.blobs")
        self.write("configs/method/slices.yaml", "{label: Slices, takes: points, _target_: lab.slices}")
        self.write("configs/method/noisy.yaml", "{defaults: [slices, _self_], label: Noisy, noise: 2.0}")

    def write(self, name, text):
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        (self.path / name).write_text(dedent(text), encoding="utf-8")

    def study(self, name, text="", defaults="/data: blobs, /method@methods.slices: slices"):
        self.write(f"configs/experiment/{name}.yaml", f"defaults: [{defaults}]\n{dedent(text)}")

    def load(self, *names, overrides="", preset="paper"):
        return LoadedConfig([self.path / "configs", CONFIGS], preset, overrides, names)

    def settings(self, name, overrides=""):
        return {setting.name: setting for setting in self.load(name, overrides=overrides).studies[0].settings}

    def plan(self, *names, check=True, loaded=None, **options):
        """Plan the named studies, or those of a `loaded` config, as a new process would."""
        forget_user_modules(self.path)
        plan = Plan(loaded or self.load(*names, **options))
        costs = Costs([CONFIGS / "costs.csv"], self.results / "costs.csv")
        self.parts = list(divide(plan.cells, plan.loaded.config, costs, self.results))
        self.summaries = Summaries(plan, [part.name for part in self.parts], ["../.."])
        for cell in plan.cells if check else []:
            plan.check(cell)
        return plan

    def simulate(self, part):
        write_text(part_path(self.results, part.name), simulate(part.tasks, self.results, self.path))
        discard_checkpoints(self.results, part.tasks)

    def run(self, *names, overrides="runs=2"):
        """Compute the parts that are not stored, list their tasks in `computed`, and return runs.csv."""
        self.plan(*names, overrides=overrides)
        stale = [part for part in self.parts if not part.is_stored()]
        for part in stale:
            self.simulate(part)
        self.computed = [task for part in stale for task in part.tasks]
        for study in self.summaries.studies.values():
            write_study(study, self.results)
        write_collect(self.summaries.collect, self.results)
        return pd.read_csv(self.results / "runs.csv")

    def edit_study(self, name, change):
        """Replace a study's table of runs by `change(runs)`."""
        path = self.results / f"studies/{name}.csv"
        change(pd.read_csv(path)).to_csv(path, index=False)

    def text(self, name):
        return (self.results / "tables" / name).read_text(encoding="utf-8")

    def table(self, name):
        write_table(self.summaries.tables[name], self.results)
        table = pd.read_csv(self.results / f"tables/{name}.csv", converters={0: str})
        return table.set_index(table.columns[0]).drop(columns=["unconverged", "preset"])

    def figure(self, name):
        with mpl.rc_context(figures.RC):
            return figures.draw_figure(self.summaries.figures[name], self.results)

    def panels(self, name):
        return [self.panel(ax) for ax in self.figure(name).axes]

    @staticmethod
    def panel(ax):
        """The panel's title, and for each line's label its points, as (x, mean, ends of the error bar)."""
        return ax.get_title("left"), dict(_line(ax, bars) for bars in ax.containers)


def _line(ax, bars):
    xs, ys = bars.lines[0].get_data()
    if bars.lines[0].get_linestyle() == "None":
        xs = [ax.get_xticklabels()[int(x)].get_text().replace("\n", " ") for x in xs]
    ends = [(low[1], high[1]) for low, high in bars.lines[2][0].get_segments()]
    return bars.get_label(), list(zip(xs, ys, ends, strict=True))


read_user_module = fingerprint._read
read_matr_module = cache(fingerprint._read.__wrapped__)


def read_module(name):
    """Parse and hash a module. Tests edit only the user's modules, so matr's own are cached across tests."""
    return read_matr_module(name) if name.partition(".")[0] == "matr" else read_user_module(name)


read_module.cache_clear = read_user_module.cache_clear


def forget_user_modules(folder):
    for name in list(sys.modules):
        if name.partition(".")[0] in ("lab", "own", "parts", "my_methods", "quantile_bandwidth"):
            del sys.modules[name]
    sys.path_importer_cache.pop(str(folder), None)
    importlib.invalidate_caches()
    fingerprint.forget_code()


@pytest.fixture(scope="session")
def new_lab():
    @contextmanager
    def opened():
        with tempfile.TemporaryDirectory() as folder, chdir(folder), pytest.MonkeyPatch.context() as patch:
            patch.syspath_prepend(folder)
            patch.setattr(sys, "dont_write_bytecode", True)  # an edit within a second would go unseen
            patch.setattr(fingerprint, "_read", read_module)
            try:
                yield Lab(Path(folder))
            finally:
                forget_user_modules(folder)

    return opened


@pytest.fixture
def lab(new_lab):
    with new_lab() as lab:
        yield lab


@pytest.fixture
def project(new_project):
    return new_project()


@pytest.fixture(scope="session")
def tiny_run(new_project):
    """A project in which the tiny preset has been run. Tests only read it."""
    project = new_project()
    project.run()
    return project


@pytest.fixture
def finished(project, tiny_run):
    """A copy of `tiny_run` that the test may change."""
    for name in ("results", "figures", ".snakemake"):
        shutil.copytree(tiny_run.path / name, project.path / name)
    return project
