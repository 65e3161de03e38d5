"""Exported networks can be read by other libraries."""

from functools import cache

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

from matr.cli.main import main
from matr.datasets import make_sbm
from matr.io._export import unique_ids

NAMES = ["<a>", 'say "b"', "c & d", "東京", "007", "=1+1", "two\nlines", " h"]


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    """Return a function that gives the input network and its exported file, made once for each format."""
    folder = tmp_path_factory.mktemp("export")
    G = nx.relabel_nodes(nx.barbell_graph(4, 0), dict(enumerate(NAMES)))
    nx.set_edge_attributes(G, {edge: 1 + i / 7 for i, edge in enumerate(G.edges)}, "weight")
    nx.set_node_attributes(
        G, {name: {"cluster": "mine", "age": i, "ok": i < 3} for i, name in enumerate(NAMES)}
    )
    G.add_node("alone", height=1.5)
    nx.write_graphml(G, folder / "in.graphml")

    @cache
    def export(format):
        out = folder / format
        assert main(["graph", str(folder / "in.graphml"), "--out", str(out), "--export", format]) == 0
        return G, out / f"network.{format}"

    return export


def weights(edges):
    return {frozenset((a, b)): weight for a, b, weight in edges}


@pytest.mark.parametrize("format", ["graphml", "gexf"])
def test_networkx_reads_it_back(exported, format):
    G, path = exported(format)
    back = getattr(nx, f"read_{format}")(path)
    assert list(back) == list(G) and weights(back.edges(data="weight")) == weights(G.edges(data="weight"))
    confidence = pd.read_csv(path.with_name("levels.csv")).confidence
    assert [value for _, value in back.nodes(data="confidence")] == list(confidence)
    assert [value for _, value in back.nodes(data="cluster")] == [0] * 4 + [1] * 4 + [-1]
    own = {"cluster_original": "mine", "age": 0, "ok": True, "label": "<a>"}
    assert back.nodes["<a>"] == own | {"cluster": 0, "confidence": confidence[0]}
    assert back.nodes["alone"]["height"] == 1.5 and "age" not in back.nodes["alone"]


def test_igraph_reads_it_back(exported):
    G, path = exported("graphml")
    back = igraph.Graph.Read_GraphML(str(path))
    names = back.vs["label"]
    assert names == list(G) and back.vs["cluster"] == [0] * 4 + [1] * 4 + [-1]
    edges = [(names[edge.source], names[edge.target], edge["weight"]) for edge in back.es]
    assert weights(edges) == pytest.approx(weights(G.edges(data="weight")))


def test_the_clustering_at_each_resolution_is_an_attribute(tmp_path):
    close_pairs = 0.3 + 0.2 * np.kron(np.eye(2), np.ones((2, 2))) + 0.3 * np.eye(4)
    graph = nx.relabel_nodes(nx.Graph(make_sbm([100] * 4, close_pairs, 0.6, random_state=0).X), "n{}".format)
    nx.to_pandas_edgelist(graph).to_csv(tmp_path / "in.csv", index=False)
    main(["graph", str(tmp_path / "in.csv"), "--out", str(tmp_path), "--export", "gexf"])
    levels = pd.read_csv(tmp_path / "levels.csv", index_col="id")
    nodes = pd.DataFrame.from_dict(dict(nx.read_gexf(tmp_path / "network.gexf").nodes), orient="index")
    assert levels.shape[1] > 2 and nodes[levels.columns].equals(levels)


def test_duplicate_ids_stay_separate_nodes():
    ids = unique_ids([1, "1", "1 (2)", "a\x07", "a\\x07"])
    assert ids == ["1", "1 (2) (2)", "1 (2)", "a\\x07", "a\\x07 (5)"]
