"""What the workflow computes, recomputes and reports when Snakemake runs it."""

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


def test_results_do_not_depend_on_cores_block_size_or_hash_seed(new_project, tiny_run):
    project, one_block = new_project(sys.executable), "overrides=experiments.sbm_equal.block_size=2"
    project.run("results/tiny/runs.csv", cores=2, config=[one_block], PYTHONHASHSEED="2")
    assert project.result("runs.csv") == tiny_run.result("runs.csv")


def test_methods_share_their_data_and_results_carry_provenance(tiny_run):
    runs = pd.read_csv(io.BytesIO(tiny_run.result("runs.csv")))
    assert list(runs.groupby("run").mean_degree.nunique()) == [1, 1] and runs.seed.nunique() == 2
    provenance = json.loads(tiny_run.result("provenance.json"))
    assert provenance["format_version"] == 1
    assert provenance["config"]["experiments"]["sbm_equal"]["data"]["sizes"] == [10] * 4
    assert provenance["environments"][0]["versions"]["pandas"] == pd.__version__
    assert len(pd.read_csv(io.BytesIO(tiny_run.result("solves.csv")))) == 2 * (21 + 1)


def test_editing_comments_or_plotting_code_recomputes_no_simulation(finished):
    finished.edit("configs/method/cl.yaml", "label: CL", "# a comment\nlabel: CL")
    finished.edit("matr/baselines/_cl.py", '"""Cai and Li', '# a comment\n"""As Cai and Li')
    assert "Nothing to be done" in finished.pending()[1]
    finished.edit("matr/experiments/summaries/figures.py", "dpi=200", "dpi=100")
    jobs, output = finished.pending()
    assert jobs == [] and "figure2.png" in output and "rule table" not in output


def test_editing_an_algorithm_recomputes_only_the_methods_that_use_it(finished):
    finished.edit("matr/baselines/_cl.py", "degree >= np", "degree > np")
    finished.edit("matr/select.py", "0.8", "0.7")  # neither method uses this module
    assert finished.pending()[0] == ["cl/0", "cl/1"]


def test_editing_a_config_value_recomputes_only_the_methods_that_use_it(finished):
    finished.edit("configs/config.yaml", "0.05, ", "")
    assert finished.pending()[0] == ["matr/0", "matr/1"]


def test_adding_runs_settings_or_methods_computes_only_the_new_runs(finished):
    finished.edit("configs/preset/tiny.yaml", "runs: 2", "runs: 3")
    assert finished.pending()[0] == ["cl/2", "matr/2"]
    finished.edit("configs/preset/tiny.yaml", "runs: 3", "runs: 2")
    finished.edit("configs/preset/tiny.yaml", "rho: [1.0]", "rho: [0.5, 1.0]")
    finished.edit("configs/preset/tiny.yaml", "{ecv: null}", "{}")
    parts, output = finished.pending()
    assert parts == ["cl/2", "cl/3", "ecv/0", "ecv/1", "matr/2", "matr/3"] and "sbm_equal: 8 runs" in output


def test_changes_are_detected_when_reverted_and_without_snakemakes_metadata(finished):
    def header(*overrides):
        finished.run("results/tiny/tables/figure2_sbm.csv", config=overrides)
        return finished.result("tables/figure2_sbm.csv").splitlines()[0]

    relabelled = (
        "overrides=experiments.sbm_equal.methods={cl:{label:Other}} 'experiments.sbm_equal.data={rho: 1.0}'"
    )
    assert b"Other" in header(relabelled) and b"CL" in header()
    shutil.rmtree(finished.path / ".snakemake")
    assert b"Other" in header(relabelled)
    shutil.rmtree(finished.path / ".snakemake")
    finished.edit("matr/baselines/_cl.py", "degree >= np", "degree > np")
    assert finished.pending()[0] == ["cl/0", "cl/1"]


def test_deleted_or_forced_runs_are_computed_again(finished):
    (finished.path / "results/tiny/jobs/sbm_equal/cl/1.jsonl").unlink()
    assert finished.pending()[0] == ["cl/1"]
    assert "4 runs to compute" in finished.run("--dry-run", "--forceall").stderr


def test_a_queued_cluster_job_ignores_later_edits_of_the_configs(finished, tiny_run):
    part = "jobs/sbm_equal/cl/0.jsonl"
    (finished.path / "results/tiny" / part).unlink()
    finished.edit("configs/experiment/sbm_equal.yaml", "sweep:", "swep: [")
    finished.edit("configs/method/cl.yaml", "low: 0.2", "low: 0.3")
    # These are the options with which Snakemake starts itself on a cluster node.
    job = "simulate:preset=tiny,study=sbm_equal,method=cl,part=0"
    finished.run("--mode=remote", "--target-jobs", job, "--allowed-rules", "simulate", "--no-hooks")
    assert json.loads(finished.result(part))["job"] == json.loads(tiny_run.result(part))["job"]


