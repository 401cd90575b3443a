"""Made-up weeks and periods with itineraries, crews and spacing."""

import numpy as np
import pytest

from atrah.generate.airline import Recipe
from atrah.generate.planted_period import planted_period
from atrah.generate.week import generate_week
from atrah.io.tables.instance import read_instance
from atrah.model.clock import WEEK
from atrah.model.table import NONE
from atrah.model.verify import verify
from tests.weeks import saved

pytestmark = pytest.mark.filterwarnings("ignore::atrah.model.errors.AssumptionWarning")


def connection_minutes(instance):
    flights = instance.flights
    paths = instance.itineraries.take(instance.itineraries.flight_2 != NONE)
    lands = (flights.departure + flights.block)[paths.flight_1]
    return flights.departure[paths.flight_2] - lands


@pytest.mark.parametrize("flights", [2, 9, 300])
@pytest.mark.parametrize("days", [None, 3, 10])
def test_the_tables_are_read_back_with_a_valid_planted_plan(flights, days, tmp_path):
    instance, plan = generate_week(Recipe(flights, 2, 3, choices=True, passengers=True), seed=1)
    if days:
        instance, plan = planted_period(instance, plan, days)
    verdict = verify(read_instance(saved(instance, tmp_path / "in")), plan)
    assert verdict.breaches == []
    assert verdict.cost_parts["fares"] == pytest.approx(verify(instance, plan).cost_parts["fares"])
    assert verdict.cost_parts["fares"] < 0


def test_a_week_has_every_term_and_the_schedule_that_it_has_without_them():
    plain, _ = generate_week(Recipe(400, 3, 4), seed=0)
    instance, plan = generate_week(Recipe(400, 3, 4, passengers=True), seed=0)
    assert np.array_equal(instance.flights.departure, plain.flights.departure)
    parts = verify(instance, plan).cost_parts
    assert parts["lonely_flights"] > 0 < parts["spacing"]
    assert len(instance.recapture) > len(instance.flights)
    minutes = connection_minutes(instance) % WEEK
    assert (minutes.min(), minutes.max()) == pytest.approx((45, 240), abs=30)


def test_a_connection_from_sunday_goes_into_the_next_week_of_a_period():
    week, plan = generate_week(Recipe(2000, 2, 4, passengers=True), seed=0)
    period, _ = planted_period(week, plan, 14)
    into_monday = np.count_nonzero(connection_minutes(week) < 0)
    assert into_monday > 0
    assert len(period.itineraries) == 2 * len(week.itineraries) - into_monday
    assert set(connection_minutes(period)) == set(connection_minutes(week) % WEEK)
