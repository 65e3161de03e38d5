"""Opening one stored run."""

import sys
import warnings
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

from matr._utils.text import listed
from matr.datasets._dataset import Dataset
from matr.experiments.calls import from_json
from matr.experiments.config.errors import suggest
from matr.experiments.config.schema import belongs_to
from matr.experiments.config.targets import make_data
from matr.experiments.jobs.fingerprint import forget_code, import_targets, run_source_hash
from matr.experiments.jobs.inputs import changed_files
from matr.experiments.jobs.packing import stored_outcome
from matr.experiments.jobs.records import RunRecord, TaskRecord
from matr.experiments.jobs.store import read_part
from matr.experiments.jobs.task import Task
from matr.experiments.outcome import Outcome
from matr.experiments.summaries.studies import read_cells

Records = dict[tuple[str, str], list[TaskRecord]]  # by the method's label and the setting


@dataclass(frozen=True)
class Run:
    dataset: Dataset
    outcome: Outcome


def load_run(folder: str | Path, study: str, label: str, run: int = 0, setting: str | None = None) -> Run:
    """Open a run that the workflow has stored, without running its method again.

    The data is generated again from the run's seed, by the code that the study names. So open only results
    that you trust.

    Parameters
    ----------
    folder : str or path
        The results of a preset, such as ``results/paper``.
    study : str
        The study's name.
    label : str
        The method, as in the column ``method`` of the study's CSV file.
    run : int, default=0
        The run's number.
    setting : str, optional
        The setting, as in the column ``setting``. It is needed if the study has several.

    Returns
    -------
    object
        Its ``dataset`` is a :class:`matr.datasets.Dataset`, and its ``outcome`` is a
        :class:`matr.experiments.outcome.Outcome`.

    Raises
    ------
    ValueError
        If there is no such run, or if it failed.

    Warns
    -----
    UserWarning
        If the code or a file behind the run has changed since.

    Examples
    --------
    >>> from matr.experiments import load_run
    >>> stored = load_run("results/paper", "digits", "MATR")  # doctest: +SKIP
    >>> stored.dataset.X.shape, stored.outcome.labels.shape  # doctest: +SKIP
    ((1797, 64), (1797,))
    """
    results = Path(folder).resolve()
    records, folders = _read_study(results, study)
    task, found = _find(records, label, run, setting)
    if "status" in found:
        raise ValueError(f"run {run} of {label} has no result: it {found['status']}")
    outcomes = {row["variant"]: stored_outcome(row) for row in found["rows"]}
    own_label = max((known for known, _ in records if belongs_to(label, known)), key=len)
    if (variant := label.removeprefix(own_label).removeprefix(", ")) not in outcomes:
        labels = [f"{own_label}, {name}".removesuffix(", ") for name in outcomes]
        raise ValueError(f"no outcome is labelled {label!r}; this run has {listed(labels)}")

    original_path = list(sys.path)
    sys.path[:0] = map(str, folders)
    try:
        with chdir(folders[0]):
            forget_code()
            import_targets([task.data, task.method], user_modules_only=True)
            is_same_code = run_source_hash(task.data, task.method) == task.source
            if changed := changed_files(task.files) + ["the code"] * (not is_same_code):
                warnings.warn(f"{changed[0]} has changed since this run was computed", stacklevel=2)
            return Run(make_data(task.data, found["seed"]), outcomes[variant])
    finally:
        sys.path[:] = original_path


def _read_study(results: Path, study: str) -> tuple[Records, list[Path]]:
    """Return the study's records, and the folders of the user's files and modules."""
    if not (path := results / "studies" / f"{study}.csv").exists():
        hint = suggest(study, [other.stem for other in results.glob("studies/*.csv")], "run the workflow")
        raise ValueError(f"{results} has no study {study!r}; {hint}")
    if path.with_suffix(".json").exists():
        spec = from_json(path.with_suffix(".json").read_text(encoding="utf-8"))
        folders = [(results / name).resolve() for name in spec["folders"]]
        cells = {(cell["label"], cell["setting"]): found for cell, found in read_cells(spec, results)}
        return cells, [name for name in folders if name.is_dir()] or [Path.cwd()]

    # Version 0.2 wrote no such file, so the labels come from the config that it recorded.
    provenance = from_json((results / "provenance.json").read_text(encoding="utf-8"))
    if study not in provenance["data"]:
        raise ValueError(f"provenance.json does not describe {study}; run the workflow on it")
    methods, records = provenance["config"]["experiments"][study]["methods"], Records()
    for part in sorted(results.glob(f"jobs/{study}/*/*.jsonl")):
        for record in read_part(part):
            job = record["job"]
            if methods.get(job["name"]) and job["data"] == provenance["data"][study].get(job["setting"]):
                records.setdefault((methods[job["name"]]["label"], job["setting"]), []).append(record)
    return records, [Path.cwd()]


def _find(records: Records, label: str, run: int, setting: str | None) -> tuple[Task, RunRecord]:
    labels = {known for known, _ in records}
    if not (owners := [known for known in labels if belongs_to(label, known)]):
        raise ValueError(f"no method is labelled {label!r}; {suggest(label, labels)}")
    by_setting = {name: found for (known, name), found in records.items() if known == max(owners, key=len)}
    if setting is None and len(by_setting) == 1:
        (setting,) = by_setting
    if not isinstance(setting, str) or setting not in by_setting:
        raise ValueError(f"setting must be one of {listed(list(by_setting))}, not {setting!r}")
    for record in by_setting[setting]:
        for found in record["runs"]:
            if found["run"] == run:
                return Task(**record["job"]), found
    raise ValueError(f"{label} has no run {run!r}; runs are numbered from 0")
