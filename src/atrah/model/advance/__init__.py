"""The instance that is left of a dated period once a part of its plan has been flown.

The *cut* is the minute from which the period is left.
"""

import datetime

import numpy as np

from atrah.model.advance.flights import flights_left, with_begun_connections, with_windows_from
from atrah.model.advance.passengers import with_passengers_under_way
from atrah.model.advance.slots import with_slots_used
from atrah.model.advance.subsets import with_flights, with_stations_in_use, with_tails
from atrah.model.advance.tails import first_stay_left, with_positions
from atrah.model.clock import DAY, HOUR
from atrah.model.errors import InputError, capped
from atrah.model.instance import Instance
from atrah.model.maintenance import grounded_tails
from atrah.model.passengers import Passengers
from atrah.model.plan import Plan
from atrah.model.table import Flags
from atrah.model.verify import verify
from atrah.model.verify.stays import lines_of
from atrah.model.verify.verdict import Verdict


def advanced(
    instance: Instance, plan: Plan, to: datetime.date, passengers: Passengers | None = None
) -> Instance:
    """The period from a date or a moment on, with each tail where a valid plan has it by then.

    Flights that have left by then are gone, and so are tails that can never fly again. The times
    of the result still count from the old first day. Given no `passengers`, the plan is taken to
    carry the best that it can.
    """
    verdict = _verdict_of_valid_dated_plan(instance, plan, passengers)
    cut = _minute_of(instance, to)
    lines = lines_of(instance, plan)
    is_left = flights_left(instance, lines.legs, cut)
    _require_flights_on_last_day(instance, is_left, to)

    stays = [first_stay_left(line, cut) for line in lines.stays]
    instance = with_windows_from(instance, lines.legs, is_left, cut)
    instance, stays = with_begun_connections(instance, stays, is_left)
    instance = with_positions(instance, stays, cut)
    instance = with_slots_used(instance, lines.stays, cut)
    instance = with_passengers_under_way(instance, verdict.passengers, is_left)
    instance = with_flights(instance, is_left)
    return with_stations_in_use(_without_grounded_tails(instance, to))


def as_typed(to: datetime.date) -> str:
    """Write a date or a moment as `--to` takes it. A midnight is its date."""
    return to.strftime("%Y-%m-%d %H:%M").removesuffix(" 00:00")


def _verdict_of_valid_dated_plan(
    instance: Instance, plan: Plan, passengers: Passengers | None
) -> Verdict:
    if not instance.period:
        raise InputError(
            "a week repeats for ever; only a dated period, which has a table tails, can be advanced"
        )
    verdict = verify(instance, plan, passengers)
    if not verdict.valid:
        raise InputError(f"the plan is not valid for the instance:\n{capped(verdict.breaches)}")
    return verdict


def _minute_of(instance: Instance, to: datetime.date) -> int:
    period = instance.dated
    day = to.toordinal() - period.first_day
    if not 0 <= day < period.days:
        dates = f"from {period.date(0)} to {period.date(period.days * DAY - 1)}"
        raise InputError(f"--to {as_typed(to)} is not in the period {dates}")
    if isinstance(to, datetime.datetime):
        return day * DAY + to.hour * HOUR + to.minute
    return day * DAY


def _require_flights_on_last_day(instance: Instance, is_left: Flags, to: datetime.date) -> None:
    """With none, the period would end sooner, and so ask less of its tails (rules 13 and 15)."""
    last_day = (instance.dated.days - 1) * DAY
    if not (instance.flights.departure[is_left] >= last_day).any():
        raise InputError(
            f"no flight of {instance.dated.date(last_day)}, the period's last day, "
            f"is left at {as_typed(to)}; give --to an earlier time"
        )


def _without_grounded_tails(instance: Instance, to: datetime.date) -> Instance:
    """A reader refuses a tail that is past a limit of its own check, and has none at hand."""
    first_day = int(instance.flights.departure.min()) // DAY
    is_grounded = np.any(list(grounded_tails(instance, first_day).values()), axis=0)
    if is_grounded.all():
        raise InputError(
            f"nothing is left to plan from {as_typed(to)} on: "
            "every tail is past a limit with no check at hand"
        )
    return with_tails(instance, ~is_grounded)
