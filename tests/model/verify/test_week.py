"""Each rule of a week, on a plan in which BIG flies the whole shuttle."""

from dataclasses import replace

import numpy as np
import pytest

from atrah.io.tables.instance import read_instance
from atrah.io.tables.plan import read_plan
from atrah.model.plan import Plan
from atrah.model.verify import verify
from tests.weeks import FLEETS, FLIGHTS, SHUTTLE, outside

WEEK = 10080
VALID = {
    "A": ("BIG", "B", 60, False),
    "B": ("BIG", "C", 1260, False),
    "C": ("BIG", "D", 60, False),
    "D": ("BIG", "A", 8460, True),
}


def plan_of(rows):
    """Make a plan of rows of flight, fleet, next flight, ground minutes and check."""
    flight, fleet, next_flight, ground, check = zip(*rows, strict=True)
    return Plan(
        flight=np.array(flight, object),
        fleet=np.array(fleet, object),
        next_flight=np.array(next_flight, object),
        ground_minutes=np.array(ground),
        check_after=np.array(check),
    )


def judged(folder, partial=False, **changes):
    """The verdict on the valid plan with some rows changed, or left out where they are None."""
    rows = [(flight, *row) for flight, row in (VALID | changes).items() if row]
    return verify(read_instance(folder), plan_of(rows), partial=partial)


def big(row):
    return {"fleets": f"{FLEETS}\nBIG,{row}\nSMALL,1,30,240,2\n"}


def limited(row):
    return {
        "fleets": f"{FLEETS},max_block_hours,max_cycles\nBIG,1,30,240,2,{row}\nSMALL,1,30,240,2,,\n"
    }


def hours(opens, closes):
    return {"bases": f"fleet,station,opens,closes\nBIG,HUB,{opens},{closes}\n"}


def test_a_valid_plan_has_its_cost_and_aircraft(week):
    verdict = judged(week())
    assert (verdict.valid, verdict.cost, verdict.aircraft) == (True, -800, {"BIG": 1, "SMALL": 0})


@pytest.mark.parametrize(
    ("rule", "tables", "changes"),
    [
        (1, {}, {"D": None}),
        (1, {}, {"E": ("BIG", "E", 0, True)}),
        (1, {}, {"A": ("BIG", "D", 1500, False)}),
        (1, {"options": SHUTTLE["options"].replace("A,BIG,100,300\n", "")}, {}),
        (2, {}, {"A": ("SMALL", "B", 60, False)}),
        (2, {}, {"A": ("BIG", "B", 61, False)}),
        (
            2,
            {
                "options": "flight,fleet,cost,block_minutes\n"
                "A,BIG,1,70\nB,BIG,1,\nC,BIG,1,\nD,BIG,1,\n"
            },
            {},
        ),
        (
            2,
            big("2,30,240,9"),
            {
                "A": ("BIG", "C", 1380, False),
                "C": ("BIG", "B", 8700, False),
                "B": ("BIG", "D", 1380, False),
            },
        ),
        (3, big("1,61,240,2"), {}),
        (3, {"turns": "fleet,station,turn_minutes\nBIG,OUT,61\n"}, {}),
        (4, {"connections": "from_flight,to_flight\nA,D\n"}, {}),
        (4, {"connections": "from_flight,to_flight\nD,A\n"}, {}),
        (4, {"connections": "from_flight,to_flight,fleet\nA,B,SMALL\n"}, {}),
        (
            4,
            {"connections": "from_flight,to_flight\nA,B\n", **big("2,30,240,9")},
            {"A": ("BIG", "B", 60 + WEEK, False)},
        ),
        (5, {"bases": "fleet,station\nBIG,OUT\nSMALL,HUB\n"}, {}),
        (5, big("1,30,8431,2"), {}),
        (6, big("1,30,240,1"), {}),
        (6, {}, {"D": ("BIG", "A", 8460, False)}),
        (5, hours("22:00", "01:59"), {}),
        (8, limited("3.99,"), {}),
        (8, limited(",3"), {}),
        (9, {"hangars": "station,checks_per_night\nHUB,0\n"}, {}),
        (7, {}, {"D": ("BIG", "A", 8460 + WEEK, True)}),
    ],
)
def test_each_breach_is_caught_under_its_own_rule(week, rule, tables, changes):
    assert {breach.rule for breach in judged(week(**tables), **changes).breaches} == {rule}


