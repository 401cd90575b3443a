"""The instance that is left of a dated period once a part of its plan has been flown."""

import datetime
import math
from dataclasses import replace
from typing import TypeVar

import numpy as np

from atrah.model.check_kinds import OWN
from atrah.model.clock import DAY, HOUR, NOON
from atrah.model.errors import InputError, capped
from atrah.model.instance import Connections, Delays, Instance, Options, Throughs
from atrah.model.maintenance import check_from, grounded_tails
from atrah.model.period import Bans, LaterWork, Work
from atrah.model.plan import Plan
from atrah.model.table import NONE, Flags, Floats, Ints, at_rows, renumbered
from atrah.model.verify import verify
from atrah.model.verify.stays import Stay, lines_of

_ByFlight = TypeVar("_ByFlight", Options, Delays)
_ByTail = TypeVar("_ByTail", Work, LaterWork, Bans)
_Pairs = TypeVar("_Pairs", Connections, Throughs)

_HOUR_DECIMALS = 8
"""Hours used are rounded down to so many decimals, so that no tail comes out over its limit."""


def advanced(instance: Instance, plan: Plan, date: datetime.date) -> Instance:
    """The period from a date on, with each tail where a valid plan has it by then.

    Flights that leave before the date are gone, and so are tails that can never fly again. The
    times of the result still count from the old first day.
    """
    _require_valid_dated_plan(instance, plan)
    cut = _midnight_starting(instance, date)
    stays = [_first_stay_left(line, cut) for line in lines_of(instance, plan).stays]
    is_left = instance.flights.departure >= cut
    instance, stays = _with_begun_connections(instance, stays, is_left)
    instance = _with_positions(instance, stays, cut)
    instance = _with_flights(instance, is_left)

    first_day = int(instance.flights.departure.min()) // DAY
    is_grounded = np.any(list(grounded_tails(instance, first_day).values()), axis=0)
    if is_grounded.all():
        raise InputError(
            f"nothing is left to plan from {date} on: "
            "every tail is past a limit with no check at hand"
        )
    return _with_stations_in_use(_with_tails(instance, ~is_grounded))


def _require_valid_dated_plan(instance: Instance, plan: Plan) -> None:
    if not instance.period:
        raise InputError(
            "a week repeats for ever; only a dated period, which has a table tails, can be advanced"
        )
    verdict = verify(instance, plan)
    if not verdict.valid:
        raise InputError(f"the plan is not valid for the instance:\n{capped(verdict.breaches)}")


def _midnight_starting(instance: Instance, date: datetime.date) -> int:
    period = instance.dated
    day = date.toordinal() - period.first_day
    if not 0 <= day < period.days:
        last_date = period.date(period.days * DAY - 1)
        raise InputError(f"--to {date} is not in the period from {period.date(0)} to {last_date}")
    return day * DAY


def _first_stay_left(line: list[Stay], cut: int) -> Stay:
    """The stay that a tail is in at the minute `cut`, or that it is flying to."""
    return next(stay for stay in line if stay.until >= cut)


def _with_begun_connections(
    instance: Instance, stays: list[Stay], is_left: Flags
) -> tuple[Instance, list[Stay]]:
    """Settle the forced connections whose first flight is past. Gives the new instance and stays.

    A tail in the middle of one must fly the second flight, and needs no turn for it. If the first
    flight was left out, so must the second be.
    """
    flights = instance.flights
    begun = instance.connections.take(~is_left[instance.connections.first])
    fixed_tail = flights.fixed_tail.copy()
    drop_cost = flights.drop_cost.copy()
    stays = list(stays)
    never_flown = set(begun.second.tolist())
    for tail, stay in enumerate(stays):
        if stay.arrival in begun.first:
            fixed_tail[stay.departure] = tail
            drop_cost[stay.departure] = np.inf
            stays[tail] = stay._replace(free=stay.since)
            never_flown.discard(stay.departure)
    options = instance.options.take(~np.isin(instance.options.flight, list(never_flown)))
    flights = replace(flights, fixed_tail=fixed_tail, drop_cost=drop_cost)
    return replace(instance, flights=flights, options=options), stays


