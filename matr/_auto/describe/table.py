"""A table's clusters, in the user's own columns and units."""

import numpy as np
import pandas as pd
from scipy import sparse

from matr._auto.describe.alone import LoneColumn, best_alone
from matr._auto.describe.pictures import MAX_DRAWN, Cloud, Picture, Sketch
from matr._auto.describe.profile import N_EXAMPLES, Profile, few_valued
from matr._auto.describe.table_traits import table_traits
from matr._auto.describe.traits import MISSING, Groups
from matr._auto.prepare import Preparation
from matr._matrices import Array, Matrix, dense
from matr.io._columns import WIDE
from matr.io._points import Points

CANDIDATE_ROWS = 2_000  # of a cluster, among which its typical rows are sought
TRIED_ALONE = 20  # numeric columns
LEAST_DRAWN = 10  # rows of each cluster in a sample, so that a small one shows


class TableSubject:
    """Holds a copy of the columns, so that the caller may go on to change the table."""

    noun = "row"

    def __init__(
        self, points: Points, preparation: Preparation, used: Array, prepared: Array, seed: int
    ) -> None:
        self.preparation, self.prepared, self.seed = preparation, prepared, seed
        places = np.empty(0, int) if preparation.metric == "precomputed" else preparation.places
        self.names = [points.columns[at] for at in places]
        self.X: Matrix = points.X[:, places] if used.all() else points.X[used][:, places]
        self.categories = {
            name: pd.Categorical(points.categories[name][used]) for name in preparation.categories
        }
        self.unused = few_valued(_unused_columns(points, preparation), used)

    def profiles(self, groups: Groups, confidence: Array) -> list[Profile]:
        traits = table_traits(groups, self.X, self.names, self.categories, self.unused)
        return [
            Profile(own, self._typical(members, confidence), self._middles(members))
            for members, own in zip(groups.members, traits, strict=True)
        ]

    def lone_columns(self, groups: Groups, profiles: list[Profile]) -> list[LoneColumn]:
        unused = best_alone(groups, {}, self.unused, is_used=False)
        if len(self.names) + len(self.categories) == 1:  # then it goes without saying
            return unused
        place = {name: at for at, name in enumerate(self.names)}
        found = sorted((trait for profile in profiles for trait in profile.traits), key=lambda t: -t.gap)
        likeliest = list(dict.fromkeys(trait.column for trait in found if trait.column in place))
        numbers = {name: dense(self.X[:, [place[name]]])[:, 0] for name in likeliest[:TRIED_ALONE]}
        return best_alone(groups, numbers, self.categories, is_used=True) + unused

    def sketch(self, groups: Groups) -> Sketch:
        rng, n = np.random.default_rng(self.seed), len(groups.labels)
        shown = np.sort(rng.permutation(n)[:MAX_DRAWN])
        drawn = np.bincount(groups.labels[shown], minlength=len(groups.sizes))
        if n > MAX_DRAWN:
            scarce = np.flatnonzero(drawn < LEAST_DRAWN)[: MAX_DRAWN // (4 * LEAST_DRAWN)]
            added = [rng.permutation(groups.members[cluster])[:LEAST_DRAWN] for cluster in scarce]
            shown = np.unique(np.concatenate([shown, *added]))
        what = f"a sample of {len(shown):,} of the {n:,} rows" if len(shown) < n else f"all {n:,} rows"
        is_plane = (
            len(self.names) in (1, 2) and not self.categories and self.preparation.metric == "euclidean"
        )
        if is_plane and not np.isnan(dense(self.X[shown])).any():
            return self._in_own_units(shown, groups.labels[shown], what)
        rows = self.preparation.coordinates(self.prepared[shown])
        return Cloud(rows, groups.labels[shown], what, self.seed)

    def _typical(self, members: Array, confidence: Array) -> list[int]:
        """The distinct rows nearest to the cluster's middle, among its firmer half."""
        members = members[:: -(-len(members) // CANDIDATE_ROWS)]
        rows = self.preparation.coordinates(self.prepared[members])
        distances = np.linalg.norm(rows - rows.mean(axis=0), axis=1)
        is_doubtful = confidence[members] < np.median(confidence[members])
        has_gaps = np.zeros(len(members), bool)
        if not sparse.issparse(self.X):  # a filled gap makes a row look more typical than it is
            has_gaps = np.isnan(self.X[members]).any(axis=1)
        typical: dict[bytes, int] = {}
        for at in np.lexsort((distances, is_doubtful, has_gaps)):
            typical.setdefault(rows[at].tobytes(), int(members[at]))
            if len(typical) == N_EXAMPLES:
                break
        return list(typical.values())

    def _middles(self, members: Array) -> dict[str, float | str]:
        middles: dict[str, float | str] = {}
        if len(self.names) <= WIDE:
            medians = pd.DataFrame(dense(self.X[members])).median()
            middles |= {f"median {name}": value for name, value in zip(self.names, medians, strict=True)}
        if len(self.categories) <= WIDE:
            for name, values in self.categories.items():
                commonest = values.categories[np.bincount(values.codes[members]).argmax()]
                middles[f"commonest {name}"] = commonest or MISSING
        return middles

    def _in_own_units(self, shown: Array, labels: Array, what: str) -> Picture:
        X, names = dense(self.X[shown]), list(self.names)
        is_logged = self.preparation.is_logged
        scales = [
            _scale(column) if logged else "linear" for column, logged in zip(X.T, is_logged, strict=True)
        ]
        if len(names) == 1:
            X, names, scales = np.c_[X, shown], [*names, "place in the table"], [*scales, "linear"]
        caption = f"Each mark is a row, at its own values. It shows {what}."
        return Picture(X, labels, what, caption, list(zip(names, scales, strict=True)))


def _unused_columns(points: Points, preparation: Preparation) -> dict[str, Array]:
    taken = {*points.columns, *points.categories}
    unused = {name: values for name, values in points.attributes.items() if name and name not in taken}
    unused |= {
        name: values for name, values in points.categories.items() if name not in preparation.categories
    }
    if len(points.columns) <= WIDE:
        left_out = np.setdiff1d(np.arange(len(points.columns)), preparation.places)
        unused |= {points.columns[at]: dense(points.X[:, [at]])[:, 0] for at in left_out}
    return unused


def _scale(amounts: Array) -> str:
    return "symlog" if (amounts <= 0).any() else "log"
