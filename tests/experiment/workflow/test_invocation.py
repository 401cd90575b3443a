"""These fail when a release of Snakemake changes what its manual does not promise."""

import json
import shlex
import subprocess
import sys

import pytest

RECORDING_SNAKEFILE = """
import json
from atrah.experiment.workflow.invocation import read_invocation

def record(moment):
    with open(f"{moment}.json", "w") as file:
        json.dump(read_invocation(workflow)._asdict(), file)
    return []

record("parsing")

rule only:
    input: lambda wildcards: record("graph")
    output: touch("made")
"""
SPAWNING_SNAKEFILE = """
from atrah.experiment.workflow import invocation

invocation.PYTHON = "./my python"
invocation.quote_python_path()

rule only:
    output: touch("made")
    run: pass
"""


def snakemake(folder, snakefile, *flags):
    (folder / "Snakefile").write_text(snakefile)
    command = [sys.executable, "-m", "snakemake", "--cores", "1", *flags]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "true_fields"),
    [
        ("", {"runs_jobs"}),
        ("--dry-run --forcerun only", {"is_dry_run", "forces_jobs"}),
        ("--dag --forceall", {"forces_jobs"}),
        ("--mode remote", {"is_cluster_job", "runs_jobs"}),
    ],
)
def test_snakemake_still_tells_how_it_was_started(tmp_path, flags, true_fields):
    config_file = tmp_path / "it.yaml"
    config_file.write_text("in_file: 1")
    configured = ["--configfile", str(config_file), "--config", "given=word"]
    snakemake(tmp_path, RECORDING_SNAKEFILE, *flags.split(), *configured)

    in_graph = json.loads((tmp_path / "graph.json").read_text())
    assert {field for field, value in in_graph.items() if value is True} == true_fields
    in_parsing = json.loads((tmp_path / "parsing.json").read_text())
    assert in_parsing["config_files"] == [str(config_file)]
    assert in_parsing["overrides"] == {"given": "word"}
    assert in_parsing["is_cluster_job"] == in_graph["is_cluster_job"]


@pytest.mark.slow
def test_snakemake_still_needs_the_interpreters_path_quoted(tmp_path):
    python = tmp_path / "my python"
    python.write_text(f'#!/bin/sh\ntouch started\nexec {shlex.quote(sys.executable)} "$@"\n')
    python.chmod(0o755)
    snakemake(tmp_path, SPAWNING_SNAKEFILE)
    assert (tmp_path / "started").exists()