def test_a_job_imports_what_it_needs_and_refuses_edited_code(finished):
    command = [sys.executable, "-X", "importtime", "-m", "matr.experiments", "simulate"]
    command += [".snakemake/matr/tiny.json", "job.log", "1", "sbm_equal/cl/0"]
    finished.edit("matr/baselines/_cl.py", "degree >= np", "degree > np")
    done = subprocess.run(command, cwd=finished.path, capture_output=True, text=True)
    assert done.returncode == 1 and "its code changed after the workflow started" in done.stderr
    imported = set(re.findall(r"\| +(\w+)$", done.stderr + (finished.path / "job.log").read_text(), re.M))
    assert "sklearn" in imported and not imported & {
        "snakemake",
        "pydantic",
        "matplotlib",
        "cvxpy",
        "networkx",
    }


def test_a_target_path_selects_its_preset_and_needs_only_its_studies(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "snakemake", "figures/paper/figure1.png", "-n"]
    command += ["-d", tmp_path, "--config", "preset=tiny"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert set(re.findall(r"results/paper/jobs/(\w+)", done.stdout)) == {"bandwidth_curve", "lambda_curve"}
    assert "matr: 20 runs to compute" in done.stderr and not (tmp_path / "results").exists()
    assert not re.search(r"\| +(sklearn|scipy|matplotlib)$", done.stderr, re.M)


def test_a_dry_run_of_the_paper_for_a_cluster(forked_python, tmp_path):
    overrides = "overrides=experiments.digits.resources={threads:2,partition:big}"
    command = [forked_python, "-m", "snakemake", "-n", "--executor=dryrun", "--jobs=100", "--cores=8"]
    command += ["-d", tmp_path, "--default-resources", "slurm_partition=usual", "--config", overrides]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout.count("Group job ") == 40
    placed = re.findall(
        r"wildcards: .*study=(\w+), method.*\n(?:.*threads.*\n)?.*slurm_partition=(\w+)", done.stdout
    )
    assert {(study == "digits", partition) for study, partition in placed} == {
        (True, "big"),
        (False, "usual"),
    }


def test_a_method_that_imports_matr_depends_on_its_networks_and_baselines(project):
    (project.path / "own.py").write_text(
        "import matr\ndef count(A):\n    return [matr.baselines.usvt(A)] * A.shape[0]"
    )
    study = "defaults: [/data: network, /method@methods.usvt: usvt]\nn_clusters_known: false\nruns: 1\n"
    study += "methods: {own: {label: Own, takes: graph, _target_: own.count}}"
    (project.path / "configs/experiment/mine.yaml").write_text(study)
    target, config = "results/tiny/studies/mine.csv", ["experiments=mine"]
    project.run(target, config=config)
    project.edit("matr/datasets/networks/polbooks.edges.csv", "target\n", "target\n0,100\n")
    assert project.pending(target, config=config)[0] == ["own/0"]  # its code could load any network
    shutil.copy(ROOT / "matr/datasets/networks/polbooks.edges.csv", project.path / "matr/datasets/networks")
    project.edit("matr/baselines/_cl.py", "degree >= np", "degree > np")
    assert project.pending(target, config=config)[0] == ["own/0"]
    project.edit("matr/datasets/networks/football.edges.csv", "target\n", "target\n0,100\n")
    assert project.pending(target, config=config)[0] == ["own/0", "usvt/0"]


def test_snakemakes_dag_and_summary_show_the_simulations(finished):
    assert "method: cl" in finished.run("--dag", "dot").stdout
    summary = pd.read_csv(io.StringIO(finished.run("--summary").stdout), sep="\t")
    assert set(summary.plan) == {"no update"} and (summary.rule == "simulate").sum() == 4


def test_the_rules_use_no_shell_syntax():
    rules = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    commands = re.findall(r'shell:\n +"(.*)"\n', rules)
    assert len(commands) == rules.count("shell:") == 7
    assert all(re.fullmatch(r"(\{[\w.]+(:q)?\}|[\w. -])+", command) for command in commands)


def test_a_killed_run_resumes(project, tiny_run):
    command = [project.python, "-m", "snakemake", "--cores=1", "--config", "preset=tiny"]
    process = subprocess.Popen(command, cwd=project.path, stderr=subprocess.PIPE, text=True, process_group=0)
    next(line for line in process.stderr if "steps" in line and "done" in line)
    done = {path: path.stat().st_mtime_ns for path in project.path.glob("results/tiny/jobs/*/*/[!.]*.jsonl")}
    while len(list(project.path.glob("results/tiny/logs/jobs/*/*/*"))) <= len(done):  # the next job starts
        assert process.poll() is None
        time.sleep(0.01)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert done and not (project.path / "results/tiny/runs.csv").exists()

    project.run("results/tiny/runs.csv")
    assert project.result("runs.csv") == tiny_run.result("runs.csv")
    assert done == {path: path.stat().st_mtime_ns for path in done}


def test_a_failing_job_names_its_run_and_logs_a_command_that_repeats_it(finished):
    finished.edit(
        "matr/baselines/_cl.py", "    degree = ", "    raise RuntimeError('test failure')\n    degree = "
    )
    failed = finished.run(check=False)
    message = re.search(
        r"(failed: experiment sbm_equal, setting rho=1, method cl, run [01], seed \d+.*) \(log: (.*)\)",
        failed.stderr,
    )
    assert failed.returncode and message
    log = (finished.path / message[2]).read_text()
    command = next(line for line in log.splitlines() if " -m matr.experiments run " in line)
    debugged = subprocess.run(
        command.replace(" -m ", " -m pdb -c continue -m ", 1),
        input="quit\nquit\n",
        shell=True,
        cwd=finished.path,
        capture_output=True,
        text=True,
    )
    assert "RuntimeError: test failure" in debugged.stderr and ")cl_lambda()\n-> raise" in debugged.stdout
    assert finished.pending("results/tiny/tables/figure2_sbm.csv")[0] == ["cl/0", "cl/1"]


def test_a_bad_config_stops_with_one_line(project):
    project.edit("configs/experiment/sbm_equal.yaml", "sweep:", "swep:")
    failed = project.run(check=False)
    assert failed.returncode == 2 and "Traceback" not in failed.stderr
    assert failed.stderr.endswith(
        "error: configs/experiment/sbm_equal.yaml: swep: unknown key; did you mean 'sweep'?\n"
    )


def test_snakemakes_report_has_the_figure_and_the_table_with_captions(finished):
    finished.run("--report", "report.html")
    page = (finished.path / "report.html").read_text(encoding="utf-8")
    assert "figure2.png" in page and "figure2_sbm.csv" in page and "Mean NMI behind Figure 2" in page
    assert '"simulate"' in page


def test_the_documented_examples_run(lab):
    """On the pages that show files of configs/, a block that starts with `# PATH` is the file at PATH."""
    for path in sorted(ROOT.glob("docs/**/*.md")):
        files = re.findall(r"```\w+\n# (\S+)\n(.*?)```", path.read_text(encoding="utf-8"), re.S)
        if any(name.startswith("configs/") for name, _ in files):
            for name, text in files:
                lab.write(name, text)
    lab.run("dimensions", "gap_by_size", "shapes_of_blocks", "more_blocks", "scaling", overrides="")
    table = lab.table("dimensions")
    assert list(table.index) == ["5", "80"] and (table[["MATR", "KNN", "Ward", "Median"]] > 0.2).all(
        axis=None
    )
    assert all(lab.panels(figure)[0][1] for figure in lab.summaries.figures)
    table = lab.table("more_blocks")
    assert [row.partition(";")[0] for row in table.index] == ["n=48"] * 2 and "ECV" in table
    assert "KNN" in lab.table("scaling_ari") and "KNN − Ward" in lab.text("scaling_ari.md")


def test_publishing_and_checking_the_reference(finished):
    def reference(action):
        command = [finished.python, "-m", "matr.experiments.reference", action, "tiny"]
        return subprocess.run(command, cwd=finished.path, capture_output=True, text=True)

    assert "no finished run in results/reference" in reference("check").stderr
    assert reference("publish").returncode == 0
    assert (finished.path / "figures/reference/figure2.png").exists()
    assert (finished.path / "results/reference/index.html").read_bytes() == finished.result("index.html")
    assert "4 identical" in reference("check").stdout
    runs = pd.read_csv(finished.path / "results/tiny/runs.csv")
    runs.assign(nmi=runs.nmi - 0.1).to_csv(finished.path / "results/tiny/runs.csv", index=False)
    changed = reference("check")
    assert changed.returncode == 1 and "MATR: mean nmi differs by -0.100" in changed.stdout
    assert "is older than" in reference("publish").stderr


def test_copied_results_of_other_code_are_made_again_whatever_their_times(project, tiny_run):
    project.edit("matr/baselines/_cl.py", "degree >= np", "degree > np")
    project.edit("matr/experiments/summaries/figures.py", "dpi=200", "dpi=100")
    for name in "results", "figures":
        shutil.copytree(tiny_run.path / name, project.path / name, copy_function=shutil.copy)
    parts, output = project.pending()
    assert parts == ["cl/0", "cl/1"] and "out of date: matr/baselines/_cl.py changed" in output


def test_the_page_follows_its_templates(finished):
    finished.edit("matr/experiments/summaries/templates/style.css", "body", "html body")
    parts, output = finished.pending()
    assert parts == [] and "rule page" in output and "rule table" not in output
