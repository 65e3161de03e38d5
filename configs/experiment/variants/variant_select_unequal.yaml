defaults: [/experiment/variants/variant_select_equal@_here_, _self_]
data:
  sizes: [120, 80, 120, 80]
tables:
  variant_counts: {row_prefix: "unequal, "}
