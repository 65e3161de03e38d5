"""Warnings about files and overrides that a run does not use."""

from collections.abc import Iterator
from difflib import get_close_matches

from matr.experiments.config.compose import OVERRIDES, Composition
from matr.experiments.config.errors import BadKey
from matr.experiments.config.schema import Experiment
from matr.experiments.config.study import Study
from matr.experiments.config.validation import check_unresolved

GROUPS = ("experiment", "method", "data", "preset")


def faulty_files(composition: Composition, chosen: list[str]) -> list[str]:
    problems = [
        *_unreadable_or_misplaced(composition),
        *map(str, composition.broken.values()),
        *_invalid_studies(composition, chosen),
    ]
    return [f"{problem} (not used in this run)" for problem in dict.fromkeys(problems)]


def idle_values(composition: Composition, studies: list[Study], runs: int) -> Iterator[str]:
    """Values in the overrides or in config.yaml that do not reach the studies that they seem to."""
    names = [study.name for study in studies]
    running = repr([composition.root["experiments"][name] for name in names])
    own_runs = [study.name for study in studies if study.experiment.runs not in (None, runs)]
    for layer in composition.layers:
        if layer.name == "config" and "experiments" in layer.content:
            yield f"{layer.shown}: experiments: a study's own values win over these; use a preset"
        if layer.name != OVERRIDES:
            continue
        for name in layer.content.get("experiments", {}):
            if name not in names and f"experiments.{name}." not in running:
                yield f"{OVERRIDES}: experiments.{name}: that study is not in this run"
        if "runs" in layer.content and own_runs:
            yield (
                f"{OVERRIDES}: runs: a study's own `runs` wins, as in {', '.join(own_runs)}; "
                f"to change that, set experiments.{own_runs[0]}.runs"
            )


def _unreadable_or_misplaced(composition: Composition) -> Iterator[str]:
    used = {layer.name for layer in composition.layers} | {"published"}
    for name, file in composition.files.by_name.items():
        folder = name.rpartition("/")[0]
        if file.problem:
            yield f"{file.shown}: {file.problem}"
        elif name in used or folder in GROUPS:
            continue
        elif not folder:
            yield f"{file.shown}: a study belongs in experiment/, a method in method/"
        elif near := get_close_matches(folder, GROUPS, n=1, cutoff=0.8):
            yield f"{file.shown}: should the folder be named {near[0]}?"


def _invalid_studies(composition: Composition, chosen: list[str]) -> Iterator[str]:
    for name, content in composition.root["experiments"].items():
        is_checked = name in chosen or name in composition.broken
        if is_checked or content is None or composition.is_only_a_part(name):
            continue
        try:
            check_unresolved(Experiment, content, ("experiments", name))
        except BadKey as error:
            yield composition.explain(error)
