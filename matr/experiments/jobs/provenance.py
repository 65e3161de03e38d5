"""Recording the commit, the package versions and the machine that a result was computed with."""

import json
import platform
import shlex
import subprocess
import sys
from functools import cache
from importlib import metadata
from pathlib import Path

import matr
from matr.experiments.jobs.records import Environment

ROOT = Path(matr.__file__).resolve().parents[1]
FORMAT_VERSION = 1  # of the stored results
GIT_DESCRIBE = "git --no-optional-locks describe --always --dirty --abbrev=40 --exclude=*"
PACKAGES = ("numpy", "scipy", "scikit-learn", "pandas", "hydra-core", "snakemake", "cvxpy", "networkit")


@cache
def environment(project: Path) -> Environment:
    """`project` is the folder of the user's configs."""
    versions = {name: metadata.version(name) for name in PACKAGES}
    found: Environment = {
        "commit": commit(),
        "versions": {"matr": matr.__version__, "python": platform.python_version(), **versions},
        "platform": f"{platform.system()} {platform.machine()}",
    }
    if project != ROOT and (own := _describe(project)):
        found["user_commit"] = own
    return found


def commit() -> str | None:
    """Return the checkout's commit or the one that pip installed from, or None for a plain wheel."""
    if (ROOT / ".git").exists():
        return _describe(ROOT)
    try:
        origin = json.loads(metadata.distribution("matr").read_text("direct_url.json") or "{}")
    except (OSError, metadata.PackageNotFoundError):
        return None
    return origin.get("vcs_info", {}).get("commit_id")


def _describe(folder: Path) -> str | None:
    try:
        command = shlex.split(GIT_DESCRIBE)
        return subprocess.check_output(command, cwd=folder, text=True, stderr=subprocess.DEVNULL).strip()
    except (OSError, subprocess.CalledProcessError):
        return None


def peak_memory_mb() -> float | None:
    """Return this process's peak memory on Linux, and None elsewhere.

    It is read from /proc, because getrusage would include the peak of the parent process.
    """
    if sys.platform != "linux":
        return None
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
