"""Remedies are commands to paste, from any working folder."""

import html
import json
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import atrah as library
from atrah.io.tables.instance import read_instance
from atrah.model.errors import AssumptionWarning
from tests.weeks import DATED, FLEETS, SHUTTLE, atrah, write_week

QUICK = {"remedies.seconds": 1}
NO_AIRCRAFT = f"{FLEETS}\nBIG,0,30,240,2\nSMALL,0,30,240,2\n"


def paste(command, cwd):
    script = f'atrah() {{ {shlex.quote(sys.executable)} -m atrah "$@"; }}; {command}'
    done = subprocess.run(
        ["sh", "-c", script], cwd=cwd, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    words = shlex.split(command)
    return summary_in(Path(words[words.index("--out") + 1]))


def summary_in(folder):
    return json.loads((folder / "summary.json").read_text())


def stranded(folder, names):
    """A period with flights from a station that no tail can reach."""
    flights = "".join(f"{name},FAR,HUB,2026-06-09,12:00,60\n" for name in names)
    options = "".join(f"{name},BIG,1,1\n" for name in names)
    tables = {"flights": DATED["flights"] + flights, "options": SHUTTLE["options"] + options}
    return write_week(folder, **DATED | tables)


@pytest.mark.slow
def test_from_no_plan_to_the_next_period_by_the_printed_command(tmp_path):
    folder = stranded(tmp_path / "it's $here", ["E.1 x"])
    out = tmp_path / "my plan"
    settings = ["--seed", 3, "--set", "remedies.seconds=1", "--set", "what_if.add.turn_minutes=5"]
    failed = atrah("solve", folder.name, "--out", out.name, *settings, cwd=tmp_path)
    command = summary_in(out)["remedies"][-1]["command"]
    assert f"\n  {command}\n" in failed.stdout
    assert command in html.unescape((out / "report.html").read_text())

    summary = paste(command, cwd=folder)
    assert summary["cost"] == -800
    assert (summary["settings"]["seed"], summary["settings"]["remedies"]["seconds"]) == (3, 1)

    checked = atrah("check", folder, out)
    assert checked.stdout.startswith("valid, cost -800.00")
    assert "Applied the what-ifs" in checked.stderr
    assert atrah("check", folder, out, "--no-what-ifs").returncode == 1

    advanced = atrah("advance", folder, out, "--to", "2026-06-09", "--out", tmp_path / "next")
    assert "Applied the what-ifs" in advanced.stderr
    left = read_instance(tmp_path / "next")
    assert left.fleets.turn.tolist() == [35, 35]
    assert left.flights.drop_cost[left.flights.name == "E.1 x"].tolist() == [0]
    with pytest.warns(AssumptionWarning, match="may hold the added amounts already"):
        library.check(tmp_path / "next", out)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("names", "in_a_file"),
    [
        (["E", "E.1"], False),
        (["E\x7f1"], True),
        ([f"E{number}" for number in range(2000)], True),
    ],
    ids=["dots", "refused by YAML", "too many"],
)
def test_only_what_does_not_fit_a_command_goes_into_a_file(tmp_path, names, in_a_file):
    result = library.solve(stranded(tmp_path / "in", names), tmp_path / "out", settings=QUICK)
    command = result.summary["remedies"][-1]["command"]
    assert ("--what-if" in shlex.split(command)) == in_a_file
    assert len(command.replace(str(tmp_path), "")) < 150
    summary = paste(command, cwd=tmp_path)
    assert summary["cost"] == -800
    assert sorted(summary["settings"]["what_if"]["set"]["drop_cost"]) == sorted(names)


@pytest.mark.slow
def test_a_remedy_may_undo_an_earlier_what_if(week, tmp_path):
    result = library.solve(week(), tmp_path / "out", settings={"what_if.closed_bases": "HUB"})
    remedy = next(each for each in result.summary["remedies"] if each["text"].endswith("at HUB"))
    assert paste(remedy["command"], cwd=tmp_path)["cost"] == remedy["cost"]


@pytest.mark.slow
def test_a_command_finds_dataframes_and_a_start_plan_that_was_set_aside(week, tmp_path):
    out = tmp_path / "out"
    library.solve(week(), out)
    frames = {file.stem: pd.read_csv(file) for file in week(fleets=NO_AIRCRAFT).iterdir()}
    remedy = library.solve(frames, out, start=out / "plan.csv").summary["remedies"][0]
    assert paste(remedy["command"], cwd=tmp_path)["cost"] == remedy["cost"]
