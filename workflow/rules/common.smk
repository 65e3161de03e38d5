import re
import sys

PART = "results/{preset}/jobs/{study}/{method}/{part}.jsonl"
STUDY = "results/{preset}/studies/{study}.csv"
TABLE = "results/{preset}/tables/{table}"
FIGURE = "figures/{preset}/{figure}"

# Jobs read their config from this file, which a run writes when it starts. So YAML can be edited meanwhile.
# It is not an input, as it is new in every run.
STEPS = pipeline.steps_file()
# This file is as old as Snakemake's records of `params`. If those are lost, it makes the summaries stale.
RECORDS = ".snakemake/matr/created"
NAME = r"[A-Za-z0-9_][A-Za-z0-9_-]*"


# On a cluster, each submission has one worker for its jobs; see the rule `simulate`.
resource_scopes:
    matr_workers="local",


def constraints(*names):
    return {"preset": pipeline.preset_pattern, **dict.fromkeys(names, NAME)}


def interpreter(wildcards, output):
    """A function of `output` is not compared with the last run's, so moving the environment reruns nothing."""
    return sys.executable


def config_and_code(rule):
    """Hashes of a summary's config and of the code that it imports."""
    return lambda wildcards: pipeline.summary_hashes(rule, wildcards)


def caption(rule):
    """For Snakemake's report, which would read the user's text as reStructuredText."""
    return lambda wildcards: re.sub(r"[\\*`_|:]", r"\\\g<0>", pipeline.spec(rule, wildcards)["caption"])


def resource(name):
    return lambda wildcards: pipeline.spec("simulate", wildcards)["resources"][name]


def simulation_input(wildcards):
    """A simulation reads no file of the workflow, so its `params` alone say when it is stale.

    If Snakemake has lost its records of them, RECORDS is newer than the output. That counts only where
    the output itself shows another config or code.
    """
    pipeline.prepare_part(wildcards)
    return ancient(RECORDS) if pipeline.part_is_stored(wildcards) else RECORDS


def input_on_a_partition(wildcards):
    """For any other job, a file that never exists, so that Snakemake turns to the rule `simulate`."""
    is_local = workflow.is_main_process and not pipeline.on_cluster
    if is_local or not resource("partition")(wildcards):
        return ".snakemake/matr/absent"
    return simulation_input(wildcards)


def part_files(preset, parts):
    return [f"results/{preset}/jobs/{part}.jsonl" for part in parts]


def parts_of_study(wildcards):
    return part_files(wildcards.preset, pipeline.spec("study", wildcards)["parts"])


def studies_of_table(wildcards):
    studies = [part["experiment"] for part in pipeline.spec("table", wildcards)["parts"]]
    return expand(STUDY, preset=wildcards.preset, study=studies)


def studies_of_figure(wildcards):
    studies = {panel["experiment"] for panel in pipeline.spec("figure", wildcards)["panels"]}
    return expand(STUDY, preset=wildcards.preset, study=sorted(studies))


def labels_of_figure(wildcards):
    """A t-SNE map shows clusters, which only the parts hold."""
    studies = pipeline.spec("figure", wildcards)["mapped_studies"]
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
