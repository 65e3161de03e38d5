"""Grouping parts (the runs of one Snakemake job) into batches (submissions to a cluster)."""

from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matr.experiments.config.schema import Resources
from matr.experiments.jobs.batches import pack
from matr.experiments.jobs.costs import Costs
from matr.experiments.jobs.parts import Part
from matr.experiments.jobs.progress import progress_line

ROOT = Path(__file__).parents[3]


def part(name, study="mine", resources=None, seconds=1.0, runs=2):
    return Part(name, [SimpleNamespace(experiment=study, runs=range(runs))], [], {}, resources, seconds)


def test_the_paper_preset_is_packed_into_forty_batches_of_one_study_each(lab, shipped_config):
    plan = lab.plan(loaded=shipped_config("paper"), check=False)
    costs = Costs([ROOT / "configs/costs.csv"], lab.path / "none.csv")
    assert all(costs.is_in_reference(cell.task) for cell in plan.cells), "run `make paper reference`"
    batches = pack(lab.parts, plan.loaded.config.batches, plan.loaded.config.batch_runtime)
    seconds = [sum(part.seconds for part in batch) for batch in batches]
    total = pd.read_csv(ROOT / "results/reference/timings.csv").seconds.sum()
    assert len(batches) == 40 and sum(seconds) == pytest.approx(total, rel=0.01)
    assert max(seconds) < 1.1 * max(part.seconds for part in lab.parts)
    assert all(len({part.name.partition("/")[0] for part in batch}) == 1 for batch in batches)
    assert all(part.resources.runtime * 60 >= 4 * part.seconds for part in lab.parts)


RESOURCES = st.builds(
    Resources,
    runtime=st.sampled_from([5, 20, 600]),
    threads=st.sampled_from([1, 4]),
    partition=st.sampled_from([None, "long"]),
)


@given(
    st.lists(st.tuples(RESOURCES, st.lists(st.floats(0, 500), max_size=15)), max_size=8), st.integers(1, 40)
)
def test_each_part_is_in_one_batch_with_the_resources_that_it_requests(studies, max_batches):
    parts = [
        part((study, index), study, resources, seconds)
        for study, (resources, costs) in enumerate(studies)
        for index, seconds in enumerate(costs)
    ]
    batches = pack(parts, max_batches, max_minutes=240)
    assert sorted(p.name for batch in batches for p in batch) == [p.name for p in parts]
    for batch in batches:
        assert len({(p.resources.threads, p.resources.partition) for p in batch}) == 1
        assert len(batch) == 1 or sum(p.resources.runtime for p in batch) <= 240
    kinds = {(p.resources.threads, p.resources.partition) for p in parts}
    assert len(pack(parts, max_batches, max_minutes=10**6)) <= max(max_batches, len(kinds))


def test_the_time_left_weighs_runs_by_their_cost():
    cheap, expensive = part("cheap", seconds=10), part("expensive", seconds=90)
    assert progress_line([(cheap, 0), (expensive, 0)], elapsed=5) == "0 of 4 runs done"
    assert progress_line([(cheap, 2), (expensive, 0)], elapsed=20) == "2 of 4 runs done, about 3 min left"
    assert progress_line([(cheap, 2), (expensive, 2)], elapsed=200).endswith("making the tables and figures")
