defaults: [/experiment/variants/variant_select_networks@_here_, _self_]
sweep:
  name: [polblogs]
runs: 1
resources: {mem_mb: 2000, runtime: 60}
