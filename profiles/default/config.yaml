# Snakemake reads this on every run. Together these let a killed run resume with the same command.
# Every file is written whole and then moved into place, so no lock is needed.
nolock: true
rerun-incomplete: true
scheduler: greedy
# Not `input`: a finished batch is no longer among the inputs of the summaries, and that is no change.
rerun-triggers: [mtime, params, code]
