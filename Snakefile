"""snakemake --cores N [--config preset=quick experiments=NAME,NAME overrides="HYDRA OVERRIDES"]"""

from pathlib import Path

from matr.experiments.plan import plan_from_snakemake

plan = plan_from_snakemake(Path(workflow.basedir, "configs"), config)
RESULTS = f"results/{plan.preset}"
FIGURES = f"figures/{plan.preset}"


report: "workflow/report/overview.rst"


include: "workflow/rules/simulate.smk"
include: "workflow/rules/summarise.smk"


rule all:
    default_target: True
    input:
        expand(rules.table.output, table=plan.tables),
        expand(rules.figure.output, figure=plan.figures),
        rules.collect.output,
        rules.compare.output,
