import os
import tempfile

import pytest

from atrah.experiment.sockets import socket_folder
from tests.workflow.sweeps import jobs


def test_a_very_long_tmpdir_is_no_obstacle(week, tmp_path):
    long = tmp_path.joinpath(*["scratch of a job" * 10] * 6)
    long.mkdir(parents=True)
    config = {"instances": [str(week())], "strategy": "compact"}
    assert jobs(tmp_path, config, env=os.environ | {"TMPDIR": str(long)})["publish"] == 1


@pytest.mark.parametrize("name", ["/" + "a" * 81, "/" + "é" * 40])
def test_a_folder_too_long_in_bytes_is_passed_over(monkeypatch, name):
    monkeypatch.setattr(tempfile, "tempdir", name)
    monkeypatch.setattr(os, "access", lambda folder, _: folder in (name, "/var/tmp"))
    assert socket_folder() == "/var/tmp"
