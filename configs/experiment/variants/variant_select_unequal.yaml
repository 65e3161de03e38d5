defaults: [variant_select_equal, _self_]
data:
  sizes: [120, 80, 120, 80]
tables:
  variant_counts: {row_prefix: "unequal, "}
