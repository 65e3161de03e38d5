# Every number in the paper's tables and text, and its claims about its results, with its own words.
# A pair is a range: "fewer than 3" is [0, 2]. results/reference/comparison.md states the rule for verdicts.
slack: {nmi: 0.02, recovered: 0, r: 0}         # ours differs if its whole interval is further away than this
matters: {nmi: 0.05, recovered: 0.15, r: 0}    # otherwise it agrees if its whole interval is within this
own_methods: [MATR, MATR-CV]
also_shown: {MATR-CV: "MATR-CV, half gap"}

# Readings that were chosen after seeing the paper's numbers, by their names in docs/explanation/readings.md.
post_hoc:
  row scaling:
    - {artefacts: [figure1, figure2, figure3, table1a, digits]}
    - {artefacts: [table1b, table3a, table3b], methods: [MATR-CV]}
  SBM training ratio:
    - {artefacts: [figure3, table1b, table3a, table3b], methods: [MATR-CV]}
  candidates' range:
    - {artefacts: [table1b], methods: [MATR-CV, ECV], settings: [name=football, name=polbooks]}
  MMSB training ratio:
    - {artefacts: [table2a, table2b, polbooks_mmsb], methods: [MATR-CV]}
  MMSB similarity:
    - {artefacts: [table2a, table2b, polbooks_mmsb], methods: [MATR-CV]}
  halving at 1:
    - {artefacts: [table2a, table2b, polbooks_mmsb], methods: [MATR-CV]}
  BH's form:
    - {artefacts: [figure3, table1b, table3a, table3b], methods: [BH]}
  USVT's threshold:
    - {artefacts: [table2a, table2b, polbooks_mmsb], methods: [USVT]}

