"""From a checked config to the jobs, tables and figures that Snakemake is asked for.

Each spec holds only what its step depends on, with a hash of the step's source. Snakemake reruns a
step when its spec changes.
"""

import hashlib
import json
import os
import re
import sys
from pathlib import Path
from typing import Any

from matr.experiments.checks import missing_packages, targets
from matr.experiments.config import ConfigFolder
from matr.experiments.errors import ConfigError, suggest
from matr.experiments.fingerprint import digest, source_hash
from matr.experiments.published import load_published
from matr.experiments.schema import Experiment, Method, Panel, Resources, Table
from matr.experiments.seeds import run_seed

OPTIONS = ("preset", "experiments", "overrides")


class Plan:
    def __init__(self, folder: ConfigFolder, experiments: list[str] | None = None) -> None:
        self.preset = folder.preset
        self.config = folder.load(experiments)
        self.published = load_published(folder.root / "published.yaml")
        self.jobs: dict[str, dict[str, Any]] = {}
        self.resources: dict[str, Resources] = {}
        self.tables: dict[str, list[dict[str, Any]]] = {}
        self.figures: dict[str, list[dict[str, Any]]] = {}
        self.skipped = folder.skipped
        self._labels: dict[str, str] = {}
        for name, experiment in self.config.experiments.items():
            self._add_views(name, experiment)
            for method_name, method in experiment.active_methods().items():
                if missing := missing_packages(method):
                    self.skipped.append(f"{name}: {method.label} is skipped: {missing[0]} is not installed")
                else:
                    self._add_jobs(name, experiment, method_name, method)

    def _add_jobs(self, name: str, experiment: Experiment, method_name: str, method: Method) -> None:
        runs, size = experiment.runs or self.config.runs, method.block_size or experiment.block_size
        for setting, data in experiment.settings().items():
            modules = [target.__module__ for target in targets([data, method.call])]
            shared = {
                "experiment": name,
                "setting": setting,
                "name": method_name,
                "master_seed": self.config.seed,
                "data": data,
                "method": method.call,
                "n_clusters_known": experiment.n_clusters_known,
                "keep_labels": any(panel.kind == "tsne" for panel in (experiment.figures or {}).values()),
                "source": source_hash(["matr.experiments.run", "matr.experiments.seeds", *modules]),
                "files": _file_hashes(data),
            }
            for first in range(0, runs, size):
                job: dict[str, Any] = shared | {"runs": list(range(first, min(first + size, runs)))}
                # The hash in the name keeps a stale result unused even when .snakemake/ is lost.
                folder = re.sub(r"[^\w.=-]+", "_", setting, flags=re.ASCII)[-60:]
                key = f"{name}/{folder}/{method_name}.{first}-{job['runs'][-1]}.{digest(job)}"
                self.jobs[key], self.resources[key], self._labels[key] = (
                    job,
                    experiment.resources,
                    method.label,
                )

    def _add_views(self, name: str, experiment: Experiment) -> None:
        measure: Any = "nmi" if experiment.n_clusters_known else "r"
        tables = {name: Table(measure=measure)} if experiment.tables is None else experiment.tables
        figures = {name: Panel(y=measure)} if experiment.figures is None else experiment.figures
        about = {"experiment": name, "title": experiment.title or name, "sweep": list(experiment.sweep)}
        if all(map(missing_packages, experiment.active_methods().values())):
            return
        for table_name, table in tables.items():
            self.tables.setdefault(table_name, []).append(table.model_dump() | about)
        for figure_name, panel in figures.items():
            part = panel.model_dump() | about
            settings = experiment.settings()
            if panel.kind in ("data", "tsne"):
                part["setting"] = setting = panel.setting or list(settings)[-1]
                part["data"], part["seed"] = (
                    settings[setting],
                    run_seed(self.config.seed, settings[setting], 0),
                )
            part["points"] = {s: {key: data[key] for key in experiment.sweep} for s, data in settings.items()}
            self.figures.setdefault(figure_name, []).append(part)
            self.figures[figure_name].sort(key=lambda part: part["panel"])

    def job_spec(self, job: str) -> str:
        return json.dumps(self.jobs[job])

    def collect_spec(self) -> str:
        config = self.config.model_dump(by_alias=True, exclude={"styles"})
        return self._spec("collect", labels=self._labels, config=config, skipped=self.skipped)

    def table_spec(self, name: str) -> str:
        return self._spec("tables", name=name, parts=self.tables[name])

    def figure_spec(self, name: str) -> str:
        styles = {label: style.model_dump() for label, style in self.config.styles.items()}
        return self._spec("figures", parts=self.figures[name], styles=styles)

    def comparison_spec(self) -> str:
        reduced = [name for name, experiment in self.config.experiments.items() if experiment.reduced]
        return self._spec("comparison", published=self.published, reduced=reduced)

    def caption(self, parts: list[dict[str, Any]]) -> str:
        captions = dict.fromkeys(part["caption"] for part in parts if part["caption"]) or [parts[0]["title"]]
        return " ".join([*captions, self.config.notice]).strip()

    def _spec(self, step: str, **spec: Any) -> str:
        common = {"preset": self.preset, "notice": self.config.notice}
        if "parts" in spec:
            common["caption"] = self.caption(spec["parts"])
        return json.dumps(spec | common | {"source": source_hash([f"matr.experiments.{step}"])})


def _file_hashes(data: dict[str, Any]) -> dict[str, str]:
    """The contents of the user's files that the data's config names."""
    hashes = {}
    for key, value in data.items():
        if isinstance(value, str) and key in ("path", "labels"):
            place = Path(value)
            paths = sorted(place.glob(f"{data.get('name', '.')}/*")) if place.is_dir() else [place]
            hashes[key] = digest([hashlib.sha256(p.read_bytes()).hexdigest() for p in paths if p.is_file()])
    return hashes


def plan_from_snakemake(configs: Path, options: dict[str, Any]) -> Plan:
    """The plan for Snakemake's ``--config`` options. A bad config ends the run with one line."""
    sys.path.insert(0, str(Path.cwd()))  # as for the jobs, so that a method's module can lie here
    os.environ["MATR_PYTHON"] = sys.executable  # in a rule's params, a moved .venv would rerun everything
    try:
        for option in set(options) - set(OPTIONS):
            raise ConfigError(f"--config {option}: unknown option; {suggest(option, OPTIONS)}")
        names = options.get("experiments") or []
        names = names if isinstance(names, list) else str(names).replace(",", " ").split()
        folder = ConfigFolder(
            configs, str(options.get("preset", "paper")), str(options.get("overrides") or "")
        )
        plan = Plan(folder, names)
    except ConfigError as error:
        print(f"error: {error}", file=sys.stderr, flush=True)
        os._exit(2)  # Snakemake would dress SystemExit up with a traceback
    for reason in plan.skipped:
        print(reason, file=sys.stderr)
    return plan
