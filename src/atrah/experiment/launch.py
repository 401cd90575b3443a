"""Start Snakemake on the workflow that comes with the package."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from atrah.bundle import HOME
from atrah.experiment.validation import Origin


def launch(config: Path | None, arguments: Sequence[str], *, slurm: bool, resume: bool) -> NoReturn:
    """Become Snakemake, so that signals and the exit status are its own."""
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(HOME / "Snakefile")]
    if config is None and (own := Path("config/config.yaml")).is_file():
        config = own
    if config is not None:
        Origin([config])  # Snakemake would answer a file that is not YAML with a traceback
        command += ["--configfile", str(config.resolve())]
    # A flag with one value ends the list of configuration files, and later flags override it.
    command += ["--workflow-profile", str(HOME / "workflow/profiles" / ("slurm" if slurm else "local")), *arguments]
    if resume and (status := subprocess.run([*command, "--unlock"], check=False).returncode):
        sys.exit(status)
    os.execv(sys.executable, command)
