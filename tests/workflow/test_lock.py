"""Workflows that share a folder of results take turns."""

import errno
import fcntl
import json
import os
import subprocess
import sys

import pytest

import atrah as library
from atrah.experiment.cache.lock import locked, require_not_superseded
from atrah.model.errors import InputError
from tests.workflow.sweeps import SNAKEMAKE, jobs

ATRAH_RUN = [sys.executable, "-m", "atrah", "run", "it.yaml"]


@pytest.fixture
def results(tmp_path):
    return tmp_path / "results"


@pytest.fixture
def config(week, results):
    return {"instances": [str(week())], "strategy": "compact", "results": str(results)}


def start(command, folder, config):
    folder.mkdir()
    (folder / "it.yaml").write_text(json.dumps(config))
    return subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True)


@pytest.mark.slow
def test_runs_from_two_folders_wait_their_turn_and_share_the_work(config, results, tmp_path):
    with locked(results):
        runs = [
            start(ATRAH_RUN, tmp_path / "one", config | {"name": "one"}),
            start(SNAKEMAKE, tmp_path / "two", config | {"name": "two"}),
        ]
        for run in runs:
            note = next(line for line in run.stderr if "Waiting for it to end" in line)
            assert f"{results} is in use by another run (process {os.getpid()} on " in note
        assert [entry.name for entry in results.iterdir()] == [".lock"]
    logs = "".join(run.communicate()[1] for run in runs)
    assert [run.returncode for run in runs] == [0, 0], logs
    assert logs.count("rule whole_solve:") == 1
    for name in ("one", "two"):
        assert library.check(tmp_path / "week", results / name / "week/compact/plan.csv").valid


@pytest.mark.slow
def test_a_dry_run_does_not_wait(config, results, tmp_path):
    with locked(results):
        assert jobs(tmp_path, config, "--dry-run")["whole_solve"] == 1


@pytest.mark.slow
def test_a_cluster_job_stops_once_a_later_workflow_has_the_folder(config, results, tmp_path):
    with locked(results):
        require_not_superseded(results)
        first_environment = dict(os.environ)
    with locked(results):
        require_not_superseded(results)
        (tmp_path / "it.yaml").write_text(json.dumps(config))
        command = [*SNAKEMAKE, "--mode", "remote"]
        job = subprocess.run(command, cwd=tmp_path, env=first_environment, capture_output=True)
    assert job.returncode != 0
    assert b"this job's workflow has ended" in job.stderr
    assert not (results / "cache").exists()


def test_without_file_locks_a_second_run_is_refused(results, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    refusal = r"is in use by another run .* delete .*\.locked"
    with locked(results):
        with pytest.raises(InputError, match=refusal), locked(results):
            pass
        assert (results / ".locked").exists()
    assert not (results / ".locked").exists()


@pytest.mark.slow
def test_results_that_cannot_be_written_are_refused_in_a_line(config, results, tmp_path):
    (results / ".lock").mkdir(parents=True)
    run = start(ATRAH_RUN, tmp_path / "one", config)
    log = run.communicate()[1]
    assert run.returncode == 2, log
    assert ".lock: cannot be written" in log
    assert "Traceback" not in log
