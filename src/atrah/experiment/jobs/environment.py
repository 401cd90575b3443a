"""What the Snakefile tells its scripts, through their environment.

None of it goes into a rule's `params`, since it has no bearing on the rule's output.
"""

import json
import os
from typing import Any, NamedTuple

PYTHON_VARIABLE = "ATRAH_PYTHON"
PORT_VARIABLE = "ATRAH_WARM_PORT"
TOKEN_VARIABLE = "ATRAH_WARM_TOKEN"
_CONTEXT_VARIABLE = "ATRAH_JOB_CONTEXT"


class JobContext(NamedTuple):
    """What a script needs to do its job with no warm process."""

    config_files: list[str]
    overrides: dict[str, Any]
    """The values of Snakemake's `--config`."""
    snakemake_process: int
    outdated_marker: str
    """The folder that is an input of the jobs whose outputs are out of date. It may not exist."""


def export_job_context(context: JobContext, python: str) -> None:
    """Have scripts do their jobs themselves with this interpreter, until a warm process starts."""
    os.environ[PYTHON_VARIABLE] = python
    os.environ[_CONTEXT_VARIABLE] = json.dumps(context._asdict(), default=str)
    # A cluster's job inherits these from the submitting machine.
    os.environ.pop(PORT_VARIABLE, None)
    os.environ.pop(TOKEN_VARIABLE, None)


def read_job_context() -> JobContext:
    """Read what the Snakefile has exported."""
    return JobContext(**json.loads(os.environ[_CONTEXT_VARIABLE]))
