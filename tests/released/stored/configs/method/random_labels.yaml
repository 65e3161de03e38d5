label: Random
takes: points
_target_: my_methods.random_labels
