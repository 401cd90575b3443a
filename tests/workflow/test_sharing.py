"""What a sweep computes once, and what a change makes it compute again."""

import os
import shutil

import pandas as pd
import pytest

from tests.weeks import ROOT, SMALL, atrah
from tests.workflow.sweeps import jobs

SWEEP = {
    "instances": ["week"],
    "strategy": "greedy",
    "lns": {"rounds": 1, "group_size": 2},
    "grid": {"lns.window_days": [2, 3, 4]},
    "thesis_tables": True,
}
REPORTS = {"compare": 1, "thesis": 1}
ONCE = {"instance": 1, "network": 1, "statistics": 1, "order": 3}
SOLVES = {
    "bound": 1,
    "greedy_run": 3,
    "merge": 1,
    "global_solve": 1,
    "lns": 3,
    "explain": 3,
    "verify": 3,
    "polish": 3,
    "publish": 3,
    **REPORTS,
}


@pytest.mark.slow
def test_a_sweep_shares_its_work_and_redoes_only_what_changed(tmp_path, subtests):
    week = shutil.copytree(SMALL[3], tmp_path / "week")
    assert jobs(tmp_path, SWEEP) == ONCE | SOLVES
    folder = tmp_path / "results/default"
    assert pd.read_csv(folder / "comparison.csv")["run"].tolist() == [
        f"week/greedy,lns.window_days={n}" for n in (2, 3, 4)
    ]
    assert len(pd.read_csv(folder / "thesis/table-3.6.csv")) == 3

    with subtests.test("touching an input and reordering keys"):
        (week / "flights.csv").touch()
        reordered = dict(reversed(SWEEP.items())) | {"lns": {"group_size": 2, "rounds": 1}}
        assert jobs(tmp_path, reordered) == {}

    with subtests.test("another grid value"):
        wider = SWEEP | {"grid": {"lns.window_days": [2, 3, 4, 5]}}
        assert jobs(tmp_path, wider, "--dry-run") == {
            "lns": 1,
            "explain": 1,
            "verify": 1,
            "polish": 1,
            "publish": 1,
            **REPORTS,
        }

    with subtests.test("a forced stage"):
        after_merge = {
            rule: count for rule, count in SOLVES.items() if rule not in ("bound", "greedy_run")
        }
        assert jobs(tmp_path, SWEEP, "--dry-run", "--forcerun", "merge") == after_merge

    with subtests.test("a change to the solver's code"):
        source = shutil.copytree(ROOT / "src", tmp_path / "copy/src")
        shutil.copytree(ROOT / "workflow", tmp_path / "copy/workflow")
        shutil.copy(ROOT / "Snakefile", tmp_path / "copy")
        with (source / "atrah/engine/pricing/labelling.py").open("a") as file:
            file.write("# changed\n")
        solves = {rule: count for rule, count in SOLVES.items() if rule != "bound"}
        with_the_copy = os.environ | {"PYTHONPATH": str(source)}
        assert jobs(tmp_path, SWEEP, "--dry-run", env=with_the_copy) == solves

    with subtests.test("one changed cost"):
        (week / "options.csv").write_text(
            (week / "options.csv").read_text().replace("F001,S,3000", "F001,S,3001")
        )
        assert jobs(tmp_path, SWEEP, "--dry-run") == ONCE | SOLVES

    with subtests.test("a stage asked for by name"):
        assert jobs(tmp_path, SWEEP, "--until", "statistics") == {"instance": 1, "statistics": 1}


@pytest.mark.slow
def test_runs_without_a_plan_are_rows_like_any_other(week, tmp_path):
    variants = {
        "<i>$(touch x)/..": {},
        "rushed": {"time_limit": 1e-6},
        "closed": {"what_if.closed_bases": "HUB"},
    }
    jobs(tmp_path, {"instances": [str(week())], "strategy": "compact", "variants": variants})
    strict = atrah("run", "--strict", "it.yaml", cwd=tmp_path)
    assert strict.returncode == 3
    assert "2 of 3 runs have no plan" in strict.stdout
    folder = tmp_path / "results/default"
    table = pd.read_parquet(folder / "comparison.parquet").set_index("variant")
    assert table["status"].to_dict() == dict(
        zip(variants, ("optimal", "incomplete", "infeasible"), strict=True)
    )
    assert table.loc["rushed", "best_bound"] == pytest.approx(-800)
    assert pd.isna(table.loc["closed", "best_bound"])
    assert len(list(folder.glob("week/*/summary.json"))) == 3
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        ".snakemake",
        "it.yaml",
        "results",
        "week",
    ]
