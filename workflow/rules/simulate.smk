# One block of runs of one method at one setting.
rule simulate:
    output:
        f"{RESULTS}/jobs/{{job}}.json",
    log:
        f"{RESULTS}/logs/jobs/{{job}}.log",
    params:
        spec=lambda wildcards: plan.job_spec(wildcards.job),
    threads: 1
    resources:
        mem_mb=lambda wildcards: plan.resources[wildcards.job].mem_mb,
        runtime=lambda wildcards: plan.resources[wildcards.job].runtime,
    conda:
        "../../environment.yml"
    message:
        "{wildcards.job}"
    shell:
        '"$MATR_PYTHON" -m matr.experiments run {params.spec:q} {output:q} > {log:q}'
