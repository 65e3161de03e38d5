import numpy as np
import pandas as pd
import pytest
from messages import said
from planted_tables import PLANTED, answers
from sklearn.metrics import adjusted_rand_score as ari

from matr import cluster_points

N = len(PLANTED)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def measured(rng, separation=6):
    return pd.DataFrame(separation * np.eye(3)[PLANTED] + rng.normal(size=(N, 3)), columns=["x", "y", "z"])


def unimodal(rng, n_columns, n=N):
    return rng.normal(size=(n, 1)) + rng.normal(size=(n, n_columns))


@pytest.mark.parametrize("separation", [1.5, 6])
def test_flags_give_the_same_clusters_however_they_are_written(rng, separation):
    flags = pd.DataFrame(rng.random((N, 9)) < np.tile(0.1 + 0.8 * np.eye(3), 3)[PLANTED]).add_prefix("f")
    forms = flags, flags.astype(int), flags.map(lambda flag: "yes" if flag else "no")
    tables = [measured(np.random.default_rng(1), separation).join(form) for form in forms]
    results = [cluster_points(table) for table in tables]
    assert ari(PLANTED, results[0].labels_) > 0.9
    for table, result in zip(tables, results, strict=True):
        assert np.array_equal(result.labels_, results[0].labels_)
        assert np.array_equal(result.predict(table), result.labels_)


@pytest.mark.parametrize("tick", ["x", 1])
def test_boxes_that_are_ticked_or_empty(rng, tick):
    is_ticked = rng.random((N, 12)) < np.tile(0.1 + 0.8 * np.eye(3), 4)[PLANTED]
    table = pd.DataFrame(tick, range(N), list("abcdefghijkl")).where(is_ticked)
    assert ari(PLANTED, cluster_points(table).labels_) > 0.9


def test_an_array_with_flags_predicts_by_position(rng):
    X = np.c_[rng.normal(size=N), answers(9) == "yes"]
    result = cluster_points(X, 3)
    assert set(result.columns_.kind) == {"measurement", "flag"}
    assert np.array_equal(result.predict(X[:30]), result.labels_[:30])


