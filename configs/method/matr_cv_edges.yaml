label: MATRCV()
takes: graph
_target_: matr.experiments.recipes.selection.cross_validate
selector: {_target_: matr.MATRCV}
candidates: {_target_: matr.experiments.recipes.candidates.up_to_sqrt, _partial_: true, at_least: 1}
