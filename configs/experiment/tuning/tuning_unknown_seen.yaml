defaults: [/experiment/tuning/tuning_base@_here_, {/data: public_table}, _self_]
title: k unknown, sets seen in design
n_clusters_known: false
sweep:
  name: [breast_cancer, bupa, cleveland, contraceptive, dermatology, digits, hayes_roth, ionosphere, iris,
    led7digit, mammographic, monk_2, movement_libras, newthyroid, pima, saheart, satimage, segment, tae, vowel,
    wine, wisconsin]
tables:
  tuning_unknown_seen:
    _target_: matr.experiments.recipes.tuners.accuracy_by_rule
    caption: Mean AMI with k unknown, on the sets that defaults may have been designed on.
figures:
  tuning_unknown_seen: {kind: heatmap, measure: ami, xlabel: data set, size: [11, 12]}
