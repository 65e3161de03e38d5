"""How far to trust the answer, and how it was chosen."""

import numpy as np

from matr._auto.remarks import HELD_OUT
from matr._auto.scores import settings_in_words
from matr._matrices import Array
from matr._text import counted, percent
from matr.cli.report.run import Run

BORDERLINE = 0.5  # an item's links then favour another cluster, or half of the proposals put it elsewhere
STEADY = 0.8  # of the resamples
MANY_CLUSTERS = 15
METHODS = {
    "gaussian": "The paper's method was used: spectral clustering, with the bandwidth that MATR chose.",
    "sdp1": "The paper's SDP-1 was used, with the λ that MATR chose.",
    "sdp2": "The paper's SDP-2 was used.",
    "spacl": "SPACL estimated each node's share in each cluster. The shares are in memberships.csv, and this "
    "page puts each node where its share is largest.",
    "dc-sdp": "The degree-corrected SDP was used, with the λ that MATR chose.",
}


def grounds_for_trust(run: Run) -> list[str]:
    result, portrait = run.result, run.portrait
    grounds = [_about_the_number(run)]
    if result.n_clusters_ > 1:
        grounds.append(_about_the_borderline(result.confidence_[result.labels_ >= 0], portrait.noun))
    if result.n_clusters_ > 1 and portrait.noun == "node":
        volumes = np.array([profile.volume for profile in portrait.profiles])
        volumes /= volumes.sum()
        inside = sum(share * (p.inside or 0) for share, p in zip(volumes, portrait.profiles, strict=True))
        grounds.append(
            f"{percent(inside)} of the links stay inside a cluster{run.by_weight}. Groups drawn at random "
            f"would keep {percent(volumes @ volumes)}."
        )
    if run.accuracy:
        grounds.append(
            f"Against the true labels, the adjusted mutual information is {run.accuracy['ami']:z.2f}, "
            "where 0 is chance and 1 a perfect match."
        )
    return grounds


def _about_the_borderline(confidence: Array, noun: str) -> str:
    count = int((confidence < BORDERLINE).sum())
    meaning = f"a confidence under {BORDERLINE}, on a scale from 0 to 1"
    if not count:
        return f"No {noun} is borderline: none has {meaning}."
    verb = "is" if count == 1 else "are"
    return f"{counted(count, noun)} ({percent(count / len(confidence))}) {verb} borderline, with {meaning}."


def _about_the_number(run: Run) -> str:
    result = run.result
    if run.is_at_level:
        return "This is a level that you asked for. Two runs agree on it, but it is not matr's own answer."
    if not result._is_chosen:
        return "You gave the number of clusters, so nothing here speaks for or against that number."
    if result.agreement_ is None and result.n_clusters_ == 1:
        return "Groups that overlap without a gap between them cannot be told from one."
    if result.agreement_ is None:
        return "The table has only this many distinct rows."
    verdict = "steady" if result.agreement_ >= STEADY else "a close call"
    text = f"The number of clusters is {verdict}: {percent(result.agreement_)} of resamples choose it too"
    has_rival = result.runner_up_ is not None and result.agreement_ < 1
    text += f". The runner-up is {result.runner_up_:,}." if has_rival else "."
    if result.n_clusters_ >= MANY_CLUSTERS and result.agreement_ < STEADY:
        text += " That is usual with so many, where a few more or fewer change little."
    return text


def is_counted_on_held_out(run: Run) -> bool:
    return run.result.best_params_["method"] != "auto" or HELD_OUT in run.result.notes_


def how_chosen(run: Run) -> str:
    result = run.result
    method = result.best_params_["method"]
    if method != "auto":
        sentences = [METHODS[method]]
    elif result.n_clusters_ > 1:
        sentences = [
            f"matr divided the {run.portrait.noun}s in many ways, coarse and fine, and kept the division "
            "that agrees best with all the others."
        ]
    elif result._is_chosen:
        sentences = ["No division of the data did better than it would in data without clusters."]
    else:
        sentences = ["One cluster was asked for."]
    if result._is_chosen and is_counted_on_held_out(run):
        sentences.append("The number is the one that best predicts a part of the network that was held out.")
    if run.is_at_level:
        sentences.append("This page shows another of the divisions, and the charts show that first choice.")
    elif result.n_clusters_ > 1 and (settings := settings_in_words(result.best_params_)):
        sentences.append(f"Its settings: {settings}.")
    return " ".join(sentences)
