defaults: [/experiment/tuning/tuning_base@_here_, {/data: public_table}, _self_]
title: k unknown, sets seen in design
n_clusters_known: false
sweep:
  name: [australian, breast_cancer, bupa, cleveland, contraceptive, dermatology, hayes-roth, ionosphere, iris,
    led7digit, mammographic, monk-2, newthyroid, pima, saheart, segment, tae, vowel, wine, wisconsin, zoo]
tables:
  tuning_unknown_seen:
    _target_: matr.experiments.recipes.rule_tables.accuracy_by_rule
    caption: Mean AMI with k unknown, on the sets that defaults may have been designed on.
figures:
  tuning_unknown_seen: {kind: heatmap, measure: ami, xlabel: data set, size: [11, 10]}
