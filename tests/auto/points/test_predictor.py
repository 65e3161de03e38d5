import networkx as nx
import numpy as np
import pandas as pd
import pytest
from planted_tables import answers, beside_numbers
from sklearn.datasets import make_blobs

from matr import cluster_graph, cluster_points
from matr._ensemble import sample

BLOBS, CLASSES = make_blobs(240, centers=[[0, 0], [9, 0], [0, 9]], random_state=1)


def test_predict_matches_columns_by_name_or_refuses():
    frame = beside_numbers()
    result = cluster_points(frame, 3)
    assert np.array_equal(result.predict(frame.iloc[:, ::-1].assign(extra=1)), result.labels_)
    with pytest.warns(UserWarning, match="'q0' has values that are new"):
        assert result.predict(frame[:1].assign(q0="unheard of", height=None)) == result.labels_[0]
    for row in frame.iloc[7], frame.iloc[7].to_dict(), frame[7:8].to_dict("records"):
        assert result.predict(row) == result.labels_[7]
    assert result.predict(frame[:1].assign(**dict.fromkeys(frame))) == -1
    for wrong, message in (frame.drop(columns="age"), "'age'"), (BLOBS, "lack the column 'q0'"):
        with pytest.raises(ValueError, match=message):
            result.predict(wrong)
    with pytest.raises(ValueError, match="3 numeric columns, but the clustered table had 2"):
        cluster_points(BLOBS, 3).predict(np.ones((1, 3)))
    with pytest.raises(ValueError, match="cluster_points"):
        cluster_graph(nx.path_graph(3), 2).predict(BLOBS)


@pytest.mark.parametrize("method", ["auto", "gaussian"])
def test_predict_repeats_the_labels_through_a_sample_and_equal_rows(monkeypatch, method):
    monkeypatch.setattr(sample, "MAX_ROWS", 100)
    result = cluster_points(BLOBS.round(), 5, method=method)
    assert np.array_equal(result.predict(BLOBS.round()), result.labels_)


def test_numbered_categories_match_as_floats():
    codes = answers().apply(lambda column: pd.factorize(column)[0])
    result = cluster_points(codes.astype("category"), 3)
    assert np.array_equal(result.predict(codes.astype(float)), result.labels_)
