# The preset's n replaces the inherited sweep.
defaults: [blocks, _self_]
methods: {cv: null}
resources: {partition: short}
tables: null
figures:
  blocks: null
  degrees: {x: mean_degree, y: r}
