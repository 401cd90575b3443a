"""What-ifs on passengers, crews and spacing, and on the windows that connections forbid."""

import numpy as np
import pytest

import atrah
from atrah.diagnosis.changes import BadChangeError, changed
from atrah.diagnosis.what_if import WhatIf
from atrah.dotted import nested
from atrah.engine.budget import Budget
from atrah.io.tables.instance import read_instance
from atrah.model.errors import AssumptionWarning, InputError
from atrah.model.passenger_mix import best_mix
from atrah.stages.step import Context
from atrah.stages.what_if import what_if as what_if_stage
from tests.weeks import DATED, FLEETS, FLIGHTS

ITINERARIES = (
    "itinerary,flight_1,flight_2,fare,demand\nout,A,,10,40\nback.1,B,,20,10\nvia,B,C,30,8\n"
)
COMMERCE = {
    "flights": f"{FLIGHTS},series\nA,HUB,OUT,1,08:00,60,\nB,OUT,HUB,1,10:00,60,\n"
    "C,HUB,OUT,2,08:00,60,early\nD,OUT,HUB,2,10:00,60,late\n",
    "fleets": f"{FLEETS},seats\nBIG,1,30,240,2,30\nSMALL,1,30,240,2,10\n",
    "itineraries": ITINERARIES,
    "spacing": "from_flight,to_flight,minutes,cost\nA,B,180,1\nC,D,180,2\n",
}


def what_if(change):
    return WhatIf(**nested(change))


@pytest.fixture
def instance(week):
    return read_instance(week(**COMMERCE))


def test_a_factor_for_one_itinerary_comes_on_top_of_one_for_all(instance):
    change = what_if({"scale.demand": {"*": 1.5, "out": 2}, "scale.fare.back.1": 0.5})
    itineraries = changed(instance, change).itineraries
    assert itineraries.demand.tolist() == [120, 15, 12]
    assert itineraries.fare.tolist() == [10, 10, 30]
    assert instance.itineraries.demand.tolist() == [40, 10, 8]


def test_seats_crews_and_spacing_are_set_and_added_to(instance):
    change = {
        "add.seats.SMALL": 5,
        "set.lonely_cost": 70,
        "set.crew_rest_minutes.BIG": 600,
        "set.spacing_cost.early": 9,
        "add.spacing_cost": 1,
    }
    revised = changed(instance, what_if(change))
    assert revised.fleets.seats.tolist() == [30, 15]
    assert revised.fleets.lonely_cost.tolist() == [70, 70]
    assert revised.fleets.crew_rest.tolist() == [600, 0]
    assert revised.spacing.cost.tolist() == [2, 10]


def test_the_changed_instance_sells_the_changed_demand(instance):
    seats = np.full(4, 100.0)
    revenue = best_mix(instance.market, seats).revenue
    halved = changed(instance, what_if({"scale.demand": 0.5}))
    assert best_mix(halved.market, seats).revenue == pytest.approx(revenue / 2)


def test_a_factor_counts_as_an_addition_unless_it_is_one():
    assert what_if({"scale.fare": 1}).without_zero_additions() == WhatIf()
    assert what_if({"scale.fare": 0}).without_zero_additions().adds_amounts()
    assert what_if({"then.scale.fare": 2}).assignments() == {"then.scale.fare": {"*": 2}}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"scale.demand": -0.1}, "scale.demand.*-0.1 is no factor"),
        ({"scale.fare": 1e11}, "scale.fare.*via would have 3e"),
        ({"scale.fare.nowhere": 2}, "scale.fare.*there is no itinerary nowhere"),
        ({"add.seats": -11}, "add.seats.*SMALL would have -1"),
        ({"set.spacing_cost.B": 1}, "spacing_cost.*'B' is none of A, C"),
        ({"set.window_minutes.B": 10}, "set.window_minutes.*connect to or from B"),
        ({"then.add.later_minutes.early": 5}, "then.add.later_minutes.*C, so its series early"),
    ],
)
def test_a_bad_change_names_its_key_and_its_cause(instance, change, message):
    with pytest.raises(BadChangeError, match=message):
        changed(instance, what_if(change))


@pytest.mark.parametrize(
    ("key", "value", "table"),
    [
        ("set.seats", 0, "itineraries"),
        ("add.seats", 5, "itineraries"),
        ("scale.demand", 0, "itineraries"),
        ("scale.fare", 2, "itineraries"),
        ("set.spacing_cost", 2, "spacing"),
    ],
)
def test_a_change_to_a_table_that_is_not_there_is_refused(week, key, value, table):
    with pytest.raises(InputError, match=f"what_if.{key}.*has no {table} table"):
        atrah.solve(week(), settings={f"what_if.{key}": value})


def test_a_window_for_all_passes_over_the_flights_that_connect(instance):
    change = {"set.window_minutes": {"*": 20, "early": 0}, "then.add.later_minutes": -5}
    flights = changed(instance, what_if(change)).flights
    assert flights.earlier.tolist() == [20, 0, 0, 20]
    assert flights.later.tolist() == [15, 0, 0, 15]


def test_the_stage_says_which_flights_got_no_window(instance):
    context = Context(Budget(), np.random.default_rng(0))
    with pytest.warns(AssumptionWarning, match="no window to 2 of the 4 flights.*: B, C"):
        what_if_stage(context, what_if({"set.window_minutes": 10}), instance)
    assert "B, C" in context.figures["note"]


def test_no_remedy_moves_a_flight_that_connects(week):
    """N1 is ready 20 minutes too late for A, which could wait if nobody connected from it."""
    tables = DATED | {
        "fleets": "fleet,turn_minutes,check_minutes,check_interval_days,seats\nBIG,30,240,2,30\n",
        "options": "flight,fleet,cost\nA,BIG,1\nB,BIG,1\nC,BIG,1\nD,BIG,1\n",
        "bases": "fleet,station\nBIG,HUB\n",
        "tails": "tail,fleet,station,ready\nN1,BIG,HUB,2026-06-08 08:20\n",
    }

    def remedies(path):
        itineraries = f"itinerary,flight_1,flight_2,fare,demand\nI,{path},10,5\n"
        result = atrah.solve(week(**tables, itineraries=itineraries))
        return [remedy["text"] for remedy in result.summary["remedies"]]

    assert "A 20 minutes later" in remedies("C,D")
    assert not any("later" in text for text in remedies("A,B"))
