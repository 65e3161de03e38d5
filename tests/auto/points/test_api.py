import numpy as np
import pandas as pd
from sklearn.datasets import make_blobs, make_circles
from sklearn.metrics import adjusted_rand_score as ari

from matr import cluster_points
from matr._ensemble import sample
from matr.experiments.recipes.families import gaussians

BLOBS, CLASSES = make_blobs(150, centers=[[0, 0], [12, 0], [0, 12]], random_state=0)


def test_rings_blobs_and_one_gaussian():
    rings, truth = make_circles(400, noise=0.04, factor=0.4, random_state=0)
    assert ari(truth, cluster_points(rings).labels_) == 1
    assert ari(CLASSES, cluster_points(BLOBS * [1e9, 1e-9]).labels_) == 1
    assert ari(CLASSES, cluster_points(BLOBS, 3, method="gaussian").labels_) == 1
    single = cluster_points(gaussians(300, 1, 5, 0, stretch=5, random_state=0).X)
    assert single.n_clusters_ == 1 and "no clusters" in single.warnings_[0]


def test_where_neighbours_say_little():
    rng = np.random.default_rng(0)
    assert cluster_points(np.r_[rng.normal(size=100), rng.normal(8, size=100)]).n_clusters_ == 2
    assert cluster_points(rng.normal(size=200)).n_clusters_ == 1
    assert list(cluster_points([[0, 0], [0, 1], [1, 0], [9, 9], [9, 10], [10, 9]]).labels_) == [
        0,
        0,
        0,
        1,
        1,
        1,
    ]
    assert cluster_points(np.repeat([[0, 0], [5, 5], [9, 0]], 50, axis=0)).n_clusters_ == 3


def test_a_large_table_goes_through_a_sample(monkeypatch):
    monkeypatch.setattr(sample, "MAX_ROWS", 60)
    result = cluster_points(np.repeat(BLOBS, 2, axis=0), 3)
    assert ari(np.repeat(CLASSES, 2), result.labels_) == 1 and "a sample of 60" in result.notes_[-1]


def test_a_data_frame_with_ids_text_and_gaps():
    frame = pd.DataFrame(BLOBS, columns=["a", "b"]).assign(
        c=BLOBS[:, 0], user_id=range(500, 650), kind="x", label=1
    )
    frame.loc[0, "c"], frame.loc[1, ["a", "b"]] = np.nan, np.nan
    before = frame.copy()
    result = cluster_points(frame, 3)
    assert frame.equals(before) and result.ids_[0] == 500
    assert result.labels_[1] == -1 and ari(CLASSES[2:], result.labels_[2:]) == 1
    left_out = {"left out column 'kind' (constant)", "left out column 'label' (named like a label)"}
    assert left_out <= set(result.notes_) and len(result.warnings_) == 2
