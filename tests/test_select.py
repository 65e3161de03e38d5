import warnings

import numpy as np
import pytest
from sklearn.cluster import KMeans, SpectralClustering
from sklearn.exceptions import FitFailedWarning
from sklearn.metrics import adjusted_rand_score

from matr import MATR, MATRCV
from matr._utils.warnings import LargestCandidateWarning, OneClusterWarning
from matr.clusterers import SDP1, SDP2, SPACL, RegularizedSpectral, SDP2Penalized, penalty_grid
from matr.datasets import make_mmsb, make_sbm
from matr.experiments.recipes.families import planted_graph

GRAPH = make_sbm([30, 30, 30], 0.03 + 0.8 * np.eye(3), random_state=0)


@pytest.mark.parametrize("split", ["nodes", "edges"])
@pytest.mark.parametrize("blocks", [1, 3])
def test_the_noise_gap_with_hard_labels(split, blocks):
    data = planted_graph(600, blocks, 30, mixing=0.3, tail=3, random_state=0)
    selector = MATRCV(
        RegularizedSpectral(), range(1, 7), similarity="modularity", split=split, gap="noise", random_state=0
    )
    assert selector.fit(data.X).n_clusters_ == blocks


@pytest.mark.filterwarnings("ignore:no candidate split", "ignore:Graph is not fully connected")
@pytest.mark.parametrize(
    "selector",
    [
        MATRCV(SDP2(), range(1, 6)),
        MATRCV(SDP2(), range(1, 6), similarity=GRAPH.X),
        MATRCV(SpectralClustering(affinity="precomputed"), range(1, 6)),
        MATRCV(MATR(SDP1(), {"lam": [0.01, 0.4]}), range(1, 5), n_splits=3),
        MATRCV(SDP2Penalized(), param_grid={"lam": penalty_grid(GRAPH.X, 8)}, n_splits=3),
    ],
    ids=["sdp2", "own similarity", "scikit-learn", "nested", "penalized"],
)
def test_finds_three_blocks(selector):
    selector.set_params(random_state=0).fit(GRAPH.X)
    assert selector.n_clusters_ == 3
    assert adjusted_rand_score(GRAPH.labels, selector.labels_) == 1


def test_finds_mixed_memberships():
    graph = make_mmsb(600, 4, 1, 0.1, 0.4, random_state=0).X
    selector = MATRCV(SPACL(), range(1, 9), random_state=0).fit(graph)
    assert selector.best_estimator_.memberships_.shape == (600, 4)


@pytest.mark.parametrize(
    ("estimator", "options"),
    [
        (RegularizedSpectral(refine=True), {}),
        (RegularizedSpectral(), {"split": "edges"}),
        (RegularizedSpectral(), {"similarity": "modularity"}),
        (RegularizedSpectral(), {"similarity": "modularity", "gap": "sbm"}),
        (SPACL(), {}),
        (SPACL(), {"similarity": "modularity"}),
        (SPACL(), {"split": "edges"}),
    ],
)
def test_the_unit_of_the_weights_does_not_matter(estimator, options):
    weights = np.triu(np.random.default_rng(0).uniform(0.5, 2, GRAPH.X.shape))
    A = GRAPH.X.toarray() * (weights + weights.T)
    fits = [MATRCV(estimator, range(1, 6), random_state=0, **options).fit(A * c) for c in (1, 1e3, 1e-6)]
    assert fits[0].n_clusters_ >= 3
    assert [adjusted_rand_score(fits[0].labels_, fit.labels_) for fit in fits[1:]] == [1, 1]
    assert len({tuple(fit.split_choices_) for fit in fits}) == 1


def test_modularity_counts_blocks_with_its_default_gap():
    selector = MATRCV(RegularizedSpectral(), range(1, 6), similarity="modularity", random_state=0)
    assert selector.fit(GRAPH.X).n_clusters_ == 3


def test_the_ends_of_the_range_give_warnings():
    with pytest.warns(LargestCandidateWarning):
        MATRCV(RegularizedSpectral(), range(1, 3), random_state=0).fit(GRAPH.X)
    with pytest.warns(OneClusterWarning, match="also misses clusters that are sparse"):
        MATRCV(RegularizedSpectral(), range(1, 5), gap_scale=50, random_state=0).fit(GRAPH.X)


def test_a_search_inside_does_not_repeat_its_warnings():
    inner = MATR(RegularizedSpectral(), {"embedding": ["normalized", "adjacency", "unknown"]})
    with warnings.catch_warnings(record=True, action="always") as caught:
        MATRCV(inner, range(1, 8), refit=False, random_state=0).fit(GRAPH.X)
    assert [warning.category for warning in caught] == [FitFailedWarning]


@pytest.mark.xdist_group("joblib")  # its worker processes then start only once
def test_n_jobs_changes_nothing():
    one, two = (MATRCV(SDP2(), range(1, 4), n_jobs=n, random_state=0).fit(GRAPH.X) for n in (1, 2))
    assert one.results_.equals(two.results_)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"train_size": 1}, "train_size"), ({"gap": "wide"}, "gap must"), ({"n_clusters": []}, "no candidate")],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        MATRCV(SDP2(), **options).fit(GRAPH.X)


def test_unequal_blocks_are_counted_under_modularity():
    A = make_sbm([600, 150, 40], np.diag([0.03, 0.12, 0.4]) + 0.002, random_state=1).X
    selector = MATRCV(RegularizedSpectral(), range(1, 9), similarity="modularity", random_state=0)
    assert selector.fit(A).n_clusters_ == 3


def test_one_number_and_no_refit_are_explained():
    with pytest.warns(UserWarning, match=r"the only candidate.*range\(1, 6\)"):
        MATRCV(RegularizedSpectral(), 5, random_state=0).fit(GRAPH.X)
    with pytest.raises(ValueError, match="needs refit=True"):
        MATRCV(RegularizedSpectral(), refit=False).fit_predict(GRAPH.X)


def test_another_gap_scale_chooses_as_a_new_fit_with_it_does():
    def fitted(gap_scale):
        selector = MATRCV(
            RegularizedSpectral(), range(1, 7), gap_scale=gap_scale, refit=False, random_state=0
        )
        return selector.fit(GRAPH.X)

    selector, scales = fitted(1), (0, 1, 100)
    choices = [selector.n_clusters_at(scale) for scale in scales]
    assert choices == [fitted(scale).n_clusters_ for scale in scales] and choices[0] > choices[-1] == 1
    with pytest.raises(ValueError, match="gap_scale must be finite"):
        selector.n_clusters_at(-1)
    with pytest.raises(ValueError, match="fitted on a network"):
        MATRCV(KMeans(), range(1, 3), random_state=0).fit(np.arange(60.0).reshape(30, 2)).n_clusters_at(2)
