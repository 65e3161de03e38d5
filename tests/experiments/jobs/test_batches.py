from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matr.experiments.config.schema import Resources
from matr.experiments.jobs.batches import Work, pack
from matr.experiments.jobs.costs import Costs
from matr.experiments.jobs.plan import Plan
from matr.experiments.jobs.progress import Progress
from matr.experiments.jobs.worker import run_batch

ROOT = Path(__file__).parents[3]


def test_the_paper_is_forty_balanced_batches(lab):
    plan, costs = Plan(lab.load()), Costs([ROOT / "configs/costs.csv"], lab.path / "none.csv")
    assert all(costs.is_published(cell.job) for cell in plan.cells), "run `make paper reference`"
    work = [
        Work(job, cell.study.experiment.resources, costs.per_run(job) * len(job.runs), measured=True)
        for cell in plan.cells
        for job in cell.blocks(cell.job.runs)
    ]
    batches = pack(work, plan.loaded.config.batches, plan.loaded.config.batch_runtime)
    total = pd.read_csv(ROOT / "results/reference/timings.csv").seconds.sum()
    assert len(batches) == 40 and sum(batch.seconds for batch in batches) == pytest.approx(total, rel=0.01)
    shared = [batch.seconds for batch in batches if batch.resources.mem_mb == 1000]
    assert max(shared) < 1.1 * min(shared)
    assert all(batch.resources.runtime * 60 >= 4 * batch.seconds for batch in batches)


RESOURCES = st.builds(
    Resources,
    runtime=st.sampled_from([5, 20, 600]),
    threads=st.sampled_from([1, 4]),
    partition=st.sampled_from([None, "long"]),
)


@given(st.lists(st.tuples(RESOURCES, st.floats(0, 500), st.booleans()), max_size=80), st.integers(1, 40))
def test_each_job_is_in_one_batch_that_has_what_it_asked_for(jobs, most):
    work = [Work(index, *job) for index, job in enumerate(jobs)]
    batches = pack(work, most, longest_minutes=240)
    assert sorted(item.job for batch in batches for item in batch.work) == list(range(len(work)))
    for batch in batches:
        given = batch.resources
        assert all(
            (i.resources.threads, i.resources.partition) == (given.threads, given.partition)
            for i in batch.work
        )
        assert given.runtime >= sum(item.resources.runtime for item in batch.work if not item.measured)
        assert given.runtime <= max(240, *(item.resources.runtime for item in batch.work))
    kinds = {(item.resources.threads, item.resources.partition) for item in work}
    assert len(pack(work, most)) <= max(most, len(kinds))


def test_the_time_left_weighs_runs_by_their_cost(lab):
    lab.study("mine", "sweep: {gap: [1, 2]}\nruns: 2")
    cheap, dear = (cell.job for cell in lab.plan("mine").cells)
    progress = Progress(
        [Work(cheap, Resources(), 10, True), Work(dear, Resources(), 90, True)], lab.results / "jobs"
    )
    assert progress.report(elapsed=5) == ("0 of 4 runs done", False)
    list(run_batch([cheap], lab.results))
    assert progress.report(elapsed=20) == ("2 of 4 runs done, about 3 min left", False)
    list(run_batch([dear], lab.results))
    assert progress.report(elapsed=200)[1]
