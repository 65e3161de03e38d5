# snakemake --profile profiles/slurm      (needs: pip install ".[slurm]")
# Threads, memory and run time come from each study's `resources`.
# docs/how-to/slurm.md says what to set for your site.
executor: slurm
jobs: 100
latency-wait: 60
keep-going: true
# default-resources:
#   slurm_account: ACCOUNT
#   slurm_partition: PARTITION
