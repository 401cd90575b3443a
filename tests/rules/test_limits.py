"""Block hours, cycles, opening hours and hangars, from the tables to the plan."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import atrah
from atrah.generate.airline import Recipe
from atrah.generate.week import generate_week
from atrah.io.tables.instance import read_instance
from atrah.io.tables.plan import read_plan
from atrah.model.verify import verify
from atrah.strategies import STRATEGIES
from tests.tiny import LIMITS, brute_force, tiny_week
from tests.weeks import FLEETS, FLIGHTS, saved, solved


@pytest.mark.slow
@pytest.mark.parametrize("limits", [*((limit,) for limit in LIMITS), LIMITS], ids=", ".join)
def test_tiny_weeks_match_brute_force(limits, tmp_path):
    seen = Counter()
    for seed in range(80):
        unlimited, _ = solved(tiny_week(seed, ("none",)), "arc_flow")
        if unlimited.value == math.inf:
            continue
        instance = tiny_week(seed, limits)
        optimum = brute_force(instance)
        if optimum == math.inf:
            seen["infeasible"] += 1
        else:
            seen["dearer" if optimum > unlimited.value + 1e-6 else "same"] += 1
        engines = [("branch_and_price", {}), ("branch_and_price", {"rounding": False})]
        if "hours" not in limits and "cycles" not in limits:
            engines.append(("arc_flow", {}))
        for engine, settings in engines:
            best, _ = solved(instance, engine, **settings)
            case = (seed, engine, settings)
            assert (best.value, best.bound) == pytest.approx((optimum, optimum), abs=1e-4), case
        if seed % 3 == 0 and set(instance.turns.station) <= set(instance.flights.origin):
            result = atrah.solve(
                saved(instance, tmp_path / str(seed)),
                gap=0,
                settings={"guided.patience": 2, "remedies.seconds": 0},
            )
            assert (result.status, result.cost) == (
                ("optimal", pytest.approx(optimum)) if optimum < math.inf else ("infeasible", None)
            )
    assert set(seen) == {"same", "dearer", "infeasible"}, seen


@pytest.mark.slow
@pytest.mark.parametrize("strategy", [name for name in STRATEGIES if name != "compact"])
def test_each_strategy_keeps_every_limit_with_no_needless_check(tmp_path, strategy):
    week = saved(generate_week(Recipe(200, 3, 3, limits=True), seed=1)[0], tmp_path / "week")
    assert (
        atrah.solve(week, tmp_path, strategy=strategy, settings={"lns.rounds": 1}).cost is not None
    )
    instance = read_instance(week)
    plan = read_plan(tmp_path / "plan.csv")
    assert verify(instance, plan).valid
    for dropped in np.flatnonzero(plan.check_after):
        assert not verify(
            instance,
            replace(plan, check_after=plan.check_after & (np.arange(len(plan)) != dropped)),
        ).valid


@pytest.mark.parametrize(
    "settings", [{"strategy": "compact"}, {"strategy": "greedy", "lns.engine": "arc_flow"}]
)
def test_the_arc_flow_engine_refuses_hours_and_cycles(week, settings):
    with pytest.raises(atrah.InputError, match="cannot keep to the block hours or cycles of SMALL"):
        atrah.solve(
            week(fleets=f"{FLEETS},max_cycles\nBIG,1,30,240,2,\nSMALL,1,30,240,2,9\n"),
            settings=settings,
        )


def test_a_flight_longer_than_the_block_hours_goes_to_another_fleet(week):
    folder = week(fleets=f"{FLEETS},max_block_hours\nBIG,1,30,240,2,0.9\nSMALL,1,30,240,2,\n")
    assert set(atrah.solve(folder).plan.fleet) == {"SMALL"}


@pytest.mark.slow
@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(("slots", "cost"), [(0, None), (1, None), (2, -600)])
def test_fleets_share_a_hangar(week, strategy, slots, cost):
    flights = (
        f"{FLIGHTS}\nA,HUB,OUT,1,18:00,60\nB,OUT,HUB,1,20:00,60\n"
        "C,HUB,OUT,1,18:10,60\nD,OUT,HUB,1,20:10,60\n"
    )
    folder = week(flights=flights, hangars=f"station,checks_per_night\nHUB,{slots}\n")
    result = atrah.solve(folder, strategy=strategy, gap=0)
    assert result.cost == cost
    assert cost or result.status == "infeasible"


@pytest.mark.parametrize("strategy", ["guided", "compact"])
def test_a_check_on_sunday_night_waits_for_the_base_to_open(week, strategy):
    flights = (
        f"{FLIGHTS}\nA,HUB,OUT,1,03:00,60\nB,OUT,HUB,1,10:00,60\n"
        "C,HUB,OUT,7,18:00,60\nD,OUT,HUB,7,20:00,90\n"
    )
    tables = {"flights": flights, "fleets": f"{FLEETS}\nBIG,1,30,240,7\nSMALL,0,30,240,7\n"}
    tables["hangars"] = "station,checks_per_night\nHUB,3\n"
    plan = atrah.solve(
        week(**tables, bases="fleet,station,opens,closes\nBIG,HUB,23:00,03:00\n"), strategy=strategy
    ).plan
    (check,) = plan[plan.check_after].to_dict("records")
    times = {"D": ("Sun 23:00", "Mon 03:00", 2.5), "B": ("Mon 23:00", "Tue 03:00", 133)}[
        check["flight"]
    ]
    assert (check["check_starts"], check["check_ends"], check["interval_margin_hours"]) == times
    assert (check["route_block_hours"], check["route_cycles"], check["hangar_margin"]) == (
        4.5,
        4,
        2,
    )


def test_the_plan_shows_each_routes_margins(week):
    plan = atrah.solve(
        week(
            fleets=f"{FLEETS},max_block_hours,max_cycles\nBIG,1,30,240,2,2.5,3\nSMALL,0,30,240,2,,\n"
        )
    ).plan
    columns = [
        "route_block_hours",
        "block_hours_margin",
        "route_cycles",
        "cycles_margin",
        "interval_margin_hours",
    ]
    assert plan[columns].to_numpy().tolist() == [[2, 0.5, 2, 1, 37]] * 4
    assert plan.check_starts.tolist() == ["", "Mon 11:30", "", "Tue 11:30"]
