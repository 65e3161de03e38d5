"""Networks whose layout must be detected, because the file does not state it."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse

from matr import cluster_graph
from matr.io import read_graph
from matr.io._labels import read_truth
from matr.io._objects import as_graph
from matr.io.formats import adjacency_list, matlab
from matr.io.graphs.graph import GraphOptions

G = nx.gnm_random_graph(40, 160, seed=1)
A = nx.to_scipy_sparse_array(G)
PAIRS = list(G.edges)
WEIGHTS = np.random.default_rng(0).integers(1, 6, len(PAIRS)).tolist()
# These dictionaries map each edge to the weight that it should be read with.
PLAIN = dict.fromkeys(PAIRS, 1)
WEIGHTED = dict(zip(PAIRS, WEIGHTS, strict=True))
SIGNS = {(a, b): 1 if (a + b) % 2 else -1 for a, b in PAIRS}
FRIENDS = [[(node + step) % 40 for step in (1, 5, 11)] for node in range(40)]
FRIENDSHIPS = {tuple(sorted((node, other))): 1 for node, row in enumerate(FRIENDS) for other in row}


def edges(graph):
    ids = [int(str(node).lstrip("p")) for node in graph.ids]
    upper = sparse.triu(graph.adjacency, format="coo")
    return {tuple(sorted((ids[a], ids[b]))): w for a, b, w in zip(*upper.coords, upper.data, strict=True)}


def lines(rows, sep=" ", head=""):
    return head + "".join(sep.join(map(str, row)) + "\n" for row in rows)


LAYERS = [(1, a, b) for a, b in PAIRS] + [(2, a, b) for a, b in PAIRS[::2]]
SUMMED = PLAIN | dict.fromkeys(PAIRS[::2], 2)
NAMED = [[f"p{node}" for node in (i, *row)] for i, row in enumerate(FRIENDS)]
# For each layout, the text of a file and its edges. In the names, n counts the nodes and m the edges.
TEXTS = {
    "ragged": (lines([node, *G[node]] for node in G), PLAIN),
    "each edge once": ("\n".join(nx.generate_adjlist(G)), PLAIN),
    "colons": ("".join(f"p{node}: {', '.join(f'p{v}' for v in G[node])}\n" for node in G), PLAIN),
    "survey": (lines(NAMED, ",", "name,friend1,friend2,friend3\n"), FRIENDSHIPS),
    "survey without header": (lines(NAMED, "\t"), FRIENDSHIPS),
    "survey with blanks": (
        lines(([*r[:2], "", *r[2:], "NA"] for r in NAMED), ",", "who,a,b,c,d,e\n"),
        FRIENDSHIPS,
    ),
    "survey with an age": (
        lines(
            ([i, 10 + i % 5, *row] for i, row in enumerate(FRIENDS)),
            ";",
            "id;age;friend 1;friend 2;friend 3\n",
        ),
        FRIENDSHIPS,
    ),
    "layers": (lines(LAYERS), SUMMED),
    "layers with weights": (lines((*row, 1) for row in LAYERS), SUMMED),
    "named layers": (lines((["", "work", "home"][i], a, b) for i, a, b in LAYERS), SUMMED),
    "layer last": (lines(((a, b, i) for i, a, b in LAYERS), ",", "source,target,layer\n"), SUMMED),
    "layer header": (lines(((*row, 1) for row in LAYERS), head="layerID nodeID nodeID weight\n"), SUMMED),
    "n m": (lines(PAIRS, head="40 160\n"), PLAIN),
    "m n": (lines(PAIRS, head="160 40\n"), PLAIN),
    "n": (lines(PAIRS, head="40\n"), PLAIN),
    "n n m": (lines(PAIRS, head="40 40 160\n"), PLAIN),
    "n m, then weights": (lines(((*pair, w) for pair, w in WEIGHTED.items()), head="40 160\n"), WEIGHTED),
    "fractions first": (
        lines((w + 0.5, *pair) for pair, w in WEIGHTED.items()),
        {p: w + 0.5 for p, w in WEIGHTED.items()},
    ),
    "named weights first": (
        lines(((w, *pair) for pair, w in WEIGHTED.items()), ",", "weight,u1,u2\n"),
        WEIGHTED,
    ),
    "weights last": (lines((*pair, w) for pair, w in WEIGHTED.items()), WEIGHTED),
    "final commas": (lines(PAIRS).replace("\n", ",\n"), PLAIN),
    "one percent sign": (
        lines(
            ((b, a) for a, b in nx.path_graph([1, 2, 3]).edges),
            head="%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n",
        ),
        {(1, 2): 1, (2, 3): 1},
    ),
    "signs": (lines((*pair, sign) for pair, sign in SIGNS.items()), SIGNS),
    "signs as + or -": (lines((*pair, "+" if s > 0 else "-") for pair, s in SIGNS.items()), SIGNS),
    "signs as words": (lines((*pair, "friend" if s > 0 else "enemy") for pair, s in SIGNS.items()), SIGNS),
    "signs beside weights": (
        lines(((*pair, SIGNS[pair], w) for pair, w in WEIGHTED.items()), ",", "from,to,sign,weight\n"),
        {pair: SIGNS[pair] * w for pair, w in WEIGHTED.items()},
    ),
}


@pytest.mark.parametrize("name", TEXTS)
def test_a_clear_layout_is_read_without_a_warning(saved, name):
    text, expected = TEXTS[name]
    graph = read_graph(saved(text))
    assert (edges(graph), graph.warnings) == (expected, [])


@pytest.mark.parametrize(
    ("text", "expected", "flag"),
    [
        (lines((w, *pair) for pair, w in WEIGHTED.items()), WEIGHTED, "--columns 2,3"),
        (lines([i, *row] for i, row in enumerate(FRIENDS)), FRIENDSHIPS, "--no-adjacency-list"),
        (
            lines(nx.path_graph(range(1, 7)).edges, head="6 5\n"),
            dict.fromkeys(nx.path_graph(range(1, 7)).edges, 1),
            "--no-header",
        ),
        (lines(PAIRS, head="40 170\n"), PLAIN | {(40, 170): 1}, "--header"),
    ],
    ids=["weights or layers", "neighbours or edges", "counts or an edge", "wrong counts"],
)
def test_the_warning_for_an_ambiguous_layout_names_the_flag(saved, text, expected, flag):
    graph = read_graph(saved(text))
    assert edges(graph) == expected and flag in " ".join(graph.warnings)


def test_flags_override_the_detected_layout(saved, monkeypatch):
    assert edges(read_graph(saved(lines(PAIRS, head="40 170\n")), header=True)) == PLAIN
    assert (40, 160) in edges(read_graph(saved(lines(PAIRS, head="40 160\n")), header=False))
    baskets = saved("1 7 8\n2 8\n3 7 8 9 10\n4 9\n5 7\n")
    with pytest.raises(ValueError, match="--adjacency-list"):
        read_graph(baskets)
    assert read_graph(baskets, adjacency_list=True).n_edges == 9
    monkeypatch.setattr(adjacency_list, "MAX_CELLS", 5)
    with pytest.raises(ValueError, match="the limit is 5"):
        read_graph(baskets, adjacency_list=True)


@pytest.mark.parametrize("row", ["# 3,1,2", "#3,1,2"])
def test_no_comments_keeps_a_commented_out_row_of_an_adjacency_list(saved, row):
    path = saved(f"# checked, and found right\n1,2,4\n{row}\n2,4\n")
    assert set(read_graph(path, adjacency_list=True, comments=False).ids) == {"1", "2", "3", "4"}
    assert set(read_graph(path, adjacency_list=True, comments=True).ids) == {"1", "2", "4"}


def test_a_hash_and_a_space_start_a_comment_in_an_adjacency_list_by_default(saved):
    path = saved("a,b,c\n# d,a,b\n#e,a\nb,c\n")
    assert set(read_graph(path, adjacency_list=True).ids) == {"a", "b", "c", "#e"}
    assert set(read_graph(path, adjacency_list=True, comments=False).ids) == {"a", "b", "c", "# d", "#e"}


def test_no_comments_keeps_hashtags_below_the_heading_of_networkx(tmp_path):
    nx.write_adjlist(nx.path_graph(["#a", "#b", "c"]), path := tmp_path / "tags.adjlist")
    graph = read_graph(path, comments=False)
    assert (list(graph.ids), graph.n_edges) == (["#a", "#b", "c"], 2)


@pytest.mark.parametrize("suffix", ["gml", "graphml", "gexf", "net", "edgelist", "npy", "frame", "object"])
def test_signs_are_kept_when_weights_are_ignored(tmp_path, suffix):
    signed = nx.empty_graph(40)
    signed.add_weighted_edges_from((*pair, SIGNS[pair] * w) for pair, w in WEIGHTED.items())
    writers = {"net": nx.write_pajek, "npy": lambda G, path: np.save(path, nx.to_numpy_array(G))}
    if suffix in ("frame", "object"):
        given = signed if suffix == "object" else nx.to_pandas_edgelist(signed)
        graph = as_graph(given, GraphOptions(weighted=False))
    else:
        (writers.get(suffix) or getattr(nx, f"write_{suffix}"))(signed, tmp_path / f"a.{suffix}")
        graph = read_graph(tmp_path / f"a.{suffix}", weighted=False)
    assert edges(graph) == SIGNS


def test_a_full_matrix_of_signs_is_not_read_as_correlations():
    sides = np.arange(12) % 2 * 2 - 1
    assert as_graph(np.outer(sides, sides), GraphOptions()).n_negative == 36
    assert as_graph(0.5 * np.outer(sides, sides), GraphOptions()).n_negative == 0


def test_a_positive_and_a_negative_edge_cancel_with_a_note():
    graph = as_graph([(0, 1, 1), (1, 0, -1), (1, 2, 1), (2, 3, -1), (3, 4, 1)], GraphOptions())
    assert edges(graph) == {(1, 2): 1, (2, 3): -1, (3, 4): 1} and "cancel" in " ".join(graph.notes)


def test_arrays_of_edges():
    assert edges(as_graph(np.array(PAIRS).T, GraphOptions())) == PLAIN
    assert edges(as_graph([(0, 1), (1, 2)], GraphOptions())) == {(0, 1): 1, (1, 2): 1}
    assert edges(as_graph([[0, 2], [2, 0]], GraphOptions())) == {(0, 1): 1}


def test_json_edges_refer_to_nodes_by_id_or_by_position(saved, monkeypatch):
    def read(nodes, *links):
        content = {"nodes": nodes, "edges": [{"source": a, "target": b} for a, b in links]}
        return read_graph(saved(json.dumps(content)))

    numbered = [{"id": node, "group": node % 2} for node in (1, 2, 3)]
    by_id, by_position = read(numbered, (1, 2), (2, 3)), read(numbered, (0, 1), (1, 2))
    assert edges(by_id) == edges(by_position) == {(1, 2): 1, (2, 3): 1}
    assert read(numbered, (1, 3)).attributes == {"group": [1, 0, 1]}
    assert "positions" in read(numbered, (1, 2)).warnings[0]
    assert "only the links name: '9'" in read(numbered, (1, 9)).warnings[0]
    for text, message in (
        ('{"a": 1}', "no list named"),
        ('{"links": [{"source": 1}]}', "link 1"),
        ('{"a', "valid JSON"),
    ):
        with pytest.raises(ValueError, match=message):
            read_graph(saved(text))
    monkeypatch.setattr("matr.io._source.MAX_MARKUP_CHARACTERS", 20)
    with pytest.raises(ValueError, match="the limit is 20"):
        read(numbered, (1, 3))


def test_matlab_variables(tmp_path, monkeypatch):
    path, names = tmp_path / "a.mat", np.array([f"node {i}" for i in range(40)], dtype=object)
    io.savemat(
        path, {"Problem": {"A": A, "title": "test", "aux": {"name": names, "class": np.arange(40) % 2}}}
    )
    graph = read_graph(path)
    assert edges(graph) == PLAIN
    assert graph.names[3] == "node 3 (3)" and graph.attributes["class"][:2] == [0, 1]
    content = path.read_bytes()
    path.write_bytes(content[:136] + b"\x63" + content[137:])
    with pytest.raises(ValueError, match="unknown type"):
        read_graph(path)
    io.savemat(path, {"W": A.toarray().astype(float)}, format="4")
    assert edges(read_graph(path)) == PLAIN

    io.savemat(path, {"work": A, "home": np.ones((40, 40))}, do_compression=True)
    with pytest.raises(ValueError, match="'work', 'home'.*--columns"):
        read_graph(path)
    assert edges(read_graph(path, columns=["work"])) == PLAIN
    monkeypatch.setattr(matlab, "MAX_BYTES", 10_000)
    with pytest.raises(ValueError, match="when unpacked"):
        read_graph(path)
    path.write_bytes(b"MATLAB 7.3 MAT-file".ljust(512, b"\0"))
    with pytest.raises(ValueError, match="-v7"):
        read_graph(path)


def test_npz_labels_are_attributes_and_objects_are_not_unpickled(tmp_path):
    path = tmp_path / "a.npz"
    np.savez(
        path, edge_index=np.array(PAIRS).T, labels=np.eye(3)[np.arange(42) % 3], about=np.array({"a": 1})
    )
    graph = read_graph(path)
    assert edges(graph) == PLAIN and graph.attributes == {"labels": [0, 1, 2] * 14}
    assert "left out 'about'" in graph.notes
    np.savez(path, edge_index=np.array([[0, 1, 2], [1, 2, 10**9]]))
    with pytest.raises(ValueError, match="the limit is"):
        read_graph(path)


def test_a_node_table(saved):
    table = pd.DataFrame({"Label": [f"Person {i}" for i in range(1, 42)], "Id": range(1, 42)})
    path = saved(table.assign(side=table.Id % 2).to_csv(index=False), "nodes.csv")
    network = saved(lines(PAIRS))
    graph = read_graph(network, nodes=path)
    i = list(graph.ids).index("7")
    assert (graph.names[i], graph.attributes["side"][i]) == ("Person 7 (7)", 1)
    assert "no row for 1 node of the network ('0')" in graph.warnings[0]
    assert "('40', '41')" in graph.warnings[1]
    assert np.array_equal(read_truth("side", graph), read_truth(str(path), read_graph(network)))
    with pytest.raises(ValueError, match="names, not classes"):
        read_truth("Label", graph)
    with pytest.raises(ValueError, match="the network's ids"):
        read_graph(network, nodes=saved("id,side\nx,a\ny,b\n", "other.csv"))


@pytest.mark.parametrize("head", ["Id,Label,side", "id,age,side"])
def test_a_node_table_given_as_the_network_gets_a_warning(saved, head):
    rows = [(i, f"Person {i}" if "Label" in head else 20 + i % 9, "ab"[i % 2]) for i in range(40)]
    assert "--nodes" in " ".join(read_graph(saved(lines(rows, ",", head + "\n"))).warnings)


@pytest.mark.parametrize("cell", ['"{}, {}"', "{};{}"])
def test_all_neighbours_in_one_cell(tmp_path, cell):
    rows = [f"p{i}," + cell.format(f"p{(i + 1) % 9}", f"p{(i + 2) % 9}") for i in range(9)]
    (tmp_path / "friends.csv").write_text("\n".join(["name,friends", *rows]))
    graph = read_graph(tmp_path / "friends.csv")
    assert (len(graph.ids), graph.n_edges) == (9, 18)


def test_python_collections_of_edges():
    G = nx.barbell_graph(5, 0)
    for form in nx.to_dict_of_lists(G), nx.to_dict_of_dicts(G), set(G.edges), G.edges(data=True):
        labels = cluster_graph(form).to_series().sort_index()
        assert (labels == labels[0]).tolist() == [True] * 5 + [False] * 5
