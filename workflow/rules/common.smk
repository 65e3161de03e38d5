# The paths, input functions and `params` functions that the rules share.
# A part is the runs that one job of the rule `simulate` computes. `pipeline.spec(rule, wildcards)` returns
# the description of a job, which is derived from the composed Hydra config.
import re
import sys
from pathlib import Path

from matr.experiments.summaries.planning import PAGE_TEMPLATES

PART = "results/{preset}/jobs/{study}/{method}/{part}.jsonl"
STUDY = "results/{preset}/studies/{study}.csv"
TABLE = "results/{preset}/tables/{table}"
FIGURE = "figures/{preset}/{figure}"
LOGS = {
    "study": "results/{preset}/logs/studies/{study}.log",
    "table": "results/{preset}/logs/tables/{table}.log",
    "figure": "results/{preset}/logs/figures/{figure}.log",
    **{rule: f"results/{{preset}}/logs/{rule}.log" for rule in ("collect", "compare", "page")},
}
# Inside a checkout these paths are relative, so that moving it reruns nothing.
TEMPLATES = [
    str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) and pipeline.root == Path() else path)
    for path in map(Path, PAGE_TEMPLATES)
]

# Jobs read their config from this file, so the YAML files can be edited while the workflow is running.
# It is not an input of the rules, because every command writes it again.
STEPS = pipeline.steps_file()
# What the name of a study, method, part, table or figure may look like.
NAME = r"[A-Za-z0-9_][A-Za-z0-9_-]*"


# On a cluster, each group of jobs has one unit of this resource, so that its jobs run one after another.
resource_scopes:
    matr_workers="local",


def constraints(*names):
    return {"preset": pipeline.preset_pattern, **dict.fromkeys(names, NAME)}


def interpreter(wildcards, output):
    """Return the path of Python.

    Snakemake does not track a `params` function that takes `output`, so moving the environment reruns no job.
    """
    return sys.executable


def stamp(rule):
    """Return a `params` function that gives a hash of a job's config and of the code that it imports."""
    return lambda wildcards: pipeline.stamp(rule, wildcards)


def if_made_otherwise(rule, output):
    """Return an input function with no files. It forces the job if other code or config made its output."""

    def no_files(wildcards):
        pipeline.prepare_summary(rule, wildcards, output.format(**wildcards), LOGS[rule].format(**wildcards))
        return []

    return no_files


def caption(rule):
    """Return a `params` function that gives the caption, escaped for the report's reStructuredText."""
    return lambda wildcards: re.sub(r"[\\*`_|:]", r"\\\g<0>", pipeline.spec(rule, wildcards)["caption"])


def resource(name):
    return lambda wildcards: pipeline.spec("simulate", wildcards)["resources"][name]


def simulation_input(wildcards):
    """Check the part, and force it if its output holds runs of other code or config. It has no input files."""
    pipeline.prepare_part(wildcards)
    return []


def input_on_a_partition(wildcards):
    """Return the usual input if the part goes to a cluster partition that its study names.

    Otherwise return a file that never exists, so that Snakemake falls back on the rule `simulate`.
    """
    is_local = pipeline.snakemake.is_main_process and not pipeline.snakemake.on_cluster
    if is_local or not resource("partition")(wildcards):
        return ".snakemake/matr/absent"
    return simulation_input(wildcards)


def part_files(preset, parts):
    return [f"results/{preset}/jobs/{part}.jsonl" for part in parts]


def parts_of_study(wildcards):
    return part_files(wildcards.preset, pipeline.spec("study", wildcards)["parts"])


def studies_of_table(wildcards):
    studies = [section["experiment"] for section in pipeline.spec("table", wildcards)["sections"]]
    return expand(STUDY, preset=wildcards.preset, study=studies)


def studies_of_figure(wildcards):
    studies = {panel["experiment"] for panel in pipeline.spec("figure", wildcards)["panels"]}
    return expand(STUDY, preset=wildcards.preset, study=sorted(studies))


def labels_of_figure(wildcards):
    """Return the parts behind the figure's t-SNE plots, because a study's CSV file has no cluster labels."""
    studies = pipeline.spec("figure", wildcards)["tsne_studies"]
    return part_files(wildcards.preset, [part for study in studies for part in study["parts"]])


def preset_of(wildcards):
    return wildcards.get("preset", pipeline.options.preset)


def all_parts(wildcards):
    preset = preset_of(wildcards)
    return part_files(preset, pipeline.names("simulate", preset))


def all_studies(wildcards):
    preset = preset_of(wildcards)
    return expand(STUDY, preset=preset, study=pipeline.names("study", preset))


def all_tables(wildcards):
    preset = preset_of(wildcards)
    return expand(rules.table.output, preset=preset, table=pipeline.names("table", preset))


def all_figures(wildcards):
    preset = preset_of(wildcards)
    return expand(rules.figure.output, preset=preset, figure=pipeline.names("figure", preset))
