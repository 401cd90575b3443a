"""A real on-time record leads to a plan, and on to the next, by the printed advice alone."""

import json

import pytest

from tests.weeks import atrah, outside


@pytest.mark.slow
def test_import_a_fortnight_solve_advance_and_solve_again(tmp_path):
    def succeeds(*arguments):
        done = atrah(*arguments, cwd=tmp_path)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def cost(result):
        return json.loads((tmp_path / result / "summary.json").read_text())["cost"]

    record = outside("raw/bts/AS-history.csv")
    fortnight = ("import", record, "--from", "2008-01-14", "--to", "2008-01-27", "--out", "in")
    assert "Import again with --ferries" in succeeds(*fortnight)
    assert "Check this" not in succeeds(*fortnight, "--ferries")
    succeeds("solve", "in", "--out", "plan", "--gap", "0.05")
    succeeds("check", "in", "plan/plan.csv")
    assert "flights changed tail" in succeeds("diff", "in/source_plan.csv", "plan")

    succeeds("advance", "in", "plan", "--to", "2008-01-21", "--out", "late")
    succeeds("solve", "late", "--out", "late-plan", "--gap", "0.05")
    succeeds("check", "late", "late-plan/plan.csv")
    assert 0.4 < cost("late-plan") / cost("plan") < 0.6
