label: Cut
takes: points
_target_: my_cuts.cuts
