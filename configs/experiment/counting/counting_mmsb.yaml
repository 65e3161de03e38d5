# Every rule that searches a range is given the same one.
defaults:
  - /data: dcmm
  - /method@methods.edges: matr_cv_edges
  - /method@methods.spacl: matr_cv_spacl
  - /method@methods.ecv_blocks: ecv_sbm
  - /method@methods.ecv_rank: ecv_mmsb
  - /method@methods.bh: bh
  - /method@methods.bh_plain: bh_plain
  - /method@methods.usvt: usvt
  - /method@methods.ncv: ncv
  - /method@methods.eigcv: eigcv
  - /method@methods.graph_tool: graph_tool
title: MMSB
suite: counting
n_clusters_known: false
keep_labels: false
data: {tail: null}
methods:
  edges: {candidates: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]}
  spacl: {label: MATR-CV with SPACL, candidates: "${..edges.candidates}"}
  ecv_blocks: {label: ECV of blocks, candidates: "${..edges.candidates}", estimator: null}
  ecv_rank: {label: ECV of the rank, candidates: "${..edges.candidates}"}
  bh: {label: corrected BH, estimator: null}
  bh_plain: {label: plain BH}
  ncv: {candidates: "${..edges.candidates}"}
  eigcv: {candidates: "${..edges.candidates}"}
sweep:
  rho: [0.1, 0.25, 0.6]
  n_clusters: [2, 4, 8]
runs: 5
tables:
  counting:
    _target_: matr.experiments.recipes.rule_tables.recovery_by_family
    caption: Share of graphs in which each rule finds the true number of communities, and its mean time.
  counting_cells:
    measure: recovered
    spread: none
    bold: best
    row_prefix: "MMSB, "
    caption: Exact recovery at each density and number of communities.
  counting_ranks:
    measure: recovered
    statistic: rank
    compare_to: MATRCV()
    methods_as_rows: true
    bold: best
    row_prefix: "MMSB, "
    hide: ["*SDP-2"]   # it is not run on mixed memberships
    caption: Exact recovery in the four families with communities.
figures:
  counting_mmsb: {kind: heatmap, measure: recovered, x: rho, xlabel: ρ, ylabel: r, columns: 4, size: [9, 6]}
