"""A made-up dated period: a week, flown again and again."""

import datetime
from dataclasses import replace

import numpy as np

from atrah.model.clock import DAY, DAYS, WEEK
from atrah.model.instance import Connections, Instance
from atrah.model.period import Bans, Period, Tails, Work
from atrah.model.plan import Plan
from atrah.model.table import NONE
from atrah.model.verify.legs import legs_of

_A_MONDAY = datetime.date(2026, 6, 8)
_DROP_COST = 5000.0


def unrolled(week: Instance, plan: Plan, days: int) -> Instance:
    """Each tail stands where the plan has one as the week begins. Any flight may be left out, so a plan exists."""
    count, options = len(week.flights), week.options
    copy, flight = np.divmod(np.arange(-(-days // DAYS) * count), count)
    flights = week.flights.take(flight)
    flights = replace(
        flights,
        name=flights.name + [f"-{number + 1}" for number in copy],
        departure=flights.departure + copy * WEEK,
        drop_cost=np.full(len(flights), _DROP_COST),
    )
    is_kept = flights.departure < days * DAY
    copy, option = np.divmod(np.arange((copy[-1] + 1) * len(options)), len(options))
    flight = options.flight[option] + copy * count
    options = replace(options.take(option), flight=(np.cumsum(is_kept) - 1)[flight]).take(
        is_kept[flight]
    )
    legs = [
        leg
        for leg in legs_of(week, plan).values()
        for _ in range((leg.departure + leg.block + leg.ground) // WEEK)
    ]
    zero = np.zeros(len(legs), dtype=np.int64)
    tails = Tails(
        np.array([f"N{number + 1:03d}" for number in range(len(legs))], dtype=object),
        np.array([leg.fleet for leg in legs]),
        np.array([leg.destination for leg in legs]),
        ready=zero,
        check_due=np.full(len(legs), np.nan),
        block_hours_used=np.zeros(len(legs)),
        cycles_used=zero,
        end_station=zero + NONE,
    )
    period = Period(_A_MONDAY.toordinal(), days, tails, Work.without_rows(), Bans.without_rows())
    return replace(
        week,
        flights=flights.take(is_kept),
        options=options,
        connections=Connections.without_rows(),
        period=period,
    )
