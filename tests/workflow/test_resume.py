import json
import os
import signal
import subprocess
import sys
import time

import pytest

import atrah as library
from tests.weeks import TWIN
from tests.workflow.sweeps import jobs


@pytest.mark.slow
def test_a_sweep_killed_in_mid_solve_goes_on(tmp_path):
    config = {"instances": [str(TWIN)], "gap": 0.01}
    (tmp_path / "it.yaml").write_text(json.dumps(config))
    command = [sys.executable, "-m", "atrah", "run", "it.yaml"]
    with subprocess.Popen(
        command, cwd=tmp_path, start_new_session=True, stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None and not any(tmp_path.glob("results/logs/improve/*.log")):
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGKILL)
    (log,) = tmp_path.glob("results/logs/improve/*.log")
    finished = {
        file: file.stat().st_mtime_ns for file in tmp_path.glob("results/cache/*/*/*.parquet")
    }
    # What a kill in mid-write would leave at worst.
    broken = tmp_path / "results/cache/improve" / log.stem
    broken.mkdir(parents=True)
    (broken / "routing.parquet").write_text("PAR1 and no more")

    remaining = ("improve", "explain", "verify", "polish", "publish", "compare")
    assert jobs(tmp_path, config) == dict.fromkeys(remaining, 1)
    assert jobs(tmp_path, config, "--resume") == {}
    assert finished == {file: file.stat().st_mtime_ns for file in finished} != {}
    assert library.check(TWIN, tmp_path / "results/default/twin/guided/plan.csv").valid
