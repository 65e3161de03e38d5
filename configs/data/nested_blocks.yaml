# Figure 2's model, at any size.
_target_: matr.experiments.recipes.theory.models.equal_blocks
n: 400
rho: 1.0
B:
  - [0.8, 0.6, 0.3, 0.3]
  - [0.6, 0.8, 0.3, 0.3]
  - [0.3, 0.3, 0.8, 0.6]
  - [0.3, 0.3, 0.6, 0.8]
