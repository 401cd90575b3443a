import numpy as np
import pytest

from atrah import InputError
from atrah.io.tables.instance import read_instance
from tests.weeks import FLEETS, FLIGHTS

ECONOMICS = f"""{FLEETS},seats,hourly_cost,range_km
BIG,1,30,240,2,200,6000,
SMALL,1,30,240,2,100,3000,1000
"""


def options(week, columns, out, back, station="ORY"):
    flights = (
        f"{FLIGHTS},{columns}\n"
        f"A,NCE,{station},1,08:00,90,{out}\n"
        f"B,{station},NCE,1,12:00,90,{back}\n"
    )
    found = read_instance(
        week(flights=flights, fleets=ECONOMICS, options=None, bases="fleet,station\nBIG,NCE\n")
    ).options
    return {
        pair[:2]: pair[2:]
        for pair in zip(found.flight, found.fleet, found.cost, found.revenue, strict=True)
    }


def test_revenue_is_the_fare_of_those_who_find_a_seat(week):
    found = options(week, "demand,fare", "110,80", "0,80")
    demand = np.random.default_rng(0).normal(110, 33, 1_000_000)
    for fleet, (seats, cost) in enumerate([(200, 9000), (100, 4500)]):
        assert found[0, fleet] == pytest.approx(
            (cost, 80 * np.minimum(demand, seats).mean()), rel=1e-3
        )
    assert found[1, 0] == (9000, 0)


def test_without_demand_a_flight_needs_its_planned_seats(week):
    assert set(options(week, "planned_fleet", "BIG", "SMALL")) == {(0, 0), (1, 0), (1, 1)}


def test_range_is_kept(week):
    assert set(options(week, "distance_km", "", "999", station="OSL")) == {(0, 0), (1, 0), (1, 1)}
    with pytest.raises(InputError, match="row 2, column distance_km: a value is needed"):
        options(week, "distance_km", "", "999", station="Nowhere")
