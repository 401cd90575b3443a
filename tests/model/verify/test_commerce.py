"""The verifier on passengers (rules 17 and 18), lonely flights and spacing."""

import runpy
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from atrah.io.tables.instance import read_instance
from atrah.model.clock import WEEK
from atrah.model.passengers import Passengers
from atrah.model.plan import Plan
from atrah.model.verify import verify
from tests.model.verify.test_outside_judge import rows_of
from tests.tiny_commerce import best_cost, best_plan, tiny_commerce_period, tiny_commerce_week
from tests.tiny_commerce_costs import without_commerce
from tests.weeks import DATED_FLIGHTS, FLEETS, FLIGHTS, outside, saved

pytestmark = pytest.mark.filterwarnings("ignore::atrah.model.errors.AssumptionWarning")

MARKET = {
    "fleets": f"{FLEETS},seats\nBIG,1,30,240,2,30\nSMALL,1,30,240,2,10\n",
    "itineraries": "itinerary,flight_1,flight_2,fare,demand\n"
    "out,A,,10,40\nvia,A,B,25,8\nnext,C,,6,4\n",
    "recapture": "from_itinerary,to_itinerary,rate\nout,next,0.5\nvia,next,0\n",
}
ROUND_TRIP = {
    "options": "flight,fleet,cost\nA,BIG,0\nB,BIG,0\n",
    "bases": "fleet,station\nBIG,HUB\n",
    "crew_bases": "fleet,station\nBIG,HUB\n",
}
CREWS = "lonely_cost,crew_rest_minutes"


def rotation(instance, names, shifts=None):
    """BIG flies some flights in turn, and is checked after the last."""
    rows = [instance.flights.name.tolist().index(name) for name in names]
    shift = np.array(shifts or [0] * len(rows))
    leaves = instance.flights.departure[rows] + shift
    return Plan(
        flight=np.array(list(names), dtype=object),
        fleet=np.full(len(rows), "BIG", dtype=object),
        next_flight=np.roll(np.array(list(names), dtype=object), -1),
        ground_minutes=(np.roll(leaves, -1) - leaves - instance.flights.block[rows]) % WEEK,
        check_after=np.arange(len(rows)) == len(rows) - 1,
        shift_minutes=shift,
    )


def sold(*rows):
    itinerary, source, count = zip(*rows, strict=True)
    return Passengers(np.array(itinerary, object), np.array(source, object), np.array(count, float))


@pytest.mark.parametrize(
    ("rows", "rules"),
    [
        ([("out", "", 22), ("via", "", 8)], []),
        ([("out", "", 22.009), ("via", "", 8)], []),
        ([("out", "", 22.02), ("via", "", 8)], [17]),
        ([("via", "", 8.0009)], []),
        ([("via", "", 8.002)], [18]),
        ([("via", "", 5), ("via", "", 5)], [18]),
        ([("out", "", 22), ("next", "out", 9), ("next", "", 4)], []),
        ([("out", "", 22), ("next", "out", 9.01)], [18]),
        ([("next", "via", 1)], [18]),
        ([("via", "out", 1)], [18]),
        ([("next", "nowhere", 1)], [18]),
        ([("nowhere", "", 1)], [18]),
        ([("out", "", -1)], [18]),
    ],
)
def test_passengers_keep_to_seats_and_demand(week, rows, rules):
    instance = read_instance(week(**MARKET))
    verdict = verify(instance, rotation(instance, "ABCD"), sold(*rows))
    assert [breach.rule for breach in verdict.breaches] == rules


def test_a_plan_without_passengers_gets_the_best(week):
    """A takes all 8 who connect and 22 others. Half of the 18 that it turns away take C."""
    instance = read_instance(week(**MARKET))
    verdict = verify(instance, rotation(instance, "ABCD"))
    assert verdict.cost_parts["fares"] == pytest.approx(-(8 * 25 + 22 * 10 + (9 + 4) * 6))


def test_a_flight_that_is_left_out_has_no_seats(week):
    instance = read_instance(week(**MARKET))
    verdict = verify(instance, rotation(instance, "AB"), sold(("next", "", 1)), partial=True)
    assert [breach.rule for breach in verdict.breaches] == [17]


@pytest.mark.parametrize(
    ("wait", "is_lonely"),
    [(240, False), (241, True), (599, True), (600, False), (1440, False), (1441, True)],
)
@pytest.mark.parametrize("day", [1, 7])
def test_a_crew_flies_on_soon_or_after_its_rest(week, day, wait, is_lonely):
    """A lands at 23:00, so on a Sunday the wait runs on into Monday."""
    days, minute = divmod(23 * 60 + wait, 1440)
    back = f"{(day - 1 + days) % 7 + 1},{minute // 60:02}:{minute % 60:02}"
    flights = f"{FLIGHTS}\nA,HUB,OUT,{day},22:00,60\nB,OUT,HUB,{back},60\n"
    fleets = f"{FLEETS},{CREWS}\nBIG,1,30,240,4,70,600\n"
    instance = read_instance(week(**ROUND_TRIP, flights=flights, fleets=fleets))
    verdict = verify(instance, rotation(instance, "AB"))
    assert (verdict.breaches, verdict.cost) == ([], 70 if is_lonely else 0)


