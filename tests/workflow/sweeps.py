"""Run real Snakemake, and count its jobs."""

import json
import re
from collections import Counter

from tests.weeks import atrah


def jobs(folder, config, *flags, env=None):
    """The jobs that a run did, or that a dry run would do, by rule."""
    (folder / "it.yaml").write_text(json.dumps(config))
    done = atrah("run", "it.yaml", *flags, cwd=folder, env=env)
    assert done.returncode == 0, done.stdout + done.stderr
    counted = Counter(
        re.findall(r"^(?:local)?rule (\w+):$", done.stdout + done.stderr, re.MULTILINE)
    )
    del counted["all"]
    return counted
