# These take seconds, less than a cluster's queue would, so they run where Snakemake does.
# Each has its frozen spec as an input, which reruns it for a new spec, and in `params`, for an older one.
localrules:
    collect,
    table,
    figure,
    compare,


rule collect:
    input:
        pipeline.collect,
        pipeline.batches,
    output:
        runs=report(f"{RESULTS}/runs.csv", "../report/runs.rst", category="Runs"),
        labels=f"{RESULTS}/labels.json",
        solves=f"{RESULTS}/solves.csv",
        timings=f"{RESULTS}/timings.csv",
        costs=f"{RESULTS}/costs.csv",
        provenance=f"{RESULTS}/provenance.json",
    log:
        f"{RESULTS}/logs/collect.log",
    params:
        python=sys.executable,
        spec=lambda wildcards: pipeline.collect,
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        "../../environment.yml"
    message:
        "{output.runs}"
    shell:
        "{params.python:q} -m matr.experiments collect {params.spec:q} {log:q}"


rule table:
    input:
        lambda wildcards: pipeline.tables[wildcards.table],
        rules.collect.output.runs,
    output:
        report(
            f"{RESULTS}/tables/{{table}}.csv",
            "../report/caption.rst",
            category="Tables",
            labels={"table": "{table}"},
        ),
        multiext(f"{RESULTS}/tables/{{table}}", ".md", ".tex"),
    log:
        f"{RESULTS}/logs/tables/{{table}}.log",
    priority: 1  # before the figures, so that one that fails does not hold them back
    params:
        python=sys.executable,
        spec=lambda wildcards: pipeline.tables[wildcards.table],
        caption=lambda wildcards: pipeline.summaries.tables[wildcards.table]["caption"],
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        "../../environment.yml"
    message:
        "{output[0]}"
    shell:
        "{params.python:q} -m matr.experiments table {params.spec:q} {log:q}"


rule figure:
    input:
        lambda wildcards: pipeline.figures[wildcards.figure],
        rules.collect.output.runs,
        rules.collect.output.labels,
    output:
        report(
            f"{FIGURES}/{{figure}}.png",
            "../report/caption.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
        f"{FIGURES}/{{figure}}.pdf",
    log:
        f"{RESULTS}/logs/figures/{{figure}}.log",
    params:
        python=sys.executable,
        spec=lambda wildcards: pipeline.figures[wildcards.figure],
        caption=lambda wildcards: pipeline.summaries.figures[wildcards.figure]["caption"],
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    conda:
        "../../environment.yml"
    message:
        "{output[0]}"
    shell:
        "{params.python:q} -m matr.experiments figure {params.spec:q} {log:q}"


rule compare:
    input:
        pipeline.comparison,
        rules.collect.output.runs,
    output:
        report(f"{RESULTS}/comparison.csv", "../report/comparison.rst", category="Comparison"),
        f"{RESULTS}/comparison.md",
    log:
        f"{RESULTS}/logs/compare.log",
    params:
        python=sys.executable,
        spec=lambda wildcards: pipeline.comparison,
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        "../../environment.yml"
    message:
        "{output[0]}"
    shell:
        "{params.python:q} -m matr.experiments compare {params.spec:q} {log:q}"
