"""Programs in other languages, and the measures that matr ships."""

import shutil
import sys
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from matr.datasets import Dataset, make_mmsb
from matr.experiments.config.errors import ConfigError
from matr.experiments.outcome import Outcome
from matr.experiments.recipes import external
from matr.experiments.recipes.measures import membership_error, misclustering_rate


def answering(text):
    return [sys.executable, "-c", "import sys; open(sys.argv[1], 'w').write(sys.argv[2])", "{labels}", text]


@pytest.mark.parametrize("X", [np.array([[0.1, 1 / 3], [2, 1e-30]]), sparse.csr_array([[0, 2.5], [2.5, 0]])])
def test_the_program_gets_the_data_and_the_values(X, tmp_path):
    code = "import sys, shutil; shutil.copy(*sys.argv[1:3]); open(sys.argv[3], 'w').write(sys.argv[4])"
    command = [sys.executable, "-c", code, "{data}", tmp_path / "a b; c", "{labels}", "{n_clusters}.{seed}"]
    assert external.run(X, command, n_clusters=4, random_state=25).value == 4.25
    if sparse.issparse(X):
        assert np.loadtxt(tmp_path / "a b; c", comments="%").tolist() == [[2, 2, 2], [1, 2, 2.5], [2, 1, 2.5]]
    else:
        assert np.array_equal(np.loadtxt(tmp_path / "a b; c", delimiter=","), X)


@pytest.mark.parametrize(
    ("text", "problem"),
    [("1\n2", "3 labels"), ("1\nNA\n2", "line 2"), ("1 1\n2 1\n3 2", "line 1"), ("many", "not a number")],
)
def test_a_wrong_answer_is_refused(text, problem):
    with pytest.raises(ValueError, match=problem):
        external.run(np.eye(3), answering(text))


def test_a_failing_program_gives_its_reason():
    with pytest.raises(RuntimeError, match="status 1. no such package"):
        external.run(np.eye(3), [sys.executable, "-c", "raise SystemExit('no such package')", "{labels}"])


def test_a_named_file_is_tracked_for_its_method_alone(lab):
    method = f"{{label: P, takes: points, _target_: {external.__name__}.run, command: COMMAND}}"
    lab.study("s", f"methods: {{p: {method}}}".replace("COMMAND", f"'{sys.executable} p.py {{labels}}'"))
    for count in 2, 5:
        lab.write("p.py", f"import sys; open(sys.argv[1], 'w').write('{count}')")
        assert lab.run("s").query("method == 'P'").r.tolist() == [count] * 2
    assert {task.name for task in lab.computed} == {"p"}
    lab.study("s", f"methods: {{p: {method}}}".replace("COMMAND", "'absent {labels}'"))
    with pytest.raises(ConfigError, match="there is no program 'absent'"):
        lab.plan("s")


def test_the_r_baseline_finds_clear_blocks_or_is_skipped(lab, monkeypatch):
    lab.study("s", "data: {n: 60, p: 0.8, q: 0.05}", "/data: block_model, /method@methods.r: r_spectral")
    if shutil.which("Rscript"):
        assert lab.run("s").nmi.tolist() == [1, 1]
    monkeypatch.setenv("PATH", "")
    with pytest.raises(ConfigError, match="skipped: Rscript is not installed"):
        lab.plan("s")


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 3)), min_size=1, max_size=12))
def test_the_misclustering_rate_is_that_of_the_best_permutation(pairs):
    truth, labels = np.array(pairs).T
    best = min(np.mean(np.array(order)[labels] != truth) for order in permutations(range(4)))
    dataset = Dataset(np.zeros((len(truth), 1)), truth, 3)
    assert misclustering_rate(dataset, Outcome(labels)) == pytest.approx(best)
    assert membership_error(dataset, Outcome(labels)) == pytest.approx(2 * best)


def test_the_mmsb_gives_its_memberships():
    data = make_mmsb(50, 3, p=0.6, q=0.1, random_state=0)
    assert np.allclose(data.memberships.sum(axis=1), 1) and (data.memberships.argmax(1) == data.labels).all()
    assert membership_error(data, Outcome(memberships=data.memberships[:, ::-1])) == 0
