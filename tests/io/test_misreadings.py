"""Valid files that resemble something else, and readings that must not depend on the order of the rows."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from matr import cluster_graph
from matr.io import _source, read_graph, read_points


@pytest.mark.parametrize("name", ["NO", "key", "index", "dose"])
@pytest.mark.parametrize("ascending", [True, False])
def test_a_sorted_measurement_is_still_a_feature(read_table, name, ascending):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"x": rng.normal(size=200), name: rng.normal(70, 20, 200).round().astype(int)})
    assert read_table(table.sort_values(name, ascending=ascending)).columns == ["x", name]


def test_shuffled_row_numbers_are_still_no_feature(read_table):
    rng = np.random.default_rng(0)
    assert read_table({"x": rng.normal(size=200), "no": rng.permutation(200) + 1}).columns == ["x"]


@pytest.mark.parametrize("lowest", [-1, -2, -3, -9])
def test_a_scale_may_run_on_below_zero(read_table, lowest):
    celsius = np.tile(np.arange(lowest, 25), 4)
    assert read_table({"celsius": celsius}).X[:, 0].tolist() == celsius.tolist()


def test_a_negative_number_below_a_gap_is_a_code(read_table):
    assert np.isnan(read_table({"answer": np.tile([-9, 1, 2, 3, 4, 5], 9)}).X).sum() == 9


@pytest.mark.parametrize("sep", [",", "\t", ";"])
def test_a_line_may_be_longer_than_the_longest_cell(saved, sep):
    table = pd.DataFrame(np.arange(60_000).reshape(3, -1) + 0.125).add_prefix("gene_")
    assert np.array_equal(read_points(saved(table.to_csv(index=False, sep=sep))).X, table)


@pytest.mark.parametrize(
    "line",
    [
        "1 1:{i}.5 3:2 # note",
        "+1 qid:7 cost:2 1:{i}.5 3:2",
        "1,4 1:{i}.5 3:2",
        "-1\t1:{i}.5\t3:2e0",
        "0 0:{i}.5 2:2",
    ],
)
@pytest.mark.parametrize("head", ["", "# made by hand\n\n"])
def test_svmlight_as_its_specification_allows(saved, head, line):
    points = read_points(saved(head + "".join(line.format(i=i) + "\n" for i in range(6))))
    assert points.X.toarray().tolist() == [[i + 0.5, 0, 2] for i in range(6)]


@pytest.mark.parametrize("row", ["{i},{level}", "{i},'{level}'", "{{0 {i},1 {level}}}"])
def test_arff_keeps_levels_that_look_missing(saved, row):
    levels = ["NA", "None", "null"] * 4
    rows = "".join(row.format(i=i + 0.5, level=level) + "\n" for i, level in enumerate(levels))
    head = "@relation r\n@attribute x numeric\n@attribute area {NA,None,null}\n@data\n"
    assert read_points(saved(head + rows)).categories["area"].tolist() == levels


@pytest.mark.parametrize("mark", "#%")
def test_comments_anywhere_in_pajek(saved, mark):
    text = '# top\n*Vertices 3\n# who\n1 "a"\n2 "b"\n3 "c"\n*Edges\n# from, to\n1 2 4 # old\n2 3 5\n'
    graph = read_graph(saved(text.replace("#", mark)))
    assert graph.adjacency.toarray().tolist() == [[0, 4, 0], [4, 0, 5], [0, 5, 0]]


@pytest.mark.parametrize("wrap", [list, lambda elements: {"elements": elements}])
def test_cytoscape_lists_edges_and_nodes_together(saved, wrap):
    data = [{"id": "e", "source": "p", "target": "q", "weight": 3}, {"id": "p"}, {"id": "q"}, {"id": "r"}]
    data.append({"id": "f", "source": "q", "target": "r"})
    graph = read_graph(saved(json.dumps(wrap([{"data": item} for item in data]))))
    assert (graph.ids.tolist(), graph.adjacency[0, 1]) == (["p", "q", "r"], 3)


@pytest.mark.parametrize("ending", [b"\n", b"\r\n", b"\r"])
def test_every_line_ending_counts_towards_the_limit(tmp_path, monkeypatch, ending):
    monkeypatch.setattr(_source, "MAX_LINES", 10)
    (path := tmp_path / "edges.csv").write_bytes((b"1,2" + ending) * 10)
    assert read_graph(path).n_edges == 1
    path.write_bytes((b"1,2" + ending) * 11)
    with pytest.raises(ValueError, match="11 lines"):
        read_graph(path)


@given(st.integers(-300, 300), st.integers(-300, 300))
def test_weights_of_any_magnitude_leave_two_cliques_apart(usual, odd):
    edges = [(a, b, 10.0**usual) for a in range(12) for b in range(a) if a // 6 == b // 6]
    labels = cluster_graph([*edges, (0, 1, 10.0**odd)]).to_series()
    assert set(labels[range(6)]).isdisjoint(labels[range(6, 12)])


def test_weights_whose_sum_overflows_are_named():
    with pytest.raises(ValueError, match=r"weights as large as 1e\+308"):
        cluster_graph([(0, 1, 1e308), (1, 0, 1e308), (1, 2, 1.0), (2, 3, 1.0)])


MATRIX_MARKET = "%%MatrixMarket matrix coordinate real general\n% 2D, by hand\n3 3 2\n2 1 {}\n3 2 2.0D-01\n"


def test_fortran_exponents_in_matrix_market(saved):
    assert set(read_graph(saved(MATRIX_MARKET.format("1.5d+02"))).adjacency.data) == {150, 0.2}


@pytest.mark.parametrize("value", ["1,5", "2abc"])
def test_matrix_market_cuts_no_value_short(saved, value):
    with pytest.raises(ValueError, match="line 4: a value is not a number"):
        read_graph(saved(MATRIX_MARKET.format(value)))


def test_a_missing_value_in_sparse_arff(saved):
    text = "@relation r\n@attribute x real\n@attribute y real\n@data\n{0 1.5,1 ?}\n{1 2.5}\n"
    assert np.array_equal(read_points(saved(text)).X, [[1.5, np.nan], [0, 2.5]], equal_nan=True)


def test_the_group_of_a_cytoscape_element_decides(saved):
    nodes = [{"group": "nodes", "data": {"id": id, "source": "pubmed", "target": "yes"}} for id in "ab"]
    graph = read_graph(saved(json.dumps([*nodes, {"data": {"source": "a", "target": "b"}}])))
    assert (graph.ids.tolist(), graph.n_edges) == (["a", "b"], 1)


def test_the_times_of_a_pajek_edge_are_no_weight(saved):
    assert set(read_graph(saved("*Vertices 3\n*Edges\n1 2 [1]\n2 3 4 [1-3]\n")).adjacency.data) == {1, 4}


def test_an_amount_of_nine_digits_is_no_code(read_table):
    digits = np.random.default_rng(0).integers(10**8, 10**9, 50)
    assert read_table({"x": digits / 7, "revenue": digits, "account": digits}).columns == ["x", "revenue"]
