"""The pipeline's guarantees, through Snakemake itself."""

import io
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[2]


def test_results_depend_on_neither_cores_nor_batches_nor_hash_seed(project, undisturbed):
    project.run(cores=2, config=["overrides=experiments.sbm_equal.block_size=2"], PYTHONHASHSEED="2")
    assert project.result("runs.csv") == undisturbed.result("runs.csv")


def test_methods_share_their_data_and_results_carry_provenance(undisturbed):
    runs = pd.read_csv(io.BytesIO(undisturbed.result("runs.csv")))
    assert list(runs.groupby("run").mean_degree.nunique()) == [1, 1] and runs.seed.nunique() == 2
    provenance = json.loads(undisturbed.result("provenance.json"))
    assert provenance["format_version"] == 1
    assert provenance["config"]["experiments"]["sbm_equal"]["data"]["sizes"] == [10] * 4
    assert provenance["environments"][0]["versions"]["pandas"] == pd.__version__
    assert len(pd.read_csv(io.BytesIO(undisturbed.result("solves.csv")))) == 2 * (21 + 1)


def test_comments_and_plots_recompute_no_simulation(finished):
    finished.edit("configs/method/cl.yaml", "label: CL", "# a remark\nlabel: CL")
    finished.edit("matr/baselines/_cl.py", '"""Cai and Li', '# a remark\n"""As Cai and Li')
    assert "Nothing to be done" in finished.pending()[1]
    finished.edit("matr/experiments/summaries/figures.py", "dpi=200", "dpi=100")
    jobs, output = finished.pending()
    assert jobs == [] and "figure2.png" in output and "tables/" not in output.split("Job stats")[0]


def test_an_algorithm_edit_recomputes_just_its_users(finished):
    finished.edit("matr/baselines/_cl.py", "degree >= np", "degree > np")
    finished.edit("matr/select.py", "0.8", "0.7")  # which neither method uses
    assert finished.pending()[0] == ["rho=1/cl.0-0", "rho=1/cl.1-1"]


def test_a_setting_recomputes_just_its_users(finished):
    finished.edit("configs/config.yaml", "0.05, ", "")
    assert finished.pending()[0] == ["rho=1/matr.0-0", "rho=1/matr.1-1"]


def test_additions_compute_only_what_is_new(finished):
    finished.edit("configs/preset/tiny.yaml", "runs: 2", "runs: 3")
    assert finished.pending()[0] == ["rho=1/cl.2-2", "rho=1/matr.2-2"]
    finished.edit("configs/preset/tiny.yaml", "runs: 3", "runs: 2")
    finished.edit("configs/preset/tiny.yaml", "rho: [1.0]", "rho: [0.5, 1.0]")
    finished.edit("configs/preset/tiny.yaml", "{ecv: null}", "{}")
    assert [job for job in finished.pending()[0] if "rho=0.5" not in job] == [
        "rho=1/ecv.0-0",
        "rho=1/ecv.1-1",
    ]


def test_summaries_follow_the_config_there_and_back_and_without_snakemakes_records(finished):
    def header(*overrides):
        finished.run("results/tiny/tables/figure2_sbm.csv", config=overrides)
        return finished.result("tables/figure2_sbm.csv").splitlines()[0]

    relabelled = (
        "overrides=experiments.sbm_equal.methods={cl:{label:Other}} 'experiments.sbm_equal.data={rho: 1.0}'"
    )
    assert b"Other" in header(relabelled) and b"CL" in header()
    shutil.rmtree(finished.path / ".snakemake")
    assert b"Other" in header(relabelled)


def test_deleted_or_forced_runs_are_computed_again(finished):
    next(finished.path.glob("results/tiny/jobs/*/*/cl.1-1.*")).unlink()
    assert finished.pending()[0] == ["rho=1/cl.1-1"]
    assert "4 runs to compute" in finished.run("--dry-run", "--forceall").stderr


def test_a_waiting_cluster_job_reads_the_frozen_plan(project):
    output = project.pending()[1]
    batch = re.search(r"batch (\w+)", output)[1]
    project.edit("configs/experiment/sbm_equal.yaml", "sweep:", "swep: [")
    project.edit("configs/method/cl.yaml", "low: 0.2", "low: 0.3")
    # As Snakemake starts itself on a node.
    job = [
        "--mode=remote",
        "--target-jobs",
        f"simulate:batch={batch}",
        "--allowed-rules",
        "simulate",
        "--no-hooks",
    ]
    done = project.run(*job, PYTHONPROFILEIMPORTTIME="1")
    assert len(list(project.path.glob("results/tiny/jobs/*/*/*.json"))) == 1
    assert "matr.experiments.jobs.worker" in done.stderr and "matr.experiments.config.load" not in done.stderr


def test_a_batch_imports_what_it_needs_and_refuses_edited_code(project):
    project.pending()
    specs = sorted(project.path.glob(".snakemake/matr/batch-*.json"))
    spec = next(path for path in specs if b"cl_lambda" in path.read_bytes())
    command = [sys.executable, "-X", "importtime", "-m", "matr.experiments", "batch", spec, "batch.log"]
    project.edit("matr/baselines/_cl.py", "degree >= np", "degree > np")
    done = subprocess.run(command, cwd=project.path, capture_output=True, text=True)
    assert done.returncode == 1 and "its code changed after the run started" in done.stderr
    imported = set(re.findall(r"\| +(\w+)$", done.stderr, re.M))
    assert "sklearn" in imported and not imported & {
        "snakemake",
        "pydantic",
        "matplotlib",
        "cvxpy",
        "networkx",
    }


