"""Adapting Snakemake's SLURM plugin to clusters without accounting.

The plugin asks `sacct` whether a job has ended, and waits for ever if `sacct` does not work. It can use
`squeue` instead, provided that SLURM remembers a finished job (MinJobAge) until the plugin next asks.
"""

import re
import shutil
import subprocess
from typing import Protocol

from matr.experiments.config.errors import ConfigError

MAX_POLL_SECONDS = 180  # the longest that the plugin waits between two status checks


class PluginSettings(Protocol):
    status_command: str | None
    init_seconds_before_status_checks: int


def ensure_job_states(settings: PluginSettings) -> str | None:
    """Make sure that the plugin can learn the states of jobs, switching its `settings` to squeue if needed.

    Return a warning if the settings were changed. Raise a `ConfigError` if neither command would work.
    """
    has_accounting = _output(["sacct", "--allocations", "--noheader", "--starttime=now"]) is not None
    if has_accounting and settings.status_command != "squeue":
        return None
    age = re.search(r"^MinJobAge\s*=\s*(\d+)", _output(["scontrol", "show", "config"]) or "", re.MULTILINE)
    min_job_age = int(age[1]) if age else None
    # If MinJobAge is below three times the plugin's first wait, the plugin uses sacct even if that fails.
    age_needed_for_squeue = 3 * settings.init_seconds_before_status_checks
    forces_sacct = shutil.which("sacct") and (min_job_age or 0) < age_needed_for_squeue
    if has_accounting and forces_sacct:
        return None
    if min_job_age is not None and 0 < min_job_age <= MAX_POLL_SECONDS:
        advice = (
            "pass --slurm-status-command sacct"
            if has_accounting
            else "sacct does not answer either. Have MinJobAge raised to 300, or run inside one allocation"
        )
        raise ConfigError(
            f"SLURM forgets a job {min_job_age} s after it ends (MinJobAge), too soon for "
            f"--slurm-status-command squeue; {advice}"
        )
    if forces_sacct:
        advice = f"pass --slurm-init-seconds-before-status-checks {min_job_age // 3}" if min_job_age else ""
        raise ConfigError(
            "sacct does not answer, and at this MinJobAge the plugin ignores --slurm-status-command squeue; "
            + (advice or "take sacct off the PATH, or run inside one allocation")
        )
    if settings.status_command == "squeue":
        return None
    settings.status_command = "squeue"
    return "sacct does not answer, so jobs are watched as with --slurm-status-command squeue"


def _output(command: list[str]) -> str | None:
    """Return a command's output, or None if it is missing, fails or times out."""
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=20).stdout
    except (OSError, subprocess.SubprocessError):
        return None