def test_limits_may_be_met_exactly(week):
    assert judged(week(**big("1,60,8400,2"))).valid
    assert judged(
        week(
            **limited("4,4"), **hours("22:00", "02:00"), hangars="station,checks_per_night\nHUB,1\n"
        )
    ).valid


@pytest.mark.parametrize(("block", "valid"), [(119, False), (120, True)])
def test_a_night_ends_at_noon(week, block, valid):
    """B lands on Monday at noon, and D on Tuesday just before noon or at it."""
    flights = (
        SHUTTLE["flights"]
        .replace("1,10:00,60", "1,10:00,120")
        .replace("2,10:00,60", f"2,10:00,{block}")
    )
    folder = week(flights=flights, hangars="station,checks_per_night\nHUB,1\n")
    assert (
        judged(folder, B=("BIG", "C", 1200, True), D=("BIG", "A", 8520 - block, True)).valid
        == valid
    )


@pytest.mark.parametrize(("block", "valid"), [(840, True), (841, False)])
def test_a_route_may_land_at_the_midnight_when_it_is_due(week, block, valid):
    flights = SHUTTLE["flights"].replace("2,10:00,60", f"2,10:00,{block}")
    assert judged(week(flights=flights), D=("BIG", "A", 8520 - block, True)).valid == valid


def test_a_forced_connection_needs_no_turn(week):
    assert judged(week(connections="from_flight,to_flight\nA,B\nC,D\n", **big("1,61,240,2"))).valid


def test_a_partial_plan_may_only_leave_flights_out(week):
    monday = {"B": ("BIG", "A", 9900, True), "C": None, "D": None}
    assert judged(week(), partial=True, **monday).cost == -400
    assert not judged(week(), **monday).valid
    assert not judged(week(**big("0,30,240,2")), partial=True, **monday).valid


@pytest.mark.parametrize(
    ("name", "cost"),
    [("twin", -28_223_494), ("hawaiian", -3_190_355), ("twin-limits", -26_926_879)],
)
def test_known_plans_are_valid(name, cost):
    verdict = verify(
        read_instance(outside(f"instances/{name}")), read_plan(outside(f"plans/{name}.csv"))
    )
    assert (verdict.breaches, verdict.cost) == ([], cost)


WINDOWS = (
    f"{FLIGHTS},later_minutes,series\n"
    "A,HUB,OUT,1,08:00,60,12,\nB,OUT,HUB,1,10:00,60,10,back\n"
    "C,HUB,OUT,2,08:00,60,,\nD,OUT,HUB,2,10:00,60,10,back\n"
)


@pytest.mark.parametrize(
    ("shifts", "tables", "rules"),
    [
        ((10, 5, 0, 5), {}, []),
        ((15, 0, 0, 0), {}, [10]),
        ((-5, 0, 0, 0), {}, [10]),
        ((7, 0, 0, 0), {}, [10]),
        ((0, 5, 0, 0), {}, [10]),
        ((5, 0, 0, 0), {"connections": "from_flight,to_flight\nA,B\n"}, [10]),
        (
            (0, 0, 0, 0),
            {"fleets": f"{FLEETS},max_weekly_block_hours\nBIG,1,30,240,2,4\nSMALL,1,30,240,2,0\n"},
            [],
        ),
        (
            (0, 0, 0, 0),
            {"fleets": f"{FLEETS},max_weekly_block_hours\nBIG,1,30,240,2,3.9\nSMALL,1,30,240,2,\n"},
            [11],
        ),
    ],
)
def test_shifts_and_weekly_hours(week, shifts, tables, rules):
    plan = plan_of([(flight, *row) for flight, row in VALID.items()])
    shift = np.array(shifts)
    ground = plan.ground_minutes + np.roll(shift, -1) - shift
    plan = replace(plan, ground_minutes=ground, shift_minutes=shift)
    verdict = verify(read_instance(week(flights=WINDOWS, **tables)), plan)
    assert [breach.rule for breach in verdict.breaches] == rules