def _with_positions(instance: Instance, stays: list[Stay], cut: int) -> Instance:
    """Give each tail the station, readiness and counters of its stay at the minute `cut`.

    That stay becomes its first, which has no beginning, so it holds all the work that it held.
    """
    period = instance.dated
    tails = replace(
        period.tails,
        station=np.array([stay.station for stay in stays]),
        ready=np.array([_ready(stay, cut) for stay in stays]),
        check_due=np.array([_last_day_to_land(stay) for stay in stays]),
        block_hours_used=_hours_used(stays),
        cycles_used=np.array([stay.routes[OWN].cycles for stay in stays]),
    )
    held_work = [row for stay in stays for row in stay.work]
    # A booked check that is over still renews the counters, until its tail has left.
    renews_counters = np.isin(np.arange(len(period.work)), held_work) & period.work.is_check
    work = period.work.take((period.work.ends > cut) | renews_counters)
    work = work.append(_holds(instance, stays, tails.ready, cut))
    work = work.take(np.lexsort((work.starts, work.tail)))
    return replace(instance, period=replace(period, tails=tails, work=work))


def _last_day_to_land(stay: Stay) -> float:
    due = stay.routes[OWN].due
    return due // DAY - 1 if math.isfinite(due) else math.nan


def _hours_used(stays: list[Stay]) -> Floats:
    hours = np.array([stay.routes[OWN].block for stay in stays]) / HOUR
    scale = 10.0**_HOUR_DECIMALS
    return np.asarray(np.floor(hours * scale) / scale)


def _ready(stay: Stay, cut: int) -> int:
    """The minute from which the tail of a stay counts as ready in what is left of the period.

    No new check may be put into the past, but one that the plan has there keeps its time and its
    night. It counted for the night of the landing, and will count for the night of being ready.
    """
    if not stay.checked:
        return max(stay.free, cut)
    night = (stay.since - NOON) // DAY
    last_minute_of_night = (night + 1) * DAY + NOON - 1
    return min(stay.free, last_minute_of_night)


def _holds(instance: Instance, stays: list[Stay], ready: Ints, cut: int) -> Work:
    """Work that keeps a tail down until its check is over, if it is `ready` before its turn is."""
    work = instance.dated.work
    fleet = instance.dated.tails.fleet
    station = np.array([stay.station for stay in stays])
    free = np.array([stay.free for stay in stays])
    ends = check_from(instance, fleet, station, free) + instance.fleets.check[fleet]
    starts = ready.copy()
    for tail, stay in enumerate(stays):
        for row in stay.work:
            if work.starts[row] < ends[tail]:  # Pieces of work may not overlap.
                starts[tail] = max(starts[tail], work.ends[row])
    holds = Work(
        tail=np.arange(len(stays)),
        station=station,
        starts=starts,
        ends=ends,
        is_check=np.zeros(len(stays), dtype=bool),
    )
    return holds.take((ready < free) & (starts < ends) & (ends > cut))


def _with_flights(instance: Instance, kept: Flags) -> Instance:
    """Keep only some flights, and the rows of other tables that are about them alone."""
    new_number = renumbered(kept)

    def kept_pairs(table: _Pairs) -> _Pairs:
        table = table.take(kept[table.first] & kept[table.second])
        return replace(table, first=new_number[table.first], second=new_number[table.second])

    def kept_rows(table: _ByFlight) -> _ByFlight:
        return replace(table, flight=new_number[table.flight]).take(kept[table.flight])

    return replace(
        instance,
        flights=instance.flights.take(kept),
        options=kept_rows(instance.options),
        delays=kept_rows(instance.delays),
        later_delays=kept_rows(instance.later_delays),
        connections=kept_pairs(instance.connections),
        throughs=kept_pairs(instance.throughs),
    )


def _with_tails(instance: Instance, kept: Flags) -> Instance:
    """Keep only some tails. The flights that were fixed to another one lose their options."""
    period = instance.dated
    new_number = renumbered(kept)

    def kept_rows(table: _ByTail) -> _ByTail:
        return replace(table, tail=new_number[table.tail]).take(kept[table.tail])

    period = replace(
        period,
        tails=period.tails.take(kept),
        work=kept_rows(period.work),
        bans=kept_rows(period.bans),
        later_work=kept_rows(period.later_work),
    )
    fixed_tail = instance.flights.fixed_tail
    can_be_flown = at_rows(kept, fixed_tail, True)
    options = instance.options.take(can_be_flown[instance.options.flight])
    flights = replace(instance.flights, fixed_tail=at_rows(new_number, fixed_tail, NONE))
    return replace(instance, flights=flights, options=options, period=period)


def _with_stations_in_use(instance: Instance) -> Instance:
    """Drop the turns, hangars and bans of unused stations, which a reader would take for slips."""
    flights = instance.flights
    period = instance.dated
    used = np.concatenate(
        [flights.origin, flights.destination, instance.bases.station, period.tails.station]
    )
    return replace(
        instance,
        turns=instance.turns.take(np.isin(instance.turns.station, used)),
        hangars=instance.hangars.take(np.isin(instance.hangars.station, used)),
        period=replace(period, bans=period.bans.take(np.isin(period.bans.station, used))),
    )