values:
  - artefact: table1a
    experiments: [networks_lambda, polblogs_lambda]
    variant_experiments: [variant_lambda_networks, variant_rows_polblogs]
    section: "5.1"
    data: real
    measure: nmi
    values:
      name=football: {MATR: 0.924, ECV: 0.895, CL: 0.883}
      name=polblogs: {MATR: 0.258, ECV: 0.142, CL: 0.423}
      name=polbooks: {MATR: 0.549, ECV: 0.549, CL: 0.525}
  - artefact: table1b
    experiments: [networks_select, polblogs_select]
    variant_experiments: [variant_select_networks, variant_select_polblogs, variant_as_written_networks]
    section: "5.3"
    data: real
    measure: r
    values:
      name=football: {Truth: 12, MATR-CV: 12, ECV: 10, BH: 10}
      name=polblogs: {Truth: 2, MATR-CV: 6, ECV: 1, BH: 8}
      name=polbooks: {Truth: 3, MATR-CV: 6, ECV: 2, BH: 4}
  - artefact: digits
    experiments: [digits]
    section: "5.2"
    data: real
    measure: nmi
    values:
      default: {MATR: 0.64, DS: 0.45, KNN: 0.64, MST: 0.62}
  - artefact: table2a
    experiments: [mmsb4]
    variant_experiments: [variant_mmsb4, variant_two_hop, variant_splits_mmsb4, variant_dense_mmsb4]
    section: "5.4"
    runs: 40
    inferred: [SIMPLE]  # from "The method SIMPLE consistently underfits"
    measure: recovered
    values:
      rho=0.01: {MATR-CV: 0.35, USVT: 0, ECV: 0, SIMPLE: 0}
      rho=0.03: {MATR-CV: 0.83, USVT: 0, ECV: 0, SIMPLE: 0}
      rho=0.06: {MATR-CV: 0.93, USVT: 1, ECV: 0, SIMPLE: 0}
      rho=0.08: {MATR-CV: 1, USVT: 1, ECV: 0.95, SIMPLE: 0}
      rho=0.11: {MATR-CV: 1, USVT: 1, ECV: 1, SIMPLE: 0}
      rho=0.13: {MATR-CV: 1, USVT: 1, ECV: 1, SIMPLE: 0}
  - artefact: table2b
    experiments: [mmsb8]
    variant_experiments: [variant_mmsb8, variant_splits_mmsb8, variant_dense_mmsb8]
    section: "5.4"
    runs: 40
    inferred: [SIMPLE]
    measure: recovered
    values:
      rho=0.02: {MATR-CV: 0.10, USVT: 0, ECV: 0, SIMPLE: 0}
      rho=0.05: {MATR-CV: 0.43, USVT: 0, ECV: 0, SIMPLE: 0}
      rho=0.09: {MATR-CV: 0.95, USVT: 0.58, ECV: 0, SIMPLE: 0}
      rho=0.12: {MATR-CV: 0.93, USVT: 1, ECV: 0.93, SIMPLE: 0}
      rho=0.16: {MATR-CV: 0.95, USVT: 1, ECV: 1, SIMPLE: 0}
      rho=0.21: {MATR-CV: 1, USVT: 1, ECV: 1, SIMPLE: 0}
    impossible: ["rho=0.02, MATR-CV"]
    notes:
      "rho=0.02, MATR-CV": the paper's own candidates stop at 5 here, so its 0.10 is impossible
  - artefact: polbooks_mmsb
    experiments: [polbooks_mmsb]
    variant_experiments: [variant_polbooks_mmsb]
    section: "5.4"
    data: real
    inferred: [USVT, ECV, SIMPLE]  # from "we found fewer than 3 clusters"
    measure: r
    values:
      default: {MATR-CV: 3, USVT: [0, 2], ECV: [0, 2], SIMPLE: [0, 2]}
  - artefact: table3a
    experiments: [select_equal]
    variant_experiments: [variant_select_equal, variant_as_written_sbm]
    section: C
    measure: r
    values:
      rho=0.2: {MATR-CV: 2, BH: 2, ECV: 2}
      rho=0.3: {MATR-CV: 2, BH: 2, ECV: 2}
      rho=0.4: {MATR-CV: 4, BH: 2, ECV: 2}
      rho=0.5: {MATR-CV: 4, BH: 2, ECV: 2}
      rho=0.6: {MATR-CV: 4, BH: 4, ECV: 2}
  - artefact: table3b
    experiments: [select_unequal]
    variant_experiments: [variant_select_unequal]
    section: C
    measure: r
    values:
      rho=0.2: {MATR-CV: 2, BH: 2, ECV: 2}
      rho=0.3: {MATR-CV: 2, BH: 2, ECV: 2}
      rho=0.4: {MATR-CV: 3, BH: 2, ECV: 2}
      rho=0.5: {MATR-CV: 4, BH: 2, ECV: 2}
      rho=0.6: {MATR-CV: 4, BH: 3, ECV: 2}

