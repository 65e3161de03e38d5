# Snakemake reads this on every run. The first two let a killed run resume with the same command:
# the workflow takes a lock of its own, which dies with its process.
nolock: true
rerun-incomplete: true
scheduler: greedy
