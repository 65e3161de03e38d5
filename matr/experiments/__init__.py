"""The code behind the Snakefile, which turns YAML configs into runs, tables and figures.

The work has three stages, each with a subpackage:

1. `config` composes the YAML files with Hydra, expands the sweeps and checks the result.
2. `jobs` divides the runs among Snakemake's jobs, computes them and stores them.
3. `summaries` makes CSV files, tables, figures and an HTML page from the stored runs.

`recipes` holds the functions that the shipped configs name as ``_target_``. Start reading at `pipeline`,
which is all that the Snakefile imports, or at `__main__`, which is what every rule executes.

The package uses these terms:

study
    One file of ``configs/experiment/``: a source of data, some methods, and the values to sweep.
    Config keys, output columns and logs call a study an "experiment".
setting
    One combination of a study's swept values. A study that sweeps nothing has one, named "default".
method
    A clustering function or estimator with its arguments. Its *label* names it in tables and figures.
    A method can return several outcomes, its *variants*, each shown as "label, variant".
call
    A ``_target_`` with its arguments, as Hydra instantiates it. Data and methods are both given as calls.
run
    One method applied to one data set, drawn at one setting with one seed. Runs are numbered from 0.
cell
    All the runs of one method at one setting. It becomes one cell of a table or one point of a figure.
part
    The runs that one job of the rule `simulate` computes and stores in one file. They belong to one
    method of one study, at one or more settings.
task
    The runs of a part at one setting. The stored results hold it under the key "job".
batch
    The parts that are submitted to a cluster together, and computed one after another.
preset
    One file of ``configs/preset/``. It selects studies by their ``suite``, can change their values,
    and names the folders of ``results/`` and ``figures/`` that the outputs go to.
summary
    Anything that is made from the stored runs: a CSV file, a table, a figure or the HTML page.
spec
    The description, in JSON, of the work of one Snakemake job.
reference run
    The project's own results, which are kept in the repository in ``results/reference/``.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matr.experiments.stored import load_run

__all__ = ["load_run"]


def __getattr__(name: str) -> Any:
    """Import `load_run` on first use, because every job of the workflow imports this package."""
    if name != "load_run":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from matr.experiments.stored import load_run

    return load_run
