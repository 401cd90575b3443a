"""The workflow says what it did not use, and its results have remedies and what-ifs too."""

import json
import shlex

import pytest

from tests.weeks import FLEETS, atrah


@pytest.mark.slow
def test_unused_tables_are_named_also_when_all_is_cached(week, tmp_path):
    folder = week(curfews="station\nOUT\n")
    (tmp_path / "it.yaml").write_text("instances: [week]\n")

    def run():
        done = atrah("run", "it.yaml", cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        summary = json.loads((tmp_path / "results/default/week/guided/summary.json").read_text())
        return done.stderr, summary["unused"]["tables"]

    for _ in range(2):
        said, listed = run()
        assert said.count("note: ") == 2
        assert "the table 'curfews.csv' is not used" in said
        assert listed == ["curfews.csv"]
    assert "Nothing to be done" in said

    (folder / "slots.csv").write_text("station\nOUT\n")
    (folder / "ignored.csv").write_text("table\ncurfews\n")
    said, listed = run()
    assert listed == ["slots.csv"]
    assert "rule instance:" not in said


@pytest.mark.slow
def test_a_remedy_leaves_the_published_run_alone_and_check_knows_the_what_ifs(week, tmp_path):
    folder = week(fleets=f"{FLEETS}\nBIG,0,30,240,2\nSMALL,0,30,240,2\n")
    (tmp_path / "more.yaml").write_text("add: {aircraft: {BIG: 1}}\n")
    config = {
        "instances": ["week"],
        "variants": {"short": {}, "more": {"what_if_file": "more.yaml"}},
    }
    (tmp_path / "it.yaml").write_text(json.dumps(config))
    assert atrah("run", "it.yaml", cwd=tmp_path).returncode == 0
    runs = tmp_path / "results/default/week"
    assert atrah("check", folder, runs / "more").stdout.startswith("valid, cost -800.00")

    published = (runs / "short/summary.json").read_text()
    remedy = json.loads(published)["remedies"][0]
    assert atrah(*shlex.split(remedy["command"])[1:]).returncode == 0
    assert (runs / "short/summary.json").read_text() == published
    assert json.loads((runs / "short/remedy/summary.json").read_text())["cost"] == remedy["cost"]
