"""Put the times of a dated period on its network's clock, without changing which plans are valid.

Work, readiness and due dates may lie years away. The network needs only their order against the
period's flights, and its size must not grow with their distance.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from atrah.model.clock import DAY
from atrah.model.instance import Instance
from atrah.model.maintenance import last_due_day
from atrah.model.table import Ints

_EVE = -1
"""The day before the period. Anything that was due by then is as overdue as it can be."""
_SPARE_DAYS_AFTER = 2
"""The network goes on after its last event, so that every aircraft can get back to the depot."""


class FirstRoutes(NamedTuple):
    """By tail, the route that it is on as the period begins."""

    day: Ints
    """The day of the period at whose first minute the tail enters the network.

    That is before it is ready, and before its route is overdue.
    """
    days_left: Ints
    """The days from then until the route must have landed."""

    @classmethod
    def of(cls, instance: Instance) -> "FirstRoutes":
        """Find the first routes of a period's tails."""
        tails = instance.dated.tails
        usual_due = instance.fleets.interval_days[tails.fleet] - 1
        due = np.where(np.isnan(tails.check_due), usual_due, tails.check_due)
        due = np.clip(due, _EVE, last_due_day(instance)).astype(np.int64)
        day = np.clip((tails.ready - 1) // DAY, _EVE, due)
        return cls(day=day, days_left=due - day + 1)


def within_horizon(instance: Instance, first_routes: FirstRoutes) -> Instance:
    """Clip work to the time from its tail's entry to the last day that matters, and readiness too.

    Readiness long before the period stays as it is, since it decides the night of a first check.
    """
    period = instance.dated
    work = period.work
    horizon = (last_due_day(instance) + 1) * DAY
    enters = first_routes.day[work.tail] * DAY
    work = replace(
        work, starts=np.maximum(work.starts, enters), ends=np.clip(work.ends, enters + 1, horizon)
    )
    tails = replace(period.tails, ready=np.minimum(period.tails.ready, horizon))
    return replace(instance, period=replace(period, tails=tails, work=work))


def later_by(instance: Instance, minutes: int) -> Instance:
    """Move departures, work, readiness and slots later by whole days. Due dates stay."""
    period = instance.dated
    flights = replace(instance.flights, departure=instance.flights.departure + minutes)
    tails = replace(period.tails, ready=period.tails.ready + minutes)
    work = replace(
        period.work, starts=period.work.starts + minutes, ends=period.work.ends + minutes
    )
    slots_used = replace(period.slots_used, night=period.slots_used.night + minutes // DAY)
    period = replace(period, tails=tails, work=work, slots_used=slots_used)
    return replace(instance, flights=flights, period=period)


def network_days(instance: Instance) -> int:
    """Enough days for every flight to land, and every aircraft to finish its check or its work."""
    period = instance.dated
    departure = instance.flights.departure + instance.flights.later
    landing = departure[instance.options.flight] + instance.options.block
    last_arrival = max(landing.max(initial=departure.max()), period.tails.ready.max())
    # A check may have to wait up to a day for its base to open.
    longest_turn = instance.turn_times().max() + instance.flights.extra_turn.max()
    longest_check = np.append(instance.fleets.check, instance.further_checks.minutes).max()
    longest_stay = longest_turn + DAY + longest_check
    last_minute = int(max(last_arrival + longest_stay, period.work.ends.max(initial=0)))
    return last_minute // DAY + 1 + _SPARE_DAYS_AFTER
