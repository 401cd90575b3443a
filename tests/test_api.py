import json

import pandas as pd
import pytest

import atrah
from atrah.strategies import STRATEGIES
from tests.weeks import FLEETS, SMALL, SMALL_OPTIMA, TWIN


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_each_strategy_writes_a_valid_plan_and_a_true_summary(tmp_path, strategy):
    result = atrah.solve(SMALL[2], tmp_path, strategy=strategy, gap=0)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert atrah.check(SMALL[2], tmp_path / "plan.csv").cost == summary["cost"] == result.cost
    assert summary["lower_bound"] <= SMALL_OPTIMA[2] <= summary["cost"]
    assert summary["gap"] == pytest.approx((result.cost - result.lower_bound) / abs(result.cost))
    assert summary["format_version"] == 1
    assert summary["status"] == ("feasible" if summary["gap"] else "optimal")


def test_the_plan_is_in_flying_order():
    plan = atrah.solve(SMALL[3], strategy="compact").plan
    for _, rotation in plan.groupby("rotation"):
        assert rotation.next_flight.tolist() == [*rotation.flight.iloc[1:], rotation.flight.iloc[0]]
        assert rotation.check_after.iloc[-1]
    assert plan.route.nunique() == plan.check_after.sum()


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_week_with_too_few_aircraft_is_proven_infeasible_and_half_flown(week, tmp_path, strategy):
    flights = "flight,origin,destination,day,departure,block_minutes\n"
    flights += (
        "A,HUB,OUT,1,08:00,60\nB,OUT,HUB,1,10:00,60\nC,HUB,OUT,1,08:10,60\nD,OUT,HUB,1,10:10,60\n"
    )
    folder = week(flights=flights, fleets=f"{FLEETS}\nBIG,1,30,240,2\nSMALL,0,30,240,2\n")
    result = atrah.solve(folder, tmp_path / "out", strategy=strategy)
    assert (result.status, result.cost, result.plan) == ("infeasible", None, None)
    assert not (tmp_path / "out/plan.csv").exists()
    assert len((tmp_path / "out/uncovered.csv").read_text().splitlines()) == 1 + 2


def test_running_out_of_time_proves_nothing():
    result = atrah.solve(TWIN, strategy="compact", time_limit=0.3)
    assert (result.status, result.summary["cut_short"]) == ("incomplete", True)


def test_a_run_with_no_plan_keeps_the_earlier_one(week, tmp_path):
    out = tmp_path / "out"
    atrah.solve(week(), out)
    earlier = (out / "plan.csv").read_text()
    assert atrah.solve(week(bases="fleet,station\n"), out).status == "infeasible"
    assert not (out / "plan.csv").exists()
    assert (out / "previous/plan.csv").read_text() == earlier


def test_named_orders_and_groups_are_used(week):
    settings = {
        "greedy": {"orders": [["SMALL", "BIG"]]},
        "lns": {"groups": [["BIG", "SMALL"]], "rounds": 1},
        "global_solve": {"list_gap": None},
    }
    result = atrah.solve(week(), strategy="greedy", settings=settings)
    stages = result.summary["stages"]
    assert stages["order_1"]["order"] == "SMALL BIG"
    assert stages["global_solve"]["cost"] == -400
    assert result.cost == -800


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"lns": {"window_day": 2}}, "lns.window_day: unknown key; the nearest is lns.window_days"),
        ({"gap": -1}, "gap: .*greater than or equal to 0"),
        (
            {"greedy": {"orders": [["BIG"]]}},
            "greedy.orders: .* must name each of the fleets BIG, SMALL once",
        ),
        ({"lns": {"groups": [["HUGE"]]}}, "lns.groups: 'HUGE' is an unknown fleet"),
    ],
)
def test_bad_settings_are_named(week, settings, message):
    with pytest.raises(atrah.InputError, match=message):
        atrah.solve(week(), settings=settings)


def test_dataframes_do_as_well_as_files(week):
    tables = {file.stem: pd.read_csv(file) for file in week().iterdir()}
    tables["fleets"] = (
        tables["fleets"].assign(max_cycles=pd.array([1, None], dtype="Int64")).set_index("fleet")
    )
    result = atrah.solve(tables, gap=0)
    assert result.cost == atrah.check(tables, result.plan).cost == -400
    tables["options"].loc[2, "fleet"] = "HUGE"
    with pytest.raises(atrah.InputError, match="options, row 4, column fleet: 'HUGE'"):
        atrah.solve(tables)
