# A batch of jobs. It stores each run in results/PRESET/jobs as it goes; the output only says that it ended.
rule simulate:
    input:
        f"{frozen.FOLDER}/batch-{{batch}}.json",
    output:
        touch(f"{frozen.FOLDER}/batch-{{batch}}.done"),
    log:
        f"{RESULTS}/logs/batches/{{batch}}.log",
    params:
        python=sys.executable,
    threads: frozen.batch_resource("threads")
    resources:
        mem_mb=frozen.batch_resource("mem_mb"),
        runtime=frozen.batch_resource("runtime"),
    conda:
        "../../environment.yml"
    message:
        "batch {wildcards.batch}"
    shell:
        "{params.python:q} -m matr.experiments batch {input:q} {log:q} {threads}"


# A rule of its own: a rule that names a partition loses the site's default, even where it names None.
use rule simulate as simulate_on_partition with:
    output:
        touch(f"{frozen.FOLDER}/batch-{{batch}}.placed"),
    resources:
        mem_mb=frozen.batch_resource("mem_mb"),
        runtime=frozen.batch_resource("runtime"),
        slurm_partition=frozen.batch_resource("partition"),
