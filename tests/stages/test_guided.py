import json
import math
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

import atrah
from atrah.generate.airline import Recipe
from atrah.generate.week import generate_week
from tests.tiny import brute_force, tiny_week
from tests.weeks import SMALL, SMALL_OPTIMA, TWIN, saved, solved


@pytest.mark.parametrize("days", SMALL)
def test_a_gap_of_zero_proves_the_optimum(days):
    result = atrah.solve(SMALL[days], gap=0)
    assert (result.status, result.cost, result.lower_bound) == (
        "optimal",
        SMALL_OPTIMA[days],
        SMALL_OPTIMA[days],
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 5])
def test_an_optimum_above_the_lp_is_proven_too(tmp_path, seed):
    instance, _ = generate_week(Recipe(250, 5, 3) if seed else Recipe(400, 6, 2), seed)
    exact, figures = solved(instance, "branch_and_price")
    assert exact.value > figures["root_lp"] + 1
    result = atrah.solve(
        saved(instance, tmp_path / "week"), gap=0, settings={"guided": {"patience": 0}}
    )
    assert (result.status, result.cost) == ("optimal", exact.value)


@pytest.mark.slow
def test_it_matches_brute_force_on_tiny_weeks(tmp_path):
    for seed in range(40):
        instance = tiny_week(seed)
        if not set(instance.turns.station) <= set(instance.flights.origin):
            continue
        optimum = brute_force(instance)
        result = atrah.solve(
            saved(instance, tmp_path / str(seed)), gap=0, settings={"remedies.seconds": 0}
        )
        expected = (
            ("infeasible", None) if optimum == math.inf else ("optimal", pytest.approx(optimum))
        )
        assert (result.status, result.cost) == expected


@pytest.mark.slow
def test_the_same_seed_and_cores_give_the_same_plan(tmp_path):
    week = saved(generate_week(Recipe(400, 6, 2), seed=0)[0], tmp_path / "week")
    first, again = (
        atrah.solve(week, gap=0, seed=7, cores=3, settings={"guided": {"patience": 8}})
        for _ in range(2)
    )
    assert first.summary["stages"]["improve"]["moves"] > 0
    assert first.plan.equals(again.plan)


@pytest.mark.slow
def test_ctrl_c_leaves_the_best_plan_and_a_true_summary(tmp_path):
    command = [
        sys.executable,
        "-m",
        "atrah",
        "solve",
        TWIN,
        "--out",
        tmp_path,
        "--gap",
        "0",
        "--time-limit",
        "200",
    ]
    # A suite that runs in the background ignores the signal, and its children would inherit that.
    with subprocess.Popen(
        command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler)
    ) as process:
        while process.poll() is None and not (tmp_path / "summary.json").exists():
            time.sleep(0.05)
        first = atrah.check(TWIN, tmp_path / "plan.csv")
        process.send_signal(signal.SIGINT)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (process.returncode, first.valid, summary["status"], summary["cut_short"]) == (
        0,
        True,
        "feasible",
        True,
    )
    assert atrah.check(TWIN, tmp_path / "plan.csv").cost == summary["cost"] <= first.cost
    assert summary["lower_bound"] <= -28_223_494
    assert summary["seconds"] < 200


def test_a_start_that_is_still_valid_is_kept(tmp_path):
    atrah.solve(SMALL[3], tmp_path, gap=0)
    before = (tmp_path / "plan.csv").read_text()
    result = atrah.solve(SMALL[3], tmp_path, gap=0, start=tmp_path / "plan.csv", seed=9)
    assert result.summary["stages"]["repair"]["still_valid"]
    assert (tmp_path / "plan.csv").read_text() == before


def test_a_start_is_repaired_when_the_week_has_changed(tmp_path):
    week = saved(generate_week(Recipe(300, 4, 4), seed=2)[0], tmp_path / "week")
    earlier = atrah.solve(week, tmp_path / "out").plan
    options = pd.read_csv(week / "options.csv", dtype=str)
    flown = (
        options.merge(earlier[["flight", "fleet"]], how="left", indicator=True)["_merge"] == "both"
    )
    options.drop(options.index[flown][[20]]).to_csv(week / "options.csv", index=False)
    assert not atrah.check(week, tmp_path / "out/plan.csv").valid
    result = atrah.solve(week, tmp_path / "again", start=tmp_path / "out/plan.csv")
    repair = result.summary["stages"]["repair"]
    assert atrah.check(week, tmp_path / "again/plan.csv").cost == result.cost <= repair["cost"]
    assert 0 < repair["changed_fleet"] < 60


def test_a_start_with_flights_and_fleets_that_are_gone(week, tmp_path):
    rows = (
        "flight,fleet,next_flight,ground_minutes,check_after\nA,OLD,Z,60,false\nZ,OLD,A,9900,true\n"
    )
    (tmp_path / "old.csv").write_text(rows)
    assert atrah.solve(week(), start=tmp_path / "old.csv", gap=0).cost == -800
    (tmp_path / "old.csv").write_text(rows.replace("A,", "Y,"))
    with pytest.raises(atrah.InputError, match="none of its flights"):
        atrah.solve(week(), start=tmp_path / "old.csv")
    with pytest.raises(atrah.InputError, match="only `guided`"):
        atrah.solve(week(), start=tmp_path / "old.csv", strategy="direct")
