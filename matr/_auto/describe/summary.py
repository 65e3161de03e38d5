"""The description of a whole clustering, from which `describe`, the report and the plots are made."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from matr._auto.describe.layouts import Layout, Picture
from matr._auto.describe.profile import Describer, Profile
from matr._auto.describe.single_column import ExplainingColumn
from matr._auto.describe.traits import Groups
from matr._auto.solution import Origin
from matr._utils.matrices import Array
from matr._utils.text import percent


@dataclass(eq=False, repr=False)
class Summary:
    """Each part is computed when it is first needed. The arrays cover every item, those of cluster -1 too."""

    describer: Describer
    labels: Array
    confidence: Array
    names: Array
    origin: Origin

    @property
    def n_clusters(self) -> int:
        return int(self.labels.max()) + 1

    @cached_property
    def noun(self) -> str:
        return self.describer.noun

    @cached_property
    def profiles(self) -> list[Profile]:
        return self.describer.profiles(self._groups, self.confidence[self.labels >= 0])

    @cached_property
    def explaining_columns(self) -> list[ExplainingColumn]:
        return self.describer.explaining_columns(self._groups, self.profiles)

    @cached_property
    def picture(self) -> Picture:
        return self._layout.picture()

    @cached_property
    def examples(self) -> list[Array]:
        """The indices of each cluster's typical rows or central nodes, among all the items."""
        clustered = np.flatnonzero(self.labels >= 0)
        return [clustered[profile.examples] for profile in self.profiles]

    def as_frame(self) -> pd.DataFrame:
        labels = self.labels[self.labels >= 0]
        sizes = np.bincount(labels)
        basics = {
            "size": sizes,
            "share": sizes / len(self.labels),
            "confidence": np.bincount(labels, self.confidence[self.labels >= 0]) / sizes,
        }
        details = [self._details(*cluster) for cluster in zip(self.profiles, self.examples, strict=True)]
        return pd.DataFrame(basics).join(pd.DataFrame(details)).rename_axis("cluster")

    def __getstate__(self) -> dict[str, object]:
        """Compute the descriptions, so that a pickle holds them and not the data."""
        computed = {
            name: getattr(self, name) for name in ("noun", "profiles", "explaining_columns", "_layout")
        }
        return {name: getattr(self, name) for name in ("labels", "confidence", "names", "origin")} | computed

    def _details(self, profile: Profile, examples: Array) -> dict[str, float | str]:
        traits, names = "; ".join(map(str, profile.traits)), "; ".join(map(str, self.names[examples]))
        if profile.inside is None:
            return {"traits": traits, "typical": names, **profile.columns}
        details: dict[str, float | str] = {"traits": traits, "central": names, "inside": profile.inside}
        details["nearest"] = _in_words(profile.nearest)
        if profile.negative_inside is not None:
            details |= {
                "negative_inside": profile.negative_inside,
                "opposed": _in_words(profile.opposed or {}),
            }
        return details

    @cached_property
    def _groups(self) -> Groups:
        return Groups(self.labels[self.labels >= 0])

    @cached_property
    def _layout(self) -> Layout:
        return self.describer.layout(self._groups)


def _in_words(shares: dict[int, float]) -> str:
    return "; ".join(f"{cluster} ({percent(share)})" for cluster, share in shares.items())
