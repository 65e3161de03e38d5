"""Results that a user pickled with a released commit load whole."""

import json
import lzma
import pickle
from html import escape
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from packaging.version import Version
from sklearn.base import BaseEstimator

import matr
from matr._utils import pickles as _pickles
from matr.plot import plot_clusters, plot_scores

HERE = Path(__file__).parent
# The values that each pickled object had, by RELEASE/NAME.
VALUES = {
    f"{path.parts[-3]}/{path.stem}": json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(HERE.glob("*/pickles/*.json"))
}


def having(key, classes=("Clustering", "MATR", "MATRCV")):
    """The names of the pickles of these classes whose values include the key."""
    names = [name for name, values in VALUES.items() if key in values and values["class"] in classes]
    assert names
    return names


TABLES = having("predict", ["Clustering"])


def load(name):
    """The pickled object, and the values that it had."""
    release, stem = name.split("/")
    for package, written in VALUES[f"{release}/versions"].items():
        if Version(version(package)).release[:2] < Version(written).release[:2]:
            pytest.skip(f"an earlier {package} need not read a pickle of version {written}")
    [path] = (HERE / release / "pickles").glob(f"{stem}.pickle*")
    stored = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
    return pickle.loads(stored), VALUES[name]


def plain(value):
    """The value in the form that the JSON files hold."""
    if isinstance(value, pd.Series):
        value = value.to_frame()
    if isinstance(value, pd.DataFrame):
        value = value.reset_index().to_dict("list")
    if isinstance(value, BaseEstimator):
        value = {"class": type(value).__name__, **value.get_params(deep=False)}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {name: plain(child) for name, child in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(child) for child in value]
    return None if pd.isna(value) else value


def assert_kept(now, released):
    """A mapping may gain keys, and a table columns."""
    if isinstance(released, dict):
        for name, value in released.items():
            assert_kept(now[name], value)
    elif isinstance(released, list):
        for item, value in zip(now, released, strict=True):
            assert_kept(item, value)
    else:
        assert now == (pytest.approx(released) if isinstance(released, float) else released)


def assert_attributes_kept(owner, released):
    assert_kept({key: plain(getattr(owner, key)) for key in released}, released)


def drawn(result):
    """The number of items that the picture shows."""
    ax = plot_clusters(result, Figure().subplots())
    return sum(len(marks.get_offsets()) for marks in ax.collections if isinstance(marks, PathCollection))


@pytest.mark.parametrize("name", having("attributes"))
def test_attributes(name):
    loaded, released = load(name)
    assert type(loaded) is getattr(matr, released["class"])
    assert_attributes_kept(loaded, released["attributes"])
    assert repr(loaded).startswith(f"{released['class']}(")
    assert plot_scores(loaded, Figure().subplots()).has_data()


@pytest.mark.parametrize("name", having("describe"))
def test_a_clustering_shows_itself(name):
    result, released = load(name)
    if "to_series" in released:
        assert plain(result.to_series()) == released["to_series"]
    assert_kept(plain(result.describe()), released["describe"])
    summary = result._repr_html_()
    assert released["headline"] in summary
    for cell in released["describe"]["traits" if name in TABLES else "central"]:
        assert escape(cell[:50], quote=False) in summary
    assert drawn(result) == released["drawn"]


@pytest.mark.parametrize("name", TABLES)
def test_a_clustering_predicts_new_rows(name):
    result, released = load(name)
    assert result.predict(pd.DataFrame(released["new_rows"])).tolist() == released["predict"]


@pytest.mark.parametrize("name", having("predict", ["MATR", "MATRCV"]))
def test_the_best_estimator_is_still_fitted(name):
    search, released = load(name)
    rows = pd.DataFrame(released["new_rows"]).to_numpy()
    assert search.best_estimator_.predict(rows).tolist() == released["predict"]
    assert search.predict(rows).tolist() == released["predict"]


@pytest.mark.parametrize("name", ["ee80959/matrcv", "c4ddc53/matrcv_nodes"])
def test_a_search_offers_only_what_its_best_estimator_has(name):
    assert not any(hasattr(load(name)[0], attribute) for attribute in ("predict", "memberships_"))


@pytest.mark.parametrize("name", having("best_estimator"))
def test_our_clusterers_keep_what_they_learnt(name):
    search, released = load(name)
    best = search.best_estimator_
    assert type(best) is getattr(matr.clusterers, type(best).__name__, matr.MATR)
    assert_attributes_kept(best, released["best_estimator"])
    assert best.labels_.tolist() == released["attributes"]["labels_"]
    if "solution" in released:
        assert isinstance(best.solution_, matr.sdp.SDPResult)
        assert_attributes_kept(best.solution_, released["solution"])


@pytest.mark.parametrize("name", having("n_clusters_at"))
def test_a_search_still_chooses_at_another_gap(name):
    search, released = load(name)
    for gap_scale, n_clusters in released["n_clusters_at"]:
        assert search.n_clusters_at(gap_scale) == n_clusters, gap_scale


@pytest.mark.parametrize("name", having("attributes"))
def test_a_loaded_result_can_be_pickled_again(name):
    loaded, released = load(name)
    again = pickle.loads(pickle.dumps(loaded))
    assert_attributes_kept(again, released["attributes"])
    if name in TABLES:
        assert again.predict(pd.DataFrame(released["new_rows"])).tolist() == released["predict"]
        assert (again.columns_ is None) == (released["attributes"].get("columns_") is None)
        assert drawn(again) == released["drawn"]
    for gap_scale, n_clusters in released.get("n_clusters_at", []):
        assert again.n_clusters_at(gap_scale) == n_clusters, gap_scale


@pytest.mark.parametrize("name", ["ee80959/numbers", "ee80959/matr", "ee80959/matrcv"])
def test_a_pickle_of_a_later_format_is_refused(name, monkeypatch):
    loaded = load(name)[0]
    with monkeypatch.context() as patch:
        patch.setattr(_pickles, "PICKLE_VERSION", _pickles.PICKLE_VERSION + 1)
        stored = pickle.dumps(loaded)
    with pytest.raises(pickle.UnpicklingError, match="upgrade matr"):
        pickle.loads(stored)
