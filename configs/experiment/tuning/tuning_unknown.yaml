defaults: [/experiment/tuning/tuning_base@_here_, {/data: public_table}, _self_]
title: k unknown
n_clusters_known: false
sweep:
  name: [abalone, appendicitis, balance, cm1, ecoli, glass, haberman, kc1, page-blocks, pc1, spectfheart, yeast]
tables:
  tuning_unknown:
    _target_: matr.experiments.recipes.rule_tables.accuracy_by_rule
    caption: Mean AMI with k unknown, on the sets that no default is known to have been designed on.
  tuning_unknown_seconds:
    _target_: matr.experiments.recipes.rule_tables.seconds_by_rule
    caption: Mean CPU seconds with k unknown, with the fits that each rule needs.
  ranks_unknown_kmeans: {measure: ami, statistic: rank, methods_as_rows: true, bold: best, only: [KMeans], hide: ["*hindsight"], compare_to: "KMeans, ensemble"}
  ranks_unknown_mixture: {measure: ami, statistic: rank, methods_as_rows: true, bold: best, only: [GaussianMixture], hide: ["*hindsight"], compare_to: "GaussianMixture, ensemble"}
  ranks_unknown_agglomerative: {measure: ami, statistic: rank, methods_as_rows: true, bold: best, only: [Agglomerative], hide: ["*hindsight"], compare_to: "Agglomerative, ensemble"}
  ranks_unknown_spectral: {measure: ami, statistic: rank, methods_as_rows: true, bold: best, only: [Spectral], hide: ["*hindsight"], compare_to: "Spectral, ensemble"}
  ranks_unknown_dbscan: {measure: ami, statistic: rank, methods_as_rows: true, bold: best, only: [DBSCAN], hide: ["*hindsight"], compare_to: "DBSCAN, ensemble"}
  ranks_unknown_hdbscan: {measure: ami, statistic: rank, methods_as_rows: true, bold: best, only: [HDBSCAN], hide: ["*hindsight"], compare_to: "HDBSCAN, ensemble"}
figures:
  tuning_unknown: {kind: heatmap, measure: ami, xlabel: data set, size: [9, 10]}
