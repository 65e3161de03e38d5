"""How far to trust a clustering, in plain words."""

from matr._auto.describe.summary import Summary
from matr._utils.matrices import Array
from matr._utils.text import counted, percent

BORDERLINE = 0.5  # below this confidence, an item's edges or half of the ensemble favour another cluster
STEADY, CLOSE = 0.8, 0.5  # shares of the resamples that choose the same number of clusters
MANY_CLUSTERS = 15
FEW_ITEMS = 20


def grounds_for_trust(summary: Summary, agreement: float | None, runner_up: int | None) -> list[str]:
    """Return sentences on how certain the number of clusters is, and how many items are borderline."""
    confidence, noun = summary.confidence[summary.labels >= 0], summary.noun
    grounds = [_about_the_number(summary, agreement, runner_up)]
    if len(confidence) < FEW_ITEMS:
        grounds.append(f"Among so few {noun}s, chance can pass for clusters, and real ones can be missed.")
    if summary.n_clusters > 1:
        grounds.append(_about_the_borderline(confidence, noun))
    return grounds


def _about_the_number(summary: Summary, agreement: float | None, runner_up: int | None) -> str:
    if summary.origin == "level":  # a coarser or finer partition, which the user chose with --level
        return "This is a level that you asked for. Two runs agree on it, but it is not matr's own answer."
    if summary.origin == "merged":
        return "Small clusters were merged as you asked, so nothing here speaks for or against their number."
    if summary.origin == "given":
        return "You gave the number of clusters, so nothing here speaks for or against that number."
    if agreement is None and summary.n_clusters == 1:
        return "matr looks for separated groups. Real groups that blend into each other would be missed."
    if agreement is None:
        return "The table has only this many distinct rows."
    verdict = "steady"
    if agreement < STEADY:
        verdict = "a close call" if agreement >= CLOSE else "in doubt"
    text = (
        f"The number of clusters is {verdict}: when the choice is repeated with random variations, "
        f"it comes out the same {percent(agreement)} of the time."
    )
    if runner_up is not None and agreement < 1:
        text += f" The commonest other answer is {counted(runner_up, 'cluster')}."
    if summary.n_clusters >= MANY_CLUSTERS and agreement < STEADY:
        text += " With so many clusters, the exact number seldom repeats."
    return text


def _about_the_borderline(confidence: Array, noun: str) -> str:
    count = int((confidence < BORDERLINE).sum())
    meaning = f"a confidence under {BORDERLINE}, on a scale from 0 to 1"
    if not count:
        return f"No {noun} is borderline: none has {meaning}."
    verb = "is" if count == 1 else "are"
    return f"{counted(count, noun)} ({percent(count / len(confidence))}) {verb} borderline, with {meaning}."