@pytest.mark.parametrize(("leaves", "cost"), [("22:59", 70), ("23:00", 0)])
def test_a_landing_on_a_periods_last_day_is_never_lonely(week, leaves, cost):
    flights = f"{DATED_FLIGHTS}\nA,HUB,OUT,2026-06-08,{leaves},60\nB,OUT,HUB,2026-06-09,06:00,60\n"
    fleets = f"fleet,turn_minutes,check_minutes,check_interval_days,{CREWS}\nBIG,30,240,4,70,600\n"
    tails = "tail,fleet,station\nN1,BIG,HUB\n"
    instance = read_instance(week(**ROUND_TRIP, flights=flights, fleets=fleets, tails=tails))
    plan = Plan.dated(instance.flights.name, np.full(2, "N1", object), np.zeros(2, bool))
    assert verify(instance, plan).cost == cost


@pytest.mark.parametrize(
    ("shifts", "minutes_short"), [([0, 0], 10), ([5, -5], 20), ([-5, 5], 0), ([-10, 10], 0)]
)
def test_spacing_counts_the_shifts_and_runs_on_into_monday(week, shifts, minutes_short):
    """B leaves two hours after A, and so A nearly a week after B."""
    flights = (
        f"{FLIGHTS},earlier_minutes,later_minutes\n"
        "A,HUB,OUT,7,23:00,60,10,10\nB,OUT,HUB,1,01:00,60,10,10\n"
    )
    spacing = "from_flight,to_flight,minutes,cost\nA,B,130,3\nB,A,130,1000\n"
    fleets = f"{FLEETS}\nBIG,1,30,240,4\n"
    instance = read_instance(week(**ROUND_TRIP, flights=flights, fleets=fleets, spacing=spacing))
    verdict = verify(instance, rotation(instance, "AB", shifts))
    assert (verdict.breaches, verdict.cost) == ([], 3 * minutes_short)


def test_a_pair_costs_nothing_unless_both_are_flown(week):
    instance = read_instance(week(spacing="from_flight,to_flight,minutes,cost\nA,C,1500,1\n"))
    assert verify(instance, rotation(instance, "ABCD")).cost_parts["spacing"] == 60
    assert verify(instance, rotation(instance, "AB"), partial=True).cost_parts["spacing"] == 0


@pytest.mark.parametrize("make", [tiny_commerce_week, tiny_commerce_period])
@pytest.mark.parametrize("seed", range(6))
def test_the_verifier_prices_a_best_plan_as_brute_force_does(make, seed):
    instance = make(seed)
    plan = best_plan(instance)
    cost = np.inf if plan is None else verify(instance, plan).cost
    assert cost == pytest.approx(best_cost(instance))


def random_plans(instance, rng):
    """The best plans for costs drawn at random are valid, and differ in fleets and shifts."""
    plain = without_commerce(instance)
    for _ in range(3):
        options = replace(plain.options, cost=rng.uniform(-100, 20, len(plain.options)))
        flights = replace(plain.flights, shift_cost=rng.uniform(-2, 1, len(plain.flights)))
        if plan := best_plan(replace(plain, options=options, flights=flights)):
            yield plan


def random_passengers(instance, plan, rng):
    """Yield the best passengers, and then some with one number raised or one source changed."""
    best = verify(instance, plan).passengers
    yield best
    for row in rng.permutation(len(best))[:3]:
        changed = best.take(np.arange(len(best)))
        if rng.random() < 0.7:
            changed.passengers[row] += rng.choice([-0.5, 0.0002, 0.005, 0.5])
        else:
            changed.from_itinerary[row] = rng.choice(instance.itineraries.name)
        yield changed


@pytest.mark.slow
@pytest.mark.parametrize("make", [tiny_commerce_week, tiny_commerce_period])
def test_the_outside_judge_finds_the_same_plans_valid_at_the_same_cost(make, tmp_path):
    judge = runpy.run_path(outside("check_plan.py"))["judge"]
    seen = Counter()
    for seed in range(16):
        instance = make(seed)
        tables = saved(instance, tmp_path / str(seed))
        rng = np.random.default_rng(seed)
        for plan in random_plans(instance, rng):
            for passengers in random_passengers(instance, plan, rng):
                verdict = verify(instance, plan, passengers)
                faults, figures = judge(tables, rows_of(plan), sold=rows_of(passengers))
                rules = {breach.rule for breach in verdict.breaches}
                assert {f"rule {rule}" for rule in rules} == {text[:7] for text in faults}, seed
                if verdict.valid:
                    assert verdict.cost == pytest.approx(figures["cost"], abs=0.01), seed
                seen.update(rules or [name for name, part in verdict.cost_parts.items() if part])
    assert all(seen[each] for each in (17, 18, "fares", "lonely_flights", "spacing")), seen
