# conda env create -f environment.yml      (from the project's root; pyproject.toml lists the dependencies)
name: matr
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[dev]
