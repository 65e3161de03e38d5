# A value replaces the inherited sweep of a method's parameter. Null under defaults drops a method's file.
defaults:
  - gaps
  - _self_
  - override /method@methods.bh: null
methods:
  cv: {selector: {gap_scale: 0.25}}
tables: {gaps: null, one_gap: {measure: too_many}}
figures: {}
