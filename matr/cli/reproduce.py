"""`matr reproduce`: the pipeline, wherever the package is installed."""

import subprocess
import sys
from pathlib import Path

import matr


def reproduce(preset: str, cores: int | None, out: str) -> int:
    package = Path(matr.__file__).parent
    # A wheel carries its own copy of the workflow; a checkout has it beside the package.
    home = package / "_pipeline" if (package / "_pipeline").is_dir() else package.parent
    presets = sorted(path.stem for path in (home / "configs/preset").glob("*.yaml"))
    if preset not in presets:
        raise ValueError(f"unknown preset {preset!r}; choose from {', '.join(presets)}")
    Path(out).mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(home / "Snakefile")]
    status = subprocess.call(
        [*command, "--cores", str(cores or "all"), "--config", f"preset={preset}"], cwd=out
    )
    if status == 0:
        print(f"Wrote {Path(out, 'results', preset)} and {Path(out, 'figures', preset)}.")
    return status
