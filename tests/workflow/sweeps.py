"""Run real Snakemake, and count its jobs."""

import json
import re
import subprocess
import sys
from collections import Counter

from tests.weeks import ROOT, atrah

SNAKEMAKE = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile"]
SNAKEMAKE += ["--configfile", "it.yaml", "--cores", "1"]


def jobs(folder, config, *flags, env=None):
    """The jobs that `atrah run` did, or that its dry run would do, by rule."""
    (folder / "it.yaml").write_text(json.dumps(config))
    return _counted(atrah("run", "it.yaml", *flags, cwd=folder, env=env))


def plain_jobs(folder, config, *flags):
    """The jobs that plain `snakemake` did, by rule."""
    (folder / "it.yaml").write_text(json.dumps(config))
    command = [*SNAKEMAKE, *flags]
    return _counted(subprocess.run(command, cwd=folder, capture_output=True, text=True))


def _counted(process):
    log = process.stdout + process.stderr
    assert process.returncode == 0, log
    counts = Counter(re.findall(r"^(?:local)?rule (\w+):$", log, re.MULTILINE))
    del counts["all"]
    return counts
