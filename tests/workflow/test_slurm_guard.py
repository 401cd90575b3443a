import os
import subprocess

from tests.weeks import ROOT


def test_the_slurm_test_refuses_a_machine_that_has_a_configuration(tmp_path):
    conf = tmp_path / "slurm.conf"
    conf.write_text("ClusterName=theirs\n")
    command = [ROOT / "tests/slurm/one_node.sh", "touch", tmp_path / "ran"]
    done = subprocess.run(
        command,
        env=os.environ | {"SLURM_CONF": str(conf)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 2
    assert "has a Slurm configuration" in done.stderr
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        ("slurm.conf", "ClusterName=theirs\n")
    ]
