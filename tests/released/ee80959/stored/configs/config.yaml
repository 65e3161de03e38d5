# The keys that are not here keep their shipped values.
seed: 7
cv_tol: 5e-2
folder: my/sets
styles:
  Ward: {color: red, marker: o}