def test_a_dry_run_of_the_paper_for_a_cluster(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "snakemake", "-n", "--jobs=100", "-d", tmp_path]
    overrides = "overrides=experiments.digits.resources={threads:2,partition:big}"
    command += ["--cores=8", "--default-resources", "slurm_partition=usual", "--config", overrides]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert not re.search(r"\| +(sklearn|scipy|matplotlib)$", done.stderr, re.M)
    assert sum(map(int, dict(re.findall(r"^(simulate\w*) +(\d+)", done.stdout, re.M)).values())) == 40
    batches = [json.loads(path.read_bytes())["spec"] for path in tmp_path.glob(".snakemake/matr/batch-*")]
    for batch in batches:
        is_digits = {job["experiment"] == "digits" for job in batch["jobs"]}
        assert is_digits == {batch["resources"]["partition"] == "big"} == {batch["resources"]["threads"] == 2}
    assert not (tmp_path / "results").exists()


def test_the_rules_use_no_shell_syntax():
    rules = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    commands = re.findall(r'shell:\n +"(.*)"\n', rules)
    assert len(commands) == rules.count("shell:") == 5
    assert all(re.fullmatch(r"(\{[\w.]+(:q)?\}|[\w. -])+", command) for command in commands)


def test_a_killed_run_resumes(project, undisturbed):
    command = project.command("--config", "preset=tiny")
    process = subprocess.Popen(
        command, cwd=project.path, stderr=subprocess.PIPE, text=True, start_new_session=True
    )
    next(line for line in process.stderr if "steps" in line and "done" in line)
    done = {path: path.stat().st_mtime_ns for path in project.path.glob("results/tiny/jobs/*/*/[!.]*.json")}
    time.sleep(0.7)  # into the next job
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert done and not (project.path / "results/tiny/runs.csv").exists()

    project.run()
    assert project.result("runs.csv") == undisturbed.result("runs.csv")
    assert done == {path: path.stat().st_mtime_ns for path in done}


def test_a_failing_job_says_where_and_how_to_repeat_it(finished):
    finished.edit(
        "matr/baselines/_cl.py", "    degree = ", "    raise RuntimeError('out of luck')\n    degree = "
    )
    failed = finished.run(check=False)
    message = re.search(
        r"(failed: experiment sbm_equal, setting rho=1, method cl, run [01], seed \d+.*) \(log: (.*)\)",
        failed.stderr,
    )
    assert failed.returncode and message
    log = (finished.path / message[2]).read_text()
    alone = subprocess.run(
        log.splitlines()[-1], shell=True, cwd=finished.path, capture_output=True, text=True
    )
    assert alone.stderr.strip() == message[1]


def test_a_bad_config_stops_with_one_line(project):
    project.edit("configs/experiment/sbm_equal.yaml", "sweep:", "swep:")
    failed = project.run(check=False)
    assert failed.returncode == 2 and "Traceback" not in failed.stderr
    assert failed.stderr.endswith(
        "error: configs/experiment/sbm_equal.yaml: swep: unknown key; did you mean 'sweep'?\n"
    )


def test_the_report_has_every_artefact_captioned(finished):
    finished.run("--report", "report.html")
    page = (finished.path / "report.html").read_text(encoding="utf-8")
    assert "figure2.png" in page and "figure2_sbm.csv" in page and "Mean NMI behind Figure 2" in page


def test_the_documented_examples_run(project):
    page = (ROOT / "docs/experiments.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"```\w+\n# (\S+)\n(.*?)```", page, re.S):
        (project.path / name).write_text(text, encoding="utf-8")
    project.run(config=["experiments=dimensions,gap_by_size,shapes_of_blocks,more_blocks"], cores=1)
    table = pd.read_csv(io.BytesIO(project.result("tables/dimensions.csv")), index_col=0)
    assert list(table.index) == [5, 80] and (table[["MATR", "KNN", "Ward", "Median"]] > 0.2).all(axis=None)
    assert (project.path / "figures/tiny/dimensions.pdf").exists()
    table = pd.read_csv(io.BytesIO(project.result("tables/more_blocks.csv")), index_col=0)
    assert [row.partition(";")[0] for row in table.index] == ["n=48"] * 2 and "ECV" in table


def test_publishing_and_checking_the_reference(finished):
    def reference(action):
        command = [sys.executable, "-m", "matr.experiments.reference", action, "tiny"]
        return subprocess.run(command, cwd=finished.path, capture_output=True, text=True)

    assert "no finished run in results/reference" in reference("check").stderr
    assert reference("publish").returncode == 0
    assert (finished.path / "figures/reference/figure2.png").exists()
    assert "4 identical" in reference("check").stdout
    runs = pd.read_csv(finished.path / "results/tiny/runs.csv")
    runs.assign(nmi=runs.nmi - 0.1).to_csv(finished.path / "results/tiny/runs.csv", index=False)
    changed = reference("check")
    assert changed.returncode == 1 and "MATR: mean nmi differs by -0.100" in changed.stdout
