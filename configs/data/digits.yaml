_target_: matr.datasets.load_digits
standardize: true
