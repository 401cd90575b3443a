"""The two things that the workflow needs and that Snakemake's manual offers no way to do.

tests/experiment/workflow/test_invocation.py fails when a release of Snakemake changes either.
"""

import shlex
import sys
from typing import Any, NamedTuple

PYTHON = sys.executable
"""The interpreter's path, before it is quoted."""


class Invocation(NamedTuple):
    """How Snakemake was started."""

    config_files: list[str]
    overrides: dict[str, Any]
    """The values of `--config`, apart from those of the files."""
    is_cluster_job: bool
    is_dry_run: bool
    runs_jobs: bool
    """False for a dry run, and for `--report`, `--dag` and the like."""
    forces_jobs: bool
    """Whether `--forcerun` or `--forceall` was given."""


def read_invocation(workflow: Any) -> Invocation:
    """Read the Snakefile's `workflow` object, and change nothing in it.

    The last three fields are known only once the graph of jobs is being built.
    """
    graph = workflow.dag_settings
    return Invocation(
        config_files=[str(file) for file in workflow.configfiles],
        overrides=dict(workflow.config_settings.config),
        is_cluster_job=not workflow.is_main_process,
        is_dry_run=workflow.dryrun,
        runs_jobs=workflow.execution_settings is not None and not workflow.dryrun,
        forces_jobs=graph is not None and bool(graph.forcerun or graph.forceall),
    )


def quote_python_path() -> None:
    """Let the interpreter's path have a space. Snakemake puts it into job scripts unquoted."""
    sys.executable = shlex.quote(PYTHON)
