"""How far to trust a clustering, in plain words."""

from typing import TYPE_CHECKING

from matr._matrices import Array
from matr._text import counted, percent

if TYPE_CHECKING:
    from matr._auto.result import Clustering

BORDERLINE = 0.5  # an item's links then favour another cluster, or half of the proposals put it elsewhere
STEADY, CLOSE = 0.8, 0.5  # of the resamples
MANY_CLUSTERS = 15
FEW_ITEMS = 20


def grounds_for_trust(result: "Clustering", noun: str) -> list[str]:
    confidence = result.confidence_[result.labels_ >= 0]
    grounds = [_about_the_number(result)]
    if len(confidence) < FEW_ITEMS:
        grounds.append(f"Among so few {noun}s, chance can pass for clusters, and real ones can be missed.")
    if result.n_clusters_ > 1:
        grounds.append(_about_the_borderline(confidence, noun))
    return grounds


def _about_the_number(result: "Clustering") -> str:
    if result._origin == "level":
        return "This is a level that you asked for. Two runs agree on it, but it is not matr's own answer."
    if result._origin == "merged":
        return "Small clusters were merged as you asked, so nothing here speaks for or against their number."
    if result._origin == "given":
        return "You gave the number of clusters, so nothing here speaks for or against that number."
    if result.agreement_ is None and result.n_clusters_ == 1:
        return "matr looks for gaps between groups. Real groups that blend into each other would be missed."
    if result.agreement_ is None:
        return "The table has only this many distinct rows."
    verdict = "steady"
    if result.agreement_ < STEADY:
        verdict = "a close call" if result.agreement_ >= CLOSE else "in doubt"
    text = (
        f"The number of clusters is {verdict}: when the choice is repeated with random variations, "
        f"it comes out the same {percent(result.agreement_)} of the time."
    )
    if result.runner_up_ is not None and result.agreement_ < 1:
        text += f" The commonest other answer is {counted(result.runner_up_, 'cluster')}."
    if result.n_clusters_ >= MANY_CLUSTERS and result.agreement_ < STEADY:
        text += " With so many clusters, the exact number seldom repeats."
    return text


def _about_the_borderline(confidence: Array, noun: str) -> str:
    count = int((confidence < BORDERLINE).sum())
    meaning = f"a confidence under {BORDERLINE}, on a scale from 0 to 1"
    if not count:
        return f"No {noun} is borderline: none has {meaning}."
    verb = "is" if count == 1 else "are"
    return f"{counted(count, noun)} ({percent(count / len(confidence))}) {verb} borderline, with {meaning}."
