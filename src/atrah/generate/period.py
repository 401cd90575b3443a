"""Made-up dated periods, in which a week is flown again and again."""

import datetime
import math
from dataclasses import replace

import numpy as np

from atrah.generate.repeated_commerce import with_repeated_commerce
from atrah.model.clock import DAY, DAYS, WEEK
from atrah.model.instance import Connections, Flights, Instance, Options
from atrah.model.period import Bans, Period, Tails, Work
from atrah.model.plan import Plan
from atrah.model.table import NONE, renumbered
from atrah.model.verify.legs import legs_of

_FIRST_DAY = datetime.date(2026, 6, 8)
"""It must be a Monday, on which a week begins."""
_DROP_COST = 5000.0
"""What it costs to leave out any flight of the period."""


def repeat_week(week: Instance, plan: Plan, days: int) -> Instance:
    """Repeat a week over a dated period of so many days.

    The tails start where the week's plan has its aircraft as the week begins. Any flight may be
    left out, so the period always has a plan. It has no forced connections.
    """
    week_count = math.ceil(days / DAYS)
    flights = _repeated_flights(week.flights, week_count)
    options = _repeated_options(week, week_count)
    is_in_period = flights.departure < days * DAY
    options = options.take(is_in_period[options.flight])
    period = Period(
        first_day=_FIRST_DAY.toordinal(),
        days=days,
        tails=_tails(week, plan),
        work=Work.without_rows(),
        bans=Bans.without_rows(),
    )
    instance = replace(
        week,
        flights=flights.take(is_in_period),
        options=replace(options, flight=renumbered(is_in_period)[options.flight]),
        connections=Connections.without_rows(),
        period=period,
    )
    return with_repeated_commerce(instance, week, is_in_period.reshape(week_count, -1))


def _repeated_flights(flights: Flights, week_count: int) -> Flights:
    """Copy the flights for each week, with the week's number at the end of their names."""
    week_index, row = np.divmod(np.arange(week_count * len(flights)), len(flights))
    copies = flights.take(row)
    suffixes = [f"-{index + 1}" for index in week_index]
    return replace(
        copies,
        name=copies.name + suffixes,
        departure=copies.departure + week_index * WEEK,
        drop_cost=np.full(len(copies), _DROP_COST),
    )


def _repeated_options(week: Instance, week_count: int) -> Options:
    """Copy the options for each week, so that they refer to the rows of the repeated flights."""
    week_index, row = np.divmod(np.arange(week_count * len(week.options)), len(week.options))
    copies = week.options.take(row)
    return replace(copies, flight=copies.flight + week_index * len(week.flights))


def _tails(week: Instance, plan: Plan) -> Tails:
    """Make a freshly checked tail for each aircraft of the plan, where it ends the week."""
    fleet = []
    station = []
    for leg in legs_of(week, plan).values():
        next_departure = leg.departure + leg.block + leg.ground
        # The plan needs an aircraft for each end of a week between this departure and the next.
        for _ in range(next_departure // WEEK):
            fleet.append(leg.fleet)
            station.append(leg.destination)
    count = len(fleet)
    return Tails(
        name=np.array([f"N{number:03d}" for number in range(1, count + 1)], dtype=object),
        fleet=np.array(fleet),
        station=np.array(station),
        ready=np.zeros(count, dtype=np.int64),
        check_due=np.full(count, np.nan),
        block_hours_used=np.zeros(count),
        cycles_used=np.zeros(count, dtype=np.int64),
        end_station=np.full(count, NONE),
    )
