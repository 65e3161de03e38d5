defaults: [/experiment/tuning/tuning_base@_here_, {/data: public_table}, _self_]
title: k known, sets seen in design
methods: {kmeans: null}   # it has nothing left to tune
sweep:
  name: [australian, breast_cancer, bupa, cleveland, contraceptive, dermatology, hayes-roth, ionosphere, iris,
    led7digit, mammographic, monk-2, newthyroid, pima, saheart, segment, tae, vowel, wine, wisconsin, zoo]
tables:
  tuning_known_seen:
    _target_: matr.experiments.recipes.rule_tables.accuracy_by_rule
    caption: Mean AMI with k known, on the sets that defaults may have been designed on.
figures:
  tuning_known_seen: {kind: heatmap, measure: ami, xlabel: data set, size: [11, 10]}
