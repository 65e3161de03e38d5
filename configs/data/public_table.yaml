_target_: matr.experiments.recipes.tuners.public_table
name: iris
max_rows: 300
