"""The instance that is left of a dated period once a part of its plan has been flown."""

import datetime
import math
from dataclasses import replace
from typing import TypeVar

import numpy as np

from atrah.model.clock import DAY
from atrah.model.errors import InputError, capped
from atrah.model.instance import Connections, Delays, Instance, Options, Throughs
from atrah.model.maintenance import check_from, grounded_tails
from atrah.model.period import Bans, LaterWork, Work
from atrah.model.plan import Plan
from atrah.model.table import NONE, Flags, Ints, at_rows, renumbered
from atrah.model.verify import verify
from atrah.model.verify.stays import Stay, lines_of

_ByFlight = TypeVar("_ByFlight", Options, Delays)
_ByTail = TypeVar("_ByTail", Work, LaterWork, Bans)
_Pairs = TypeVar("_Pairs", Connections, Throughs)


def advanced(instance: Instance, plan: Plan, date: datetime.date) -> Instance:
    """Flights that leave before the date are gone, and so are tails that can never fly again.

    Its times still count from the old first day.
    """
    cut = _cut(instance, plan, date)
    stays = [
        next(stay for stay in line if stay.until >= cut) for line in lines_of(instance, plan).stays
    ]
    is_left = instance.flights.departure >= cut
    instance, stays = _with_begun_connections(instance, stays, is_left)
    instance = _with_flights(_with_positions(instance, stays, cut), is_left)
    first_day = int(instance.flights.departure.min()) // DAY
    grounded = np.any(list(grounded_tails(instance, first_day).values()), axis=0)
    if grounded.all():
        raise InputError(
            f"nothing is left to plan from {date} on: every tail is past a limit with no check at hand"
        )
    return _with_stations_in_use(_with_tails(instance, ~grounded))


def _cut(instance: Instance, plan: Plan, date: datetime.date) -> int:
    if not instance.period:
        raise InputError(
            "a week repeats for ever; only a dated period, which has a table tails, can be advanced"
        )
    if not (verdict := verify(instance, plan)).valid:
        raise InputError(f"the plan is not valid for the instance:\n{capped(verdict.breaches)}")
    period = instance.period
    if not 0 <= (day := date.toordinal() - period.first_day) < period.days:
        raise InputError(
            f"--to {date} is not in the period from {period.date(0)} to {period.date(period.days * DAY - 1)}"
        )
    return day * DAY


def _with_begun_connections(
    instance: Instance, stays: list[Stay], is_left: Flags
) -> tuple[Instance, list[Stay]]:
    """A forced connection is flown whole or not at all, also where its first flight is in the past.

    A tail in the middle of one must fly the second flight, and needs no turn for it.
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
    """With each tail's station, readiness and counters in the stay that it is in at the `cut`.

    That stay becomes its first, which has no beginning, so it holds all the work that it held.
    """
    period = instance.dated
    tails = replace(
        period.tails,
        station=np.array([stay.station for stay in stays]),
        ready=np.array([_ready(stay, cut) for stay in stays]),
        check_due=np.array(
            [stay.due // DAY - 1 if math.isfinite(stay.due) else np.nan for stay in stays]
        ),
        block_hours_used=np.floor([stay.block / 60 * 1e8 for stay in stays]) / 1e8,
        cycles_used=np.array([stay.cycles for stay in stays]),
    )
    in_stay = np.isin(np.arange(len(period.work)), [row for stay in stays for row in stay.work])
    work = period.work.take((period.work.ends > cut) | (in_stay & period.work.is_check))
    work = work.append(_holds(instance, stays, tails.ready, cut))
    work = work.take(np.lexsort((work.starts, work.tail)))
    return replace(instance, period=replace(period, tails=tails, work=work))


def _ready(stay: Stay, cut: int) -> int:
    """No check may be put into the past, but one that the plan has there keeps its time and its night.

    A check counts for the night of the landing, and a first check for the night of being ready.
    """
    if not stay.checked:
        return max(stay.free, cut)
    last_minute_of_night = (stay.since + DAY // 2) // DAY * DAY + DAY // 2 - 1
    return min(stay.free, last_minute_of_night)


def _holds(instance: Instance, stays: list[Stay], ready: Ints, cut: int) -> Work:
    """Work that keeps a tail down until its check is truly over, if it was made ready before its turn was."""
    work = instance.dated.work
    fleet = instance.dated.tails.fleet
    station = np.array([stay.station for stay in stays])
    free = np.array([stay.free for stay in stays])
    ends = check_from(instance, fleet, station, free) + instance.fleets.check[fleet]
    starts = ready.copy()
    for tail, stay in enumerate(stays):
        starts[tail] = max(
            [ready[tail], *(work.ends[row] for row in stay.work if work.starts[row] < ends[tail])]
        )
    holds = Work(np.arange(len(stays)), station, starts, ends, np.zeros(len(stays), dtype=bool))
    return holds.take((ready < free) & (starts < ends) & (ends > cut))


def _with_flights(instance: Instance, kept: Flags) -> Instance:
    new = renumbered(kept)

    def pairs(own: _Pairs) -> _Pairs:
        return replace(own, first=new[own.first], second=new[own.second]).take(
            kept[own.first] & kept[own.second]
        )

    def rows(own: _ByFlight) -> _ByFlight:
        return replace(own, flight=new[own.flight]).take(kept[own.flight])

    return replace(
        instance,
        flights=instance.flights.take(kept),
        options=rows(instance.options),
        delays=rows(instance.delays),
        later_delays=rows(instance.later_delays),
        connections=pairs(instance.connections),
        throughs=pairs(instance.throughs),
    )


def _with_tails(instance: Instance, kept: Flags) -> Instance:
    """The flights that were fixed to another tail lose their options."""
    period = instance.dated
    new = renumbered(kept)

    def rows(table: _ByTail) -> _ByTail:
        return replace(table, tail=new[table.tail]).take(kept[table.tail])

    period = replace(
        period,
        tails=period.tails.take(kept),
        work=rows(period.work),
        bans=rows(period.bans),
        later_work=rows(period.later_work),
    )
    fixed_tail = instance.flights.fixed_tail
    options = instance.options.take(at_rows(kept, fixed_tail, True)[instance.options.flight])
    flights = replace(instance.flights, fixed_tail=at_rows(new, fixed_tail, NONE))
    return replace(instance, flights=flights, options=options, period=period)


def _with_stations_in_use(instance: Instance) -> Instance:
    """A reader would take a row for any other station for a slip."""
    flights, period, turns, hangars = (
        instance.flights,
        instance.dated,
        instance.turns,
        instance.hangars,
    )
    used = np.concatenate(
        [flights.origin, flights.destination, instance.bases.station, period.tails.station]
    )
    return replace(
        instance,
        turns=turns.take(np.isin(turns.station, used)),
        hangars=hangars.take(np.isin(hangars.station, used)),
        period=replace(period, bans=period.bans.take(np.isin(period.bans.station, used))),
    )
