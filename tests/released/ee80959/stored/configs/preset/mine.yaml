notice: A stored preset.
runs: 2
suites: [mine]
skip: [left_out]
experiments:
  set_by_preset: {reduced: true, data: {n: 28}, methods: {bh: {label: Plain BH}}}