def test_columns_with_few_values_do_not_cut_clear_groups(rng):
    is_male, city = rng.random(N) < 0.3 + 0.2 * PLANTED, rng.integers(6, size=N)
    table = measured(rng).assign(
        sex=np.where(is_male, "m", "f"),
        title=np.where(is_male, "Mr", rng.choice(["Ms", "Mrs"], N)),
        city=np.array(list("abcdef"))[city],
        state=np.array(list("ABC"))[city // 2],
        stars=rng.integers(1, 6, N),
        visits=rng.poisson(0.3 + PLANTED),
        offer=rng.integers(2, size=N),
    )
    result = cluster_points(table)
    assert ari(PLANTED, result.labels_) > 0.97
    assert result.columns_.query("use == 'used'").column.tolist() == ["x", "y", "z", "stars", "visits"]


@pytest.mark.parametrize(
    "make",
    [
        lambda rng: rng.poisson(np.exp(unimodal(rng, 4, 500))),
        lambda rng: np.c_[(X := unimodal(rng, 4))[:, :2], X[:, 2:] > 0],
        lambda rng: np.where(rng.random((N, 3)) < 0.3, np.nan, unimodal(rng, 3)),
        lambda rng: np.c_[(n := 1 + rng.poisson(3, N)), (price := rng.lognormal(4, 0.4, N)), n * price],
    ],
    ids=["counts", "flags", "missing values", "a total"],
)
def test_unimodal_data_is_not_divided(rng, make):
    assert cluster_points(make(rng)).n_clusters_ == 1


def test_each_row_has_under_half_of_the_columns(rng):
    X = rng.choice([1.0, 5.0], (3, 30))[PLANTED] + rng.normal(size=(N, 30))
    X[rng.random(X.shape).argsort(axis=1) < 18] = np.nan
    result, order = cluster_points(X), rng.permutation(N)
    assert ari(PLANTED, result.labels_) > 0.95
    assert np.array_equal(result.predict(X[order]), result.labels_[order])


def test_forms_of_a_survey_are_no_clusters(rng):
    not_asked = np.arange(15) // 5 == rng.integers(3, size=(N, 1))
    assert ari(PLANTED, cluster_points(answers(15).mask(not_asked)).labels_) > 0.95
    apart = pd.DataFrame(unimodal(rng, 4)).mask(np.arange(4) // 2 == rng.integers(2, size=(N, 1)))
    assert said(cluster_points(apart, 2), "no row has two")


def test_new_rows_have_the_same_codes_for_missing(rng):
    table = measured(rng)
    coded = table.assign(x=table.x.mask(np.arange(N) % 10 == 0, -999))
    result = cluster_points(coded, 3)
    assert ari(PLANTED, result.labels_) > 0.97 and coded.x[0] == -999
    assert [result.predict(coded[at : at + 1])[0] for at in (0, 10, 20)] == result.labels_[
        [0, 10, 20]
    ].tolist()


@pytest.mark.parametrize(
    "centres",
    [[[10, 180], [10, 174], [10, -174]], [[90, 0], [80, 90], [80, -90]], [[50, 0], [-50, 180], [0, 90]]],
)
def test_places_across_the_date_line_round_the_pole_and_far_apart(rng, centres):
    latitude, longitude = np.radians(centres)[PLANTED].T
    points = np.c_[
        np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)
    ]
    x, y, z = (points + rng.normal(0, 0.005, (N, 3))).T
    table = pd.DataFrame(
        np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).T, columns=["lat", "lon"]
    )
    assert ari(PLANTED, cluster_points(table).labels_) == 1
    renamed = table.set_axis(["north", "east"], axis=1)
    assert ari(PLANTED, cluster_points(renamed, types=dict.fromkeys(renamed, "coordinate")).labels_) == 1


def test_several_rows_for_each_subject(rng):
    subject = np.arange(45).repeat(16)
    table = measured(rng).iloc[subject].reset_index(drop=True) + rng.normal(0, 0.03, (len(subject), 3))
    assert said(cluster_points(table), "one subject that was measured several times")
    result = cluster_points(table.assign(patient_id=subject))
    assert ari(PLANTED[subject], result.labels_) == 1 and said(result, "names 45 subjects")
    assert np.array_equal(result.predict(table), result.labels_)


def test_groups_of_four_rows(rng):
    groups = np.arange(64) % 16
    result = cluster_points(rng.normal(size=(16, 400))[groups] + 1.5 * rng.normal(size=(64, 400)))
    assert ari(groups, result.labels_) > 0.9


def test_groups_within_two_large_ones_are_warned_of(rng):
    groups = np.arange(400) % 10
    X = 3 * rng.normal(size=(2, 30))[groups % 2] + 0.8 * rng.normal(size=(10, 30))[groups]
    result = cluster_points(X + rng.normal(size=X.shape))
    assert result.n_clusters_ == 2 and said(result, "nearly as well supported")
    assert not cluster_points(measured(rng).assign(w=rng.normal(size=N))).warnings_


def test_dates_and_durations_that_are_asked_for_are_measurements(rng):
    days = pd.to_timedelta(100 * PLANTED + rng.normal(0, 8, N), "D")
    for values in days, pd.Timestamp("2020-01-01") + days:
        table = pd.DataFrame({"when": values})
        result = cluster_points(table, columns=["when"])
        assert ari(PLANTED, result.labels_) == 1 and np.array_equal(result.predict(table), result.labels_)


def test_a_code_in_new_rows_alone_gets_a_warning(rng):
    table = measured(rng)
    with pytest.warns(UserWarning, match="-999"):
        cluster_points(table, 3).predict(table.assign(x=table.x.mask(PLANTED == 0, -999)))
