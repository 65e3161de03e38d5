"""Making sure that Snakemake can learn when a SLURM job ends. Its plugin would wait for ever."""

import re
import shutil
import subprocess
from typing import Any, Protocol

from matr.experiments.config.errors import ConfigError

LONGEST_PAUSE = 180  # seconds between two of the plugin's questions


class PluginSettings(Protocol):
    status_command: str | None
    init_seconds_before_status_checks: int


def ensure_job_states(settings: PluginSettings) -> str | None:
    """Switch the plugin's `settings` to squeue where sacct cannot answer. Returns a note if it did."""
    has_accounting = _output(["sacct", "--allocations", "--noheader", "--starttime=now"]) is not None
    if has_accounting and settings.status_command != "squeue":
        return None
    age = re.search(r"^MinJobAge\s*=\s*(\d+)", _output(["scontrol", "show", "config"]) or "", re.MULTILINE)
    remembered = int(age[1]) if age else None
    # Below this the plugin goes back to sacct, working or not.
    goes_back = shutil.which("sacct") and (remembered or 0) < 3 * settings.init_seconds_before_status_checks
    if has_accounting and goes_back:
        return None
    if remembered is not None and 0 < remembered <= LONGEST_PAUSE:
        way_out = (
            "pass --slurm-status-command sacct"
            if has_accounting
            else "sacct does not answer either. Have MinJobAge raised to 300, or run inside one allocation"
        )
        raise ConfigError(
            f"SLURM forgets a job {remembered} s after it ends (MinJobAge), too soon for "
            f"--slurm-status-command squeue; {way_out}"
        )
    if goes_back:
        lower = f"pass --slurm-init-seconds-before-status-checks {remembered // 3}" if remembered else ""
        raise ConfigError(
            "sacct does not answer, and at this MinJobAge the plugin ignores --slurm-status-command squeue; "
            + (lower or "take sacct off the PATH, or run inside one allocation")
        )
    if settings.status_command == "squeue":
        return None
    settings.status_command = "squeue"
    return "sacct does not answer, so jobs are watched as with --slurm-status-command squeue"


def do_not_ask_for_an_account(scheduler: Any) -> None:
    """Given none, the plugin asks sacct for an account, and fails where sacct is not installed."""
    if shutil.which("sacct") is None:
        scheduler._executor._fallback_account_arg = ""


def _output(command: list[str]) -> str | None:
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=20).stdout
    except (OSError, subprocess.SubprocessError):
        return None