claims:
  - artefact: figure1
    text: "(a) NMI varies widely with λ"
    section: "3"
    quote: "different λ values lead to widely varying clustering performance"
    experiments: [lambda_curve]
    kind: spread
    at_least: 0.2
  - artefact: figure1
    text: "(b) some θ are clearly worse than others"
    section: "3"
    quote: "the flat region of suboptimal θ corresponds to cases when the two adjacent clusters cannot be separated well"
    experiments: [bandwidth_curve]
    kind: spread
    at_least: 0.1
  - artefact: figure2
    text: "(A) MATR leads CL and ECV by a large margin at high degree"
    section: "5.1"
    quote: "In both, MATR outperforms others by a large margin as degree grows."
    experiments: [sbm_equal]
    settings: [rho=0.8, rho=1]
    method: MATR
    over: [CL, ECV]
    at_least: 0.1
  - artefact: figure2
    text: "(B) MATR leads CL and ECV by a large margin at high degree"
    section: "5.1"
    quote: "In both, MATR outperforms others by a large margin as degree grows."
    experiments: [sbm_unequal]
    settings: [rho=0.8, rho=1]
    method: MATR
    over: [CL, ECV]
    at_least: 0.1
  - artefact: figure2
    text: "(C) MATR is at least as good as the best of DS, KNN and MST"
    section: "5.2"
    quote: "For all these settings, MATR performs as well or better than the best among DS, KNN and MST."
    experiments: [mixture_equal]
    method: MATR
    over: [DS, KNN, MST]
  - artefact: figure2
    text: "(D) MATR is at least as good as the best of DS, KNN and MST"
    section: "5.2"
    quote: "For all these settings, MATR performs as well or better than the best among DS, KNN and MST."
    experiments: [mixture_unequal]
    method: MATR
    over: [DS, KNN, MST]
  - artefact: figure3
    text: "(a) MATR-CV has the highest NMI"
    section: "5.3"
    quote: "In all cases, MATR-CV has the highest NMI."
    experiments: [select_equal]
    method: MATR-CV
    over: [BH, ECV]
  - artefact: figure3
    text: "(b) MATR-CV has the highest NMI"
    section: "5.3"
    quote: "In all cases, MATR-CV has the highest NMI."
    experiments: [select_unequal]
    method: MATR-CV
    over: [BH, ECV]
  - artefact: table1a
    text: "MATR is the best of the three on football"
    section: "5.1"
    quote: "MATR has performs the best out of the three methods on the football dataset, and is tied with ECV on the political books dataset."
    experiments: [networks_lambda]
    data: real
    kind: beats
    settings: [name=football]
    method: MATR
    over: [CL, ECV]
  - artefact: table1a
    text: "MATR ties with ECV on polbooks"
    section: "5.1"
    quote: "MATR has performs the best out of the three methods on the football dataset, and is tied with ECV on the political books dataset."
    experiments: [networks_lambda]
    data: real
    kind: tie
    settings: [name=polbooks]
    method: MATR
    over: [ECV]
  - artefact: table1a
    text: "CL beats MATR on polblogs"
    section: "5.1"
    quote: "MATR is not as good as CL on the poligical blogs dataset, but still outperforms ECV."
    experiments: [polblogs_lambda]
    data: real
    kind: beats
    method: CL
    over: [MATR]
  - artefact: table1a
    text: "MATR beats ECV on polblogs"
    section: "5.1"
    quote: "MATR is not as good as CL on the poligical blogs dataset, but still outperforms ECV."
    experiments: [polblogs_lambda]
    data: real
    kind: beats
    method: MATR
    over: [ECV]
  - artefact: table1b
    text: "MATR-CV finds the 12 clusters of football in most runs"
    section: "5.3"
    quote: "MATR-CV finds the ground truth for the football dataset"
    experiments: [networks_select]
    data: real
    kind: level
    measure: recovered
    settings: [name=football]
    method: MATR-CV
    at_least: 0.5
  - artefact: digits
    text: "MATR is similar to KNN"
    section: "5.2"
    quote: "MATR performs similarly to KNN but outperforms DS and MST."
    experiments: [digits]
    data: real
    kind: tie
    method: MATR
    over: [KNN]
  - artefact: digits
    text: "MATR beats DS and MST"
    section: "5.2"
    quote: "MATR performs similarly to KNN but outperforms DS and MST."
    experiments: [digits]
    data: real
    kind: beats
    method: MATR
    over: [DS, MST]
  # "Sparse" is read as the settings where the paper's own table has a lead above 0.1.
  - artefact: table2a
    text: "MATR-CV leads by a large margin on sparse graphs"
    section: "5.4"
    quote: "in both r = 4 and r = 8 cases, MATR-CV outperforms the other three methods with a large margin on sparse graphs"
    experiments: [mmsb4]
    measure: recovered
    settings: [rho=0.01, rho=0.03]
    method: MATR-CV
    over: [USVT, ECV, SIMPLE]
    at_least: 0.1
  - artefact: table2b
    text: "MATR-CV leads by a large margin on sparse graphs"
    section: "5.4"
    quote: "in both r = 4 and r = 8 cases, MATR-CV outperforms the other three methods with a large margin on sparse graphs"
    experiments: [mmsb8]
    measure: recovered
    settings: [rho=0.05, rho=0.09]
    method: MATR-CV
    over: [USVT, ECV, SIMPLE]
    at_least: 0.1
