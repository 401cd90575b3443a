from collections import Counter
from dataclasses import replace

import numpy as np

from atrah.engine.budget import Budget
from atrah.engine.routing.week.router import WeekRouter
from atrah.generate.airline import Recipe
from atrah.generate.week import generate_week
from atrah.io.tables.instance import read_instance
from atrah.model.verify import verify
from atrah.network.build import build_network, to_plan
from tests.weeks import FLEETS, FLIGHTS, SMALL


def routed(instance, network, chosen):
    rng = np.random.default_rng(0)
    router = WeekRouter(network)
    attempt = router.route(chosen, Budget(), rng)
    plan = to_plan(instance, network, router.salvage(attempt, Budget(), rng))
    assert verify(instance, plan, partial=True).breaches == []
    return attempt, plan


def planted_options(instance, network, planted):
    task_fleet = planted.fleet[network.tasks.first_flight]
    return np.flatnonzero(
        instance.fleets.name[network.options.fleet] == task_fleet[network.options.task]
    )


def test_swaps_route_a_planted_assignment():
    instance, planted = generate_week(Recipe(flights=1000, fleets=3, interval_days=3), seed=0)
    network = build_network(instance)
    attempt, plan = routed(instance, network, planted_options(instance, network, planted))
    assert not attempt.unrouted.any()
    assert plan.fleet.tolist() == planted.fleet.tolist()


def test_an_assignment_that_cannot_be_flown_leaves_a_valid_part():
    instance = read_instance(SMALL[2])
    network = build_network(instance)
    attempt, plan = routed(instance, network, np.unique(network.options.task, return_index=True)[1])
    assert attempt.unrouted.any()
    assert 0 < len(plan) < len(instance.flights)


def test_a_spare_aircraft_makes_time_for_a_check(week):
    flights = f"{FLIGHTS}\nA,HUB,OUT,1,10:00,60\nB,OUT,HUB,1,08:00,60\n"
    tables = {"flights": flights, "options": "flight,fleet,cost\nA,BIG,1\nB,BIG,1\n"}
    instance = read_instance(week(**tables, fleets=f"{FLEETS}\nBIG,2,30,240,8\nSMALL,0,30,240,2\n"))
    attempt, plan = routed(instance, build_network(instance), np.arange(2))
    assert (attempt.unrouted.any(), plan.ground_minutes[plan.check_after].tolist()) == (
        False,
        [60 + 10080],
    )


def test_routes_that_stay_faulty_cost_few_flights_and_no_whole_fleet():
    instance, planted = generate_week(Recipe(flights=1000, fleets=3, interval_days=3), seed=0)
    hours = np.where(np.arange(3) == 0, 12, np.inf)
    instance = replace(instance, fleets=replace(instance.fleets, max_block_hours=hours))
    network = build_network(instance)
    attempt, plan = routed(instance, network, planted_options(instance, network, planted))
    flown, wanted = Counter(plan.fleet), Counter(planted.fleet)
    assert attempt.unrouted.any()
    assert 0.5 * wanted["T1"] < flown["T1"] < wanted["T1"]
    assert (flown["T2"], flown["T3"]) == (wanted["T2"], wanted["T3"])
