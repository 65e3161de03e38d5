# Every number in the paper's tables and text, and its claims about its figures.
# A pair is a range: "fewer than 3" is [0, 2]. docs/comparison.md states the rule for verdicts.
slack: {nmi: 0.02, recovered: 0.02, r: 0}
also_shown: {MATR-CV: "MATR-CV, half gap"}

values:
  - artefact: table1a
    experiments: [networks_lambda, polblogs_lambda]
    measure: nmi
    values:
      name=football: {MATR: 0.924, ECV: 0.895, CL: 0.883}
      name=polblogs: {MATR: 0.258, ECV: 0.142, CL: 0.423}
      name=polbooks: {MATR: 0.549, ECV: 0.549, CL: 0.525}
  - artefact: table1b
    experiments: [networks_select, polblogs_select]
    measure: r
    values:
      name=football: {Truth: 12, MATR-CV: 12, ECV: 10, BH: 10}
      name=polblogs: {Truth: 2, MATR-CV: 6, ECV: 1, BH: 8}
      name=polbooks: {Truth: 3, MATR-CV: 6, ECV: 2, BH: 4}
  - artefact: digits
    experiments: [digits]
    measure: nmi
    values:
      default: {MATR: 0.64, DS: 0.45, KNN: 0.64, MST: 0.62}
  - artefact: table2a
    experiments: [mmsb4]
    measure: recovered
    values:  # the text says that SIMPLE always underfits
      rho=0.01: {MATR-CV: 0.35, USVT: 0, ECV: 0, SIMPLE: 0}
      rho=0.03: {MATR-CV: 0.83, USVT: 0, ECV: 0, SIMPLE: 0}
      rho=0.06: {MATR-CV: 0.93, USVT: 1, ECV: 0, SIMPLE: 0}
      rho=0.08: {MATR-CV: 1, USVT: 1, ECV: 0.95, SIMPLE: 0}
      rho=0.11: {MATR-CV: 1, USVT: 1, ECV: 1, SIMPLE: 0}
      rho=0.13: {MATR-CV: 1, USVT: 1, ECV: 1, SIMPLE: 0}
  - artefact: table2b
    experiments: [mmsb8]
    measure: recovered
    values:
      rho=0.02: {MATR-CV: 0.10, USVT: 0, ECV: 0, SIMPLE: 0}
      rho=0.05: {MATR-CV: 0.43, USVT: 0, ECV: 0, SIMPLE: 0}
      rho=0.09: {MATR-CV: 0.95, USVT: 0.58, ECV: 0, SIMPLE: 0}
      rho=0.12: {MATR-CV: 0.93, USVT: 1, ECV: 0.93, SIMPLE: 0}
      rho=0.16: {MATR-CV: 0.95, USVT: 1, ECV: 1, SIMPLE: 0}
      rho=0.21: {MATR-CV: 1, USVT: 1, ECV: 1, SIMPLE: 0}
    notes:
      "rho=0.02, MATR-CV": the paper's own candidates stop at 5 here, so its 0.10 is impossible
  - artefact: polbooks_mmsb
    experiments: [polbooks_mmsb]
    measure: r
    values:
      default: {MATR-CV: 3, USVT: [0, 2], ECV: [0, 2], SIMPLE: [0, 2]}
  - artefact: table3a
    experiments: [select_equal]
    measure: r
    values:
      rho=0.2: {MATR-CV: 2, BH: 2, ECV: 2}
      rho=0.3: {MATR-CV: 2, BH: 2, ECV: 2}
      rho=0.4: {MATR-CV: 4, BH: 2, ECV: 2}
      rho=0.5: {MATR-CV: 4, BH: 2, ECV: 2}
      rho=0.6: {MATR-CV: 4, BH: 4, ECV: 2}
  - artefact: table3b
    experiments: [select_unequal]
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
    experiments: [lambda_curve]
    kind: spread
    at_least: 0.2
  - artefact: figure1
    text: "(b) NMI varies with θ"
    experiments: [bandwidth_curve]
    kind: spread
    at_least: 0.1
  - artefact: figure2
    text: "(A) MATR leads CL and ECV by a large margin at high degree"
    experiments: [sbm_equal]
    settings: [rho=0.8, rho=1]
    method: MATR
    over: [CL, ECV]
    at_least: 0.1
  - artefact: figure2
    text: "(B) MATR leads CL and ECV by a large margin at high degree"
    experiments: [sbm_unequal]
    settings: [rho=0.8, rho=1]
    method: MATR
    over: [CL, ECV]
    at_least: 0.1
  - artefact: figure2
    text: "(C) MATR is at least as good as the best of DS, KNN and MST"
    experiments: [mixture_equal]
    method: MATR
    over: [DS, KNN, MST]
    at_least: 0
  - artefact: figure2
    text: "(D) MATR is at least as good as the best of DS, KNN and MST"
    experiments: [mixture_unequal]
    method: MATR
    over: [DS, KNN, MST]
    at_least: 0
  - artefact: figure3
    text: "(a) MATR-CV has the highest NMI"
    experiments: [select_equal]
    method: MATR-CV
    over: [BH, ECV]
    at_least: 0
  - artefact: figure3
    text: "(b) MATR-CV has the highest NMI"
    experiments: [select_unequal]
    method: MATR-CV
    over: [BH, ECV]
    at_least: 0
  - artefact: table1a
    text: "MATR is best or tied on football and polbooks"
    experiments: [networks_lambda]
    method: MATR
    over: [CL, ECV]
    at_least: 0
  - artefact: table1a
    text: "MATR beats ECV on polblogs"
    experiments: [polblogs_lambda]
    method: MATR
    over: [ECV]
    at_least: 0
  - artefact: digits
    text: "MATR is at least as good as DS, KNN and MST"
    experiments: [digits]
    method: MATR
    over: [DS, KNN, MST]
    at_least: 0
  - artefact: table2a
    text: "MATR-CV leads by a large margin on sparse graphs"
    experiments: [mmsb4]
    measure: recovered
    settings: [rho=0.01, rho=0.03]
    method: MATR-CV
    over: [USVT, ECV, SIMPLE]
    at_least: 0.1
  - artefact: table2b
    text: "MATR-CV leads by a large margin on sparse graphs"
    experiments: [mmsb8]
    measure: recovered
    settings: [rho=0.05, rho=0.09]
    method: MATR-CV
    over: [USVT, ECV, SIMPLE]
    at_least: 0.1
