# Regularised spectral clustering, written in R.
label: Spectral (R)
takes: graph
requires: [Rscript]
_target_: matr.experiments.recipes.external.run
command: "Rscript --vanilla {scripts}/spectral.R {data} {labels} {n_clusters} {seed}"
