"""The rule `page`: writing index.html, one self-contained page with the results of all selected studies."""

import base64
import json
from dataclasses import dataclass
from pathlib import Path

import jinja2
import pandas as pd

from matr._utils.atomic import write_text
from matr.experiments.summaries.markdown import BOLD
from matr.experiments.summaries.publishing import time_by_experiment
from matr.experiments.summaries.rows import figure_caption
from matr.experiments.summaries.scoreboard import rows_in_words, scoreboard
from matr.experiments.summaries.specs import PageSpec
from matr.experiments.summaries.tables import make_table

# The headings of the paper's figures and tables in the paper's order, including our tables of the numbers
# that it only plots or quotes.
IN_THE_PAPER = {
    "figure1": "Figure 1",
    "figure2": "Figure 2",
    "figure2_sbm": "The numbers behind Figure 2 A and B",
    "figure2_mixture": "The numbers behind Figure 2 C and D",
    "table1a": "Table 1a",
    "table1b": "Table 1b",
    "digits": "The digits",
    "figure3": "Figure 3",
    "table2a": "Table 2a",
    "table2b": "Table 2b",
    "control_table2a": "A control for Table 2a",
    "control_table2b": "A control for Table 2b",
    "reading_bh": "Two further rules on the graphs of Table 2",
    "polbooks_mmsb": "Political books under the MMSB",
    "figure4": "Figure 4",
    "figure5": "Figure 5",
    "figure6": "Figure 6",
    "table3a": "Table 3a",
    "table3b": "Table 3b",
    "control_counts": "A control for Tables 2 and 3",
}


@dataclass(frozen=True)
class Item:
    """An entry of the page: a figure, a table, or a figure and a table that have the same name."""

    name: str
    heading: str
    image: str  # a PNG file in base 64, or empty
    figure_caption: str
    table: pd.DataFrame | None
    table_caption: str


def write_page(spec: PageSpec, results: Path, figures: Path) -> None:
    names = sorted({*spec["figures"], *spec["tables"]})
    items = {name: _item(name, spec, results, figures) for name in names}
    # reading_gap compares two interpretations of MATR-CV. The paper's own studies produce it, but it is not
    # in the paper.
    supplementary = {*spec["supplementary"], "reading_gap"}
    others = [item for name, item in items.items() if name not in IN_THE_PAPER]
    comparison = pd.read_csv(results / "comparison.csv", dtype={"paper": str})
    compared = comparison[comparison.verdict != "not run"]
    provenance = json.loads((results / "provenance.json").read_text(encoding="utf-8"))
    # The column `artefact` names the paper's table or figure that a row belongs to.
    comparisons = {
        IN_THE_PAPER.get(name, name): rows_in_words(compared[compared.artefact == name])
        for name in dict.fromkeys([*IN_THE_PAPER, *compared.artefact])
        if name in set(compared.artefact)
    }
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("matr.experiments.summaries"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    page = environment.get_template("index.html.j2").render(
        spec=spec,
        BOLD=BOLD,
        paper=[items[name] for name in IN_THE_PAPER if name in items],
        scoreboard=scoreboard(comparison),
        comparisons=comparisons,
        own=[item for item in others if item.name not in supplementary],
        supplementary=[item for item in others if item.name in supplementary],
        times=time_by_experiment(results).astype(object).fillna(""),
        provenance=provenance,
    )
    write_text(results / "index.html", page)


def _item(name: str, spec: PageSpec, results: Path, figures: Path) -> Item:
    figure = spec["figures"].get(name)
    png = (figures / f"{name}.png").read_bytes() if figure else b""
    table = make_table(spec["tables"][name], results) if name in spec["tables"] else None
    return Item(
        name=name,
        heading=IN_THE_PAPER.get(name, name),
        image=base64.b64encode(png).decode(),
        figure_caption=_without_notice(figure_caption(figure, results), spec) if figure else "",
        table=table.text if table else None,
        table_caption=_without_notice(table.caption, spec) if table else "",
    )


def _without_notice(caption: str, spec: PageSpec) -> str:
    """Return `caption` without the remark that the config adds to all captions. The page shows it once."""
    return "".join(caption.rsplit(f" {spec['notice']}", 1)) if spec["notice"] else caption
