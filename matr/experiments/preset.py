"""Planning the work of one preset, which is a config that selects studies and names their output folder.

The studies' runs are divided into *parts*, one for each job of the rule `simulate`, and the parts are grouped
into *batches*, one for each submission to a cluster. The *summaries* are the tables, figures and other files
made from the runs. This module knows nothing of Snakemake; `Pipeline` passes the plan on to the rules.
"""

import os
import sys
from contextlib import chdir
from pathlib import Path
from typing import Any

from matr.experiments.config.load import LoadedConfig
from matr.experiments.jobs.batches import pack
from matr.experiments.jobs.costs import Costs
from matr.experiments.jobs.fingerprint import digest, source_hash
from matr.experiments.jobs.parts import Part, divide
from matr.experiments.jobs.plan import Plan
from matr.experiments.jobs.store import discard_checkpoints, write_checkpoint
from matr.experiments.messages import say
from matr.experiments.options import Options
from matr.experiments.steps import SUMMARY_MODULES, PartSpec, Steps
from matr.experiments.summaries.planning import Summaries


class Preset:
    """A composed preset. `root` is the folder that holds results/ and figures/.

    `parts` maps each part's name to the part, and `batches` maps it to the name of its batch.
    """

    def __init__(self, name: str, options: Options, config_folders: list[Path], root: Path) -> None:
        self.name, self.options, self.root = name, options, root
        self.results = (root / "results" / name).resolve()
        self.costs = Costs([folder / "costs.csv" for folder in config_folders], self.results / "costs.csv")
        folders = [str(folder.resolve()) for folder in options.module_folders]
        sys.path[:0] = folders
        original_path = list(sys.path)
        with chdir(options.home):
            self.plan = Plan(LoadedConfig(config_folders, name, options.overrides, options.experiments))
            config = self.plan.loaded.config
            parts = divide(self.plan.cells, config, self.costs, self.results, options.retry_failed)
            self.parts = {part.name: part for part in parts}
            self.summaries = Summaries(
                self.plan, list(self.parts), [_relative(f, self.results) for f in folders]
            )
        self._added_to_path = [str(entry) for entry in sys.path if entry not in original_path]
        batches = pack(list(self.parts.values()), config.batches, config.batch_runtime)
        self.batches = {part.name: f"{name}_batch{n}" for n, batch in enumerate(batches, 1) for part in batch}
        self._unchecked = {(c.task.experiment, c.task.setting, c.task.name): c for c in self.plan.cells}
        self._warned: set[str] = set()
        self._warn()

    def check(self, part: Part) -> None:
        """Check the data and methods of a part, and raise a `ConfigError` if one is invalid.

        The checks are slow, so they are skipped for what is known to work: a part that is already stored, and
        data and methods that the project's own reference run has used.
        """
        for task in [] if part.is_stored() else part.tasks:
            cell = self._unchecked.pop((task.experiment, task.setting, task.name), None)
            if cell and not self.costs.is_in_reference(task):
                self.plan.check(cell)
        self._warn()

    def discard_finished_checkpoints(self) -> None:
        """Delete the checkpoints of the parts whose output is complete."""
        for part in self.parts.values():
            if part.is_stored():
                discard_checkpoints(self.results, part.tasks)

    def keep_reusable_runs(self, part: Part) -> None:
        """Save the valid runs of an out-of-date part as checkpoints, as Snakemake will remove its output."""
        for stored, run in part.reusable:
            write_checkpoint(self.results, stored.task, run, stored.versions)

    def steps(self, on_cluster: bool) -> Steps:
        """Return the contents of the steps file, from which each job reads what it has to do."""
        parts = {}
        for name, part in self.parts.items():
            tasks = [task.as_json() for task in part.tasks]
            parts[name] = PartSpec(tasks=tasks, resources=part.resources.model_dump())
        specs = self.summaries.by_rule()
        return Steps(
            results=str(self.root / "results" / self.name),
            figures=str(self.root / "figures" / self.name),
            home=str(self.options.home),
            module_folders=list(map(str, self.options.module_folders)),
            added_to_path=self._added_to_path,
            on_cluster=on_cluster,
            specs={"simulate": parts, **specs},
            stamps=_stamps(specs),
        )

    def _warn(self) -> None:
        """Print the warnings that have not been printed yet."""
        for warning in self.plan.loaded.warnings + self.plan.skipped:
            if warning not in self._warned:
                self._warned.add(warning)
                say(warning, "warning")


def _stamps(specs: dict[str, dict[str, Any]]) -> dict[str, dict[str, str]]:
    """Return a hash for each summary: of its spec, its code, and the studies that it is made from."""
    stamps: dict[str, dict[str, str]] = {"study": {}}
    for rule, by_name in specs.items():
        code, stamps[rule] = source_hash([f"matr.experiments.summaries.{SUMMARY_MODULES[rule]}"]), {}
        for name, spec in by_name.items():
            shown = [selection["experiment"] for selection in spec.get("sections") or spec.get("panels", [])]
            studies = [] if rule == "study" else shown or list(stamps["study"])
            stamps[rule][name] = digest([spec, code, [stamps["study"][study] for study in studies]])
    return stamps


def _relative(folder: str, start: Path) -> str:
    """A relative path survives a move of the whole project. There is none between two drives."""
    return os.path.relpath(folder, start) if Path(folder).drive == start.drive else folder
