# A mapping replaces the inherited list of candidates, and nothing is swept.
defaults: [more_blocks, _self_]
methods:
  cv:
    candidates: {_target_: matr.experiments.recipes.candidates.up_to_sqrt, _partial_: true, at_least: 2}
sweep: {}
runs: 1
tables: {}
figures: {}
