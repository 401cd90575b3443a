"""What release 0.1.0 wrote still opens, and what was written against it still runs."""

import json
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from typer.main import get_command

import atrah as library
from atrah.cli import app
from atrah.experiment.cache.stages import has_readable_record
from atrah.experiment.config.model import Config
from atrah.report.experiment.comparison import Labels
from atrah.report.experiment.page import compare
from atrah.runner.validation import dotted_fields
from tests.weeks import ROOT, atrah

RELEASED = ROOT / "tests/data/release-0.1.0"


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(RELEASED, tmp_path / "stored")


def test_its_keys_rules_and_flags_are_all_there():
    assert set((RELEASED / "keys.txt").read_text().split()) <= {
        key for key, _ in dotted_fields(Config)
    }
    rules = "".join(
        file.read_text() for file in (ROOT / "Snakefile", *ROOT.glob("workflow/rules/*.smk"))
    )
    assert set((RELEASED / "rules.txt").read_text().split()) <= set(
        re.findall(r"^(?:rule|use rule \w+ as) (\w+)", rules, re.MULTILINE)
    )
    for command, *flags in map(str.split, (RELEASED / "flags.txt").read_text().splitlines()):
        parameters = get_command(app).commands[command].params
        assert set(flags) <= {
            "--help",
            *(flag for option in parameters for flag in option.opts + option.secondary_opts),
        }


@pytest.mark.slow
def test_a_script_prints_what_it_printed(stored):
    assert (
        subprocess.check_output([sys.executable, "script.py"], cwd=stored, text=True)
        == (stored / "script.out").read_text()
    )


def test_its_plans_are_valid_and_go_back_to_ssim(stored):
    cost = json.loads((stored / "plan/summary.json").read_text())["cost"]
    for plan in ("plan/plan.csv", "plan/plan.xlsx", "results/kept/week/compact/plan.csv"):
        assert library.check(stored / "week", stored / plan).cost == cost
    assert (
        "0 of 6 flights changed"
        in atrah("diff", "plan", "results/kept/week/compact", cwd=stored).stdout
    )
    done = atrah(
        "export",
        "plan",
        "--like",
        "summer.ssim",
        "--week",
        "2026-01-12",
        "--out",
        "new.ssim",
        cwd=stored,
    )
    assert done.returncode == 0, done.stderr


def test_its_import_is_known_for_unedited(stored):
    before = pd.read_csv(stored / "week/flights.csv")
    again = atrah("import", "summer.ssim", "--week", "2026-01-12", "--out", "week", cwd=stored)
    assert again.returncode == 0
    assert "Kept your" not in again.stdout
    assert pd.read_csv(stored / "week/flights.csv")[before.columns].equals(before)


@pytest.mark.slow
def test_its_results_are_compared_and_brought_up_to_date(stored):
    folders = list(stored.glob("results/cache/*/*"))
    assert all(map(has_readable_record, folders))
    assert len(folders) == 6
    _, conclusion = compare(
        stored / "results/kept", [Labels("week/compact", "week", "compact", {})]
    )
    assert (conclusion.runs, conclusion.unplanned) == (1, 0)
    summary = stored / "results/kept/week/compact/summary.json"
    old = json.loads(summary.read_text())
    assert atrah("run", "it.yaml", cwd=stored).returncode == 0
    new = json.loads(summary.read_text())
    assert new["cost"] == old["cost"]
    assert new.keys() >= old.keys()
    assert new["versions"].keys() >= old["versions"].keys()
