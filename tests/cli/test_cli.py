import re
import subprocess
import sys

import pytest

from tests.weeks import SHUTTLE, SMALL, atrah, outside


@pytest.mark.slow
def test_generate_solve_and_check(tmp_path):
    week = tmp_path / "week"
    out = tmp_path / "out"
    assert atrah("generate", "--out", week, "--flights", 60).returncode == 0
    assert atrah("solve", week, "--out", out, "--set", "lns.rounds=1").returncode == 0
    assert atrah("check", week, out / "plan.csv").stdout.startswith("valid")
    (out / "plan.csv").write_text((out / "plan.csv").read_text().replace("true", "false"))
    invalid = atrah("check", week, out / "plan.csv")
    assert invalid.returncode == 1
    assert invalid.stdout.startswith("rule 6")
    assert atrah("generate", "--out", week).returncode == 2


@pytest.mark.slow
def test_bad_input_exits_2_and_leaves_the_earlier_result(week, tmp_path):
    out = tmp_path / "out"
    atrah("solve", week(), "--out", out)
    before = {path: path.read_bytes() for path in out.iterdir()}
    failed = atrah("solve", week(options=SHUTTLE["options"] + "A,HUGE,1,1\n"), "--out", out)
    assert failed.returncode == 2
    assert failed.stderr.endswith(
        "row 10, column fleet: 'HUGE' is an unknown fleet; add it, or drop this row\n"
    )
    assert before
    assert {path: path.read_bytes() for path in out.iterdir()} == before


@pytest.mark.slow
def test_no_complete_plan_exits_3(week, tmp_path):
    assert atrah("solve", week(bases="fleet,station\n"), "--out", tmp_path / "out").returncode == 3


@pytest.mark.slow
def test_the_outside_judge_accepts_a_plan(tmp_path):
    judge = outside("check_plan.py")
    atrah("solve", SMALL[3], "--out", tmp_path)
    command = [sys.executable, judge, SMALL[3], tmp_path / "plan.csv"]
    assert subprocess.run(command, check=False).returncode == 0


def test_help_and_version_load_no_solver():
    for flag, shown in (("--help", "solve"), ("--version", "atrah 0.")):
        command = [sys.executable, "-X", "importtime", "-m", "atrah", flag]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        assert shown in done.stdout
        assert "numpy" not in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [
        ["-c", "import atrah; atrah.solve('week', 'out')"],
        ["-m", "atrah", "solve", "week", "--out", "out"],
    ],
    ids=["python", "command"],
)
def test_a_plain_solve_loads_nothing_of_the_workflow(week, tmp_path, arguments):
    week()
    # With -v, Python names each module that it loads, however that is imported.
    command = [sys.executable, "-v", *arguments]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    loaded = re.findall(r"^import '([\w.]+)'", done.stderr, re.MULTILINE)
    assert {"atrah.api", "atrah.runner.local", "atrah.report.plan.workbook"} <= set(loaded)
    assert [name for name in loaded if name.startswith(("atrah.experiment", "snakemake"))] == []


@pytest.mark.slow
def test_init_lays_out_an_experiment_only_in_an_empty_folder(tmp_path):
    assert atrah("init", ".", cwd=tmp_path).returncode == 0
    assert "greedy_run" in atrah("run", "--dry-run", cwd=tmp_path).stdout
    assert atrah("init", ".", cwd=tmp_path).returncode == 2


@pytest.mark.parametrize("command", ["solve", "import", "export", "run"])
def test_a_command_has_help(command):
    assert "Usage: atrah" in atrah(command, "--help").stdout


@pytest.mark.parametrize("command", ["solve", "import", "export"])
def test_bad_usage_exits_2(command):
    assert atrah(command).returncode == 2
    assert atrah(command, "--out").returncode == 2


@pytest.mark.slow
def test_the_slurm_plugin_knows_the_flags_of_its_profile(tmp_path):
    done = atrah("run", "--slurm", "--dry-run", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
