"""Every table and figure of Fan, Yue, Sarkar and Wang's paper, and of your own studies.

    snakemake --cores N [--config preset=quick experiments=NAME,NAME overrides="HYDRA OVERRIDES"]
    snakemake --cores N figures/paper/figure1.png

Hydra composes configs/ into studies (also called experiments). A study applies its methods to its data at
each combination of its swept values. A preset selects studies, and names the folders of their outputs.
matr/experiments/__init__.py outlines the code that the rules execute.
Only one command at a time can work on a preset. profiles/default explains why matr has its own lock.
"""

from matr.experiments.pipeline import Pipeline

pipeline = Pipeline(workflow, config)


report: "workflow/report/overview.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/summarise.smk"


# Intermediate files are listed too, so that Snakemake makes any of them again after it is deleted.
rule all:
    default_target: True
    input:
        all_parts,  # the stored runs, one file for each job of the rule `simulate`
        all_studies,
        all_tables,
        all_figures,
        expand(rules.collect.output, preset=pipeline.options.preset),
        expand(rules.compare.output, preset=pipeline.options.preset),
        expand(rules.page.output, preset=pipeline.options.preset),


onstart:
    pipeline.start()
