"""The rules' scripts do their jobs with the warm process, and without it."""

import json
import os
import shutil
import subprocess
import time

import psutil
import pytest

import atrah as library
from tests.weeks import TWIN, atrah
from tests.workflow.sweeps import SNAKEMAKE, jobs, plain_jobs


@pytest.fixture
def config(week):
    return {"instances": [str(week())], "strategy": "compact", "results": "my $results"}


@pytest.mark.slow
def test_a_very_long_tmpdir_is_no_obstacle(config, tmp_path):
    long = tmp_path.joinpath(*["scratch of a job" * 10] * 6)
    long.mkdir(parents=True)
    assert jobs(tmp_path, config, env=os.environ | {"TMPDIR": str(long)})["publish"] == 1


@pytest.mark.slow
def test_with_no_warm_process_a_script_does_the_work_itself(config, tmp_path):
    """`--no-hooks` skips `onstart`, which starts the warm process."""
    plain_jobs(tmp_path, config)
    results = tmp_path / "my $results"
    next(results.glob("cache/polish/*/record.json")).write_text("")
    shutil.rmtree(results / "benchmarks")
    assert plain_jobs(tmp_path, config, "--no-hooks") == {"polish": 1, "publish": 1, "compare": 1}
    assert library.check(tmp_path / "week", results / "default/week/compact/plan.csv").valid
    assert len(list((results / "benchmarks").rglob("*.tsv"))) == 3
    assert plain_jobs(tmp_path, config, "--dry-run") == {}


@pytest.mark.slow
def test_a_job_that_fails_in_the_warm_process_fails_its_rule(config, tmp_path):
    (tmp_path / "it.yaml").write_text(json.dumps(config))
    (tmp_path / "my $results/default/week/compact/plan.csv").mkdir(parents=True)
    failed = atrah("run", "it.yaml", cwd=tmp_path)
    assert failed.returncode == 1
    assert "the job failed or was killed" in failed.stderr
    log = tmp_path / "my $results/logs/publish/default/week/compact.log"
    assert "plan.csv: cannot be written" in log.read_text()


@pytest.mark.slow
def test_no_job_outlives_a_killed_snakemake(tmp_path):
    endless = {"instances": [str(TWIN)], "strategy": "compact", "gap": 0, "time_limit": 600}
    (tmp_path / "it.yaml").write_text(json.dumps(endless))
    with subprocess.Popen(SNAKEMAKE, cwd=tmp_path, stderr=subprocess.DEVNULL) as snakemake:
        while not any(tmp_path.glob("results/logs/whole_solve/*.log")):
            assert snakemake.poll() is None
            time.sleep(0.05)
        children = psutil.Process(snakemake.pid).children(recursive=True)
        snakemake.kill()
    _, unreaped = psutil.wait_procs(children, timeout=10)
    survivors = [child for child in unreaped if child.status() != psutil.STATUS_ZOMBIE]
    for child in survivors:
        child.kill()
    assert len(children) >= 3  # the script, the warm process and the job
    assert survivors == []
