"""snakemake --cores N [--config preset=quick experiments=NAME,NAME overrides="HYDRA OVERRIDES"]"""

import sys

from matr.experiments import frozen

RESULTS = f"results/{config.get('preset', 'paper')}"
FIGURES = f"figures/{config.get('preset', 'paper')}"


report: "workflow/report/overview.rst"


include: "workflow/rules/simulate.smk"


# A cluster job reads this file again. It needs only its own frozen batch, and none of the YAML.
if workflow.is_main_process:
    from matr.experiments.pipeline import Pipeline

    pipeline = Pipeline(workflow)

    include: "workflow/rules/summarise.smk"

    rule all:
        default_target: True
        input:
            pipeline.batches,
            expand(rules.table.output, table=pipeline.tables),
            expand(rules.figure.output, figure=pipeline.figures),
            rules.collect.output,
            rules.compare.output,

    onstart:
        pipeline.start()

    onsuccess:
        pipeline.finish(succeeded=True)

    onerror:
        pipeline.finish(succeeded=False)
