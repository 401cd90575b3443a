import json
import os
import pty
import re
import subprocess
import sys
from contextlib import suppress

import pytest

from atrah.experiment.experiment import Experiment
from atrah.experiment.launch import _lacks_accounting, _sorted_out
from atrah.experiment.overrides import merged_settings, packed
from atrah.stages.step import Step
from atrah.strategies import STRATEGIES
from tests.weeks import ROOT, SMALL


def test_a_terminal_shows_a_bar_and_ends_with_the_table(week, tmp_path):
    (tmp_path / "it.yaml").write_text(f"instances: [{week().name}]\nseeds: [0, 1]")
    command = [
        sys.executable,
        "-m",
        "atrah",
        "run",
        "--config",
        "guided.patience=3",
        "it.yaml",
        "--set",
        "name=045",
    ]
    (screen, terminal), shown = pty.openpty(), b""
    with subprocess.Popen(
        command, cwd=tmp_path, stdout=terminal, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ):
        os.close(terminal)
        with suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    lines = [
        re.sub(r"\x1b\[[\d;?]*\w", "", line).rpartition("\r")[2]
        for line in shown.decode().split("\r\n")
    ]
    assert (len(lines) < 10, "18/18" in lines[0], lines[3].split()[:4]) == (
        True,
        True,
        ["guided", "2", "of", "2"],
    ), lines
    assert lines[-2] == "0 of 2 runs have no plan. See results/045/comparison.html"
    summary = json.loads((tmp_path / "results/045/week/guided,seed=0/summary.json").read_text())
    assert summary["settings"]["guided"]["patience"] == 3


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("-n --forcerun lns it.yaml", (["it.yaml"], [], ["-n", "--forcerun", "lns"])),
        (
            "--config a.b=1 start=p.yaml it.yml -c 2",
            (["it.yml"], ["a.b=1", "start=p.yaml"], ["-c", "2"]),
        ),
        (
            "--profile p.yaml a.yaml --configfile=b.json",
            (["a.yaml", "b.json"], [], ["--profile", "p.yaml"]),
        ),
    ],
)
def test_the_configuration_may_stand_anywhere(line, expected):
    assert _sorted_out(line.split()) == expected


def test_the_command_line_overrides_a_key_however_the_file_wrote_it(tmp_path):
    (file := tmp_path / "it.yaml").write_text(
        "lns: {rounds: 1}\nlns.step_days: 2\nvariants: {1.10: {gap: 0}}"
    )
    overrides = dict(
        [packed(["lns.rounds=4", "lns={step_days: 3}", "variants={b: {}}"]).split("=")]
    )
    given = merged_settings([file], overrides)
    assert given == {
        "lns": {"rounds": 4, "step_days": 3},
        "variants": {"1.10": {"gap": 0}, "b": {}},
    }


@pytest.mark.parametrize(
    ("storage", "lacks"), [("accounting_storage/slurmdbd", False), ("(null)", True)]
)
def test_squeue_is_asked_for_only_where_there_is_no_accounting(
    tmp_path, monkeypatch, storage, lacks
):
    (mock := tmp_path / "scontrol").write_text(
        f"#!/bin/sh\necho 'AccountingStorageType   = {storage}'\n"
    )
    mock.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert _lacks_accounting() == lacks


def test_the_rules_name_just_the_inputs_that_the_strategies_give_them(tmp_path):
    (tmp_path / "plan.csv").touch()
    variants = {
        f"{name} {rounds}": {"strategy": name, "lns.rounds": rounds}
        for name in STRATEGIES
        for rounds in (0, 2)
    }
    variants["again"] = {"start": str(tmp_path / "plan.csv")}
    grid = {"what_if.add.aircraft": [0, 1], "solve_again.fleets_per_flight": [None, 1]}
    sweep = Experiment(
        {"instances": [SMALL[3]], "variants": variants, "grid": grid}, [], read_instances=False
    )
    used = {
        (step.name, name, parent.name)
        for step in sweep.steps.values()
        for name, given in step.inputs.items()
        for parent in ([given] if isinstance(given, Step) else given)
    }
    rules = "\n".join(file.read_text() for file in ROOT.glob("workflow/rules/*.smk")).split(
        "\nrule "
    )
    named = {
        (rule.removeprefix("rule ").partition(":")[0], name, stage)
        for rule in rules
        for name, stages in re.findall(
            r'(\w+)="([\w |]+)"', rule.partition("reads(")[2].partition("output:")[0]
        )
        for stage in stages.split(" | ")
    }
    assert named == used
