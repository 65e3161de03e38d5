# These take seconds, less than a cluster's queue would, so they run where Snakemake does.
localrules:
    collect,
    table,
    figure,
    compare,


rule collect:
    input:
        expand(rules.simulate.output, job=plan.jobs),
    output:
        runs=report(f"{RESULTS}/runs.csv", "../report/runs.rst", category="Runs"),
        labels=f"{RESULTS}/labels.json",
        solves=f"{RESULTS}/solves.csv",
        timings=f"{RESULTS}/timings.csv",
        provenance=f"{RESULTS}/provenance.json",
    log:
        f"{RESULTS}/logs/collect.log",
    params:
        spec=lambda wildcards: plan.collect_spec(),
        folder=subpath(output.runs, parent=True),
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        "../../environment.yml"
    message:
        "{output.runs}"
    script:
        "../scripts/collect.py"


rule table:
    input:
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
    params:
        spec=lambda wildcards: plan.table_spec(wildcards.table),
        caption=lambda wildcards: plan.caption(plan.tables[wildcards.table]),
        folder=subpath(input[0], parent=True),
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        "../../environment.yml"
    message:
        "{output[0]}"
    shell:
        '"$MATR_PYTHON" -m matr.experiments table {params.spec:q} {params.folder:q} 2>&1 | tee {log:q}'


rule figure:
    input:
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
        spec=lambda wildcards: plan.figure_spec(wildcards.figure),
        caption=lambda wildcards: plan.caption(plan.figures[wildcards.figure]),
        folder=subpath(input[0], parent=True),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    conda:
        "../../environment.yml"
    message:
        "{output[0]}"
    shell:
        '"$MATR_PYTHON" -m matr.experiments figure {params.spec:q} {params.folder:q} {output:q} 2>&1 | tee {log:q}'


rule compare:
    input:
        rules.collect.output.runs,
    output:
        report(f"{RESULTS}/comparison.csv", "../report/comparison.rst", category="Comparison"),
        f"{RESULTS}/comparison.md",
    log:
        f"{RESULTS}/logs/compare.log",
    params:
        spec=lambda wildcards: plan.comparison_spec(),
        folder=subpath(input[0], parent=True),
    threads: 1
    resources:
        mem_mb=500,
        runtime=5,
    conda:
        "../../environment.yml"
    message:
        "{output[0]}"
    shell:
        '"$MATR_PYTHON" -m matr.experiments compare {params.spec:q} {params.folder:q} 2>&1 | tee {log:q}'
