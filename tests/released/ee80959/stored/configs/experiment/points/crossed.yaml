# The inherited settings are crossed with a sweep, and the study gets its own table and figure again.
defaults: [labelled, _self_]
sweep:
  methods.ward.linkage: [single, complete]
tables: null
figures: null
