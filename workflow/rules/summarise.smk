# The rules that summarise the stored runs. They take only seconds, so they are never sent to a cluster.
# Each is executed again when an input is newer, or when its config or its code changes.
# The "parts" among the inputs are the outputs of the rule `simulate`. common.smk defines the shared names.


# Write one study's CSV file, with a row for each run and a column for each swept key.
# The study's own measures are computed here from the stored labels, so a new one runs no method.
rule study:
    input:
        parts_of_study,
        if_made_otherwise("study", STUDY),
    output:
        STUDY,
        "results/{preset}/studies/{study}.json",  # from which `load_run` finds a run
    log:
        LOGS["study"],
    wildcard_constraints:
        **constraints("study"),
    params:
        hash=stamp("study"),
        python=interpreter,
        steps=STEPS,
    localrule: True
    shell:
        "{params.python:q} -m matr.experiments study {params.steps:q} {log:q} {threads} {wildcards.study}"


# Write one table as CSV, Markdown and LaTeX. It depends only on the studies that it shows.
rule table:
    input:
        studies_of_table,
        if_made_otherwise("table", f"{TABLE}.csv"),
    output:
        report(
            f"{TABLE}.csv",
            "../report/caption.rst",
            category="Tables",
            labels={"table": "{table}"},
        ),
        multiext(TABLE, ".stats.csv", ".md", ".tex"),
    log:
        LOGS["table"],
    wildcard_constraints:
        **constraints("table"),
    params:
        hash=stamp("table"),
        caption=caption("table"),
        python=interpreter,
        steps=STEPS,
    localrule: True
    priority: 1  # before the figures, so that a failing figure does not block the tables
    shell:
        "{params.python:q} -m matr.experiments table {params.steps:q} {log:q} {threads} {wildcards.table}"


# Draw one figure as PNG and PDF. It depends only on the studies that it shows.
rule figure:
    input:
        studies_of_figure,
        labels_of_figure,
        if_made_otherwise("figure", f"{FIGURE}.png"),
    output:
        report(
            f"{FIGURE}.png",
            "../report/caption.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
        f"{FIGURE}.pdf",
    log:
        LOGS["figure"],
    wildcard_constraints:
        **constraints("figure"),
    params:
        hash=stamp("figure"),
        caption=caption("figure"),
        python=interpreter,
        steps=STEPS,
    localrule: True
    shell:
        "{params.python:q} -m matr.experiments figure {params.steps:q} {log:q} {threads} {wildcards.figure}"


# Gather the runs of all studies in runs.csv, and write their SDP solves, timings and provenance.
rule collect:
    input:
        all_parts,
        if_made_otherwise("collect", "results/{preset}/runs.csv"),
    output:
        runs=report("results/{preset}/runs.csv", "../report/runs.rst", category="Runs"),
        labels="results/{preset}/labels.json",
        solves="results/{preset}/solves.csv",
        timings="results/{preset}/timings.csv",
        costs="results/{preset}/costs.csv",
        provenance="results/{preset}/provenance.json",
    log:
        LOGS["collect"],
    wildcard_constraints:
        **constraints(),
    params:
        hash=stamp("collect"),
        python=interpreter,
        steps=STEPS,
    localrule: True
    shell:
        "{params.python:q} -m matr.experiments collect {params.steps:q} {log:q} {threads}"


# Compare each number and claim of the paper with our results.
rule compare:
    input:
        "results/{preset}/runs.csv",
        if_made_otherwise("compare", "results/{preset}/comparison.csv"),
    output:
        report("results/{preset}/comparison.csv", "../report/comparison.rst", category="Comparison"),
        "results/{preset}/comparison.md",
    log:
        LOGS["compare"],
    wildcard_constraints:
        **constraints(),
    params:
        hash=stamp("compare"),
        python=interpreter,
        steps=STEPS,
    localrule: True
    shell:
        "{params.python:q} -m matr.experiments compare {params.steps:q} {log:q} {threads}"


# Write one HTML page with all the tables and figures, the comparison and the timings.
rule page:
    input:
        all_studies,
        all_tables,
        all_figures,
        "results/{preset}/comparison.csv",
        "results/{preset}/timings.csv",
        "results/{preset}/provenance.json",
        ancient(TEMPLATES),  # their content is part of `hash`, so their times need not decide
        if_made_otherwise("page", "results/{preset}/index.html"),
    output:
        "results/{preset}/index.html",
    log:
        LOGS["page"],
    wildcard_constraints:
        **constraints(),
    params:
        hash=stamp("page"),
        python=interpreter,
        steps=STEPS,
    localrule: True
    shell:
        "{params.python:q} -m matr.experiments page {params.steps:q} {log:q} {threads}"
