"""The summaries that a plan's studies ask for."""

from collections import defaultdict
from collections.abc import Sequence

from matr.experiments.config.schema import Panel, Table, View
from matr.experiments.config.study import Study
from matr.experiments.jobs.plan import Plan
from matr.experiments.summaries.figure_layout import lay_out_panels
from matr.experiments.summaries.published import load_published
from matr.experiments.summaries.specs import CellSpec, CollectSpec, ComparisonSpec, FigureSpec
from matr.experiments.summaries.table_layout import lay_out_table


class Summaries:
    def __init__(self, plan: Plan) -> None:
        loaded, config = plan.loaded, plan.loaded.config
        tables: dict[str, list[tuple[Study, Table]]] = defaultdict(list)
        figures: dict[str, list[tuple[Study, Panel]]] = defaultdict(list)
        running = {cell.study.name for cell in plan.cells}
        for study in _parents_first([study for study in loaded.studies if study.name in running]):
            for name, table in study.experiment.active_tables(study.name).items():
                tables[name].append((study, table))
            for name, panel in study.experiment.active_figures(study.name).items():
                figures[name].append((study, panel))

        with loaded.locating():
            self.tables = {
                name: lay_out_table(name, parts, _caption(parts, config.notice), loaded.preset)
                for name, parts in tables.items()
            }
        self.figures: dict[str, FigureSpec] = {}
        for name, panels in figures.items():
            panels.sort(key=lambda part: part[1].panel)
            with loaded.locating():
                laid_out = lay_out_panels(panels, config.seed)
            self.figures[name] = FigureSpec(
                name=name,
                caption=_caption(panels, config.notice),
                notice=config.notice,
                styles={label: style.model_dump() for label, style in config.styles.items()},
                panels=laid_out,
            )
        self.collect = _collect_spec(plan)
        self.comparison = ComparisonSpec(
            preset=loaded.preset,
            notice=config.notice,
            published=load_published(loaded.files.by_name["published"]),
            reduced=[study.name for study in loaded.studies if study.experiment.reduced],
        )


def _parents_first(studies: list[Study]) -> list[Study]:
    """By name, except that a study follows those that it inherits from."""
    by_name = {study.name: study for study in studies}
    names = (name for study in studies for name in [*study.ancestors, study.name])
    return [by_name[name] for name in dict.fromkeys(names) if name in by_name]


def _caption(parts: Sequence[tuple[Study, View]], notice: str) -> str:
    captions = dict.fromkeys(view.caption for _, view in parts if view.caption) or [parts[0][0].title]
    return " ".join([*captions, notice]).strip()


def _collect_spec(plan: Plan) -> CollectSpec:
    cells = [
        CellSpec(
            experiment=cell.job.experiment,
            setting=cell.job.setting,
            name=cell.job.name,
            label=cell.method.label,
            call=cell.job.call,
            key=cell.job.key,
            runs=len(cell.job.runs),
        )
        for cell in plan.cells
    ]
    about = {
        "preset": plan.loaded.preset,
        "skipped": plan.skipped,
        "config": plan.loaded.config.model_dump(by_alias=True, exclude={"styles"}),
        "data": {s.name: {setting.name: setting.data for setting in s.settings} for s in plan.loaded.studies},
    }
    return CollectSpec(cells=cells, about=about)
