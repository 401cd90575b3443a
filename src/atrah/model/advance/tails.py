"""Where each tail is at the cut, what it has used of each kind of check, and its work."""

import math
from dataclasses import replace

import numpy as np

from atrah.model.check_kinds import OWN
from atrah.model.clock import DAY, HOUR, NOON
from atrah.model.instance import Instance
from atrah.model.maintenance import check_from
from atrah.model.period import Due, Work
from atrah.model.table import Floats, Ints
from atrah.model.verify.checks import Route
from atrah.model.verify.stays import Stay

_HOUR_DECIMALS = 8
"""Hours used are rounded down to so many decimals, so that no tail comes out over its limit."""


def first_stay_left(line: list[Stay], cut: int) -> Stay:
    """The stay that a tail is in at the minute `cut`, or that it is flying to."""
    return next(stay for stay in line if stay.until >= cut)


def with_positions(instance: Instance, stays: list[Stay], cut: int) -> Instance:
    """Give each tail the station, readiness and counters of its stay at the minute `cut`.

    That stay becomes its first, which has no beginning, so it holds all the work that it held.
    """
    period = instance.dated
    own = _counters(instance, stays, OWN)
    tails = replace(
        period.tails,
        station=np.array([stay.station for stay in stays]),
        ready=np.array([_ready(instance, stay, cut) for stay in stays]),
        check_due=own.check_due,
        block_hours_used=own.block_hours_used,
        cycles_used=own.cycles_used,
    )
    work = _work_left(period.work, stays, cut).append(_holds(instance, stays, tails.ready, cut))
    work = work.take(np.lexsort((work.starts, work.tail)))
    due = _further_counters(instance, stays)
    return replace(instance, period=replace(period, tails=tails, work=work, due=due))


def _further_counters(instance: Instance, stays: list[Stay]) -> Due:
    """Each tail gets a row for each further kind, since the defaults move with the first day."""
    due = Due.without_rows()
    for level in range(OWN + 1, instance.programme.levels):
        due = due.append(_counters(instance, stays, level))
    return due.take(due.tail.argsort(kind="stable"))


def _counters(instance: Instance, stays: list[Stay], level: int) -> Due:
    """Where the tails that have a kind at this level stand with it, before the stay's checks."""
    programme = instance.programme
    fleet = instance.dated.tails.fleet
    tail = np.flatnonzero(programme.kind_counts[fleet] > level)
    routes = [stays[each].routes[level] for each in tail]
    return Due(
        tail=tail,
        kind=programme.kinds(fleet[tail], level).name,
        check_due=np.array([_last_day_to_land(route) for route in routes], dtype=np.float64),
        block_hours_used=_hours_used(routes),
        cycles_used=np.array([route.cycles for route in routes], dtype=np.int64),
    )


def _last_day_to_land(route: Route) -> float:
    return route.due // DAY - 1 if math.isfinite(route.due) else math.nan


def _hours_used(routes: list[Route]) -> Floats:
    hours = np.array([route.block for route in routes]) / HOUR
    scale = 10.0**_HOUR_DECIMALS
    return np.asarray(np.floor(hours * scale) / scale)


def _ready(instance: Instance, stay: Stay, cut: int) -> int:
    """The minute from which the tail of a stay counts as ready in what is left of the period.

    No new check may be put into the past, but one that the plan has there keeps its time and its
    night. It counted for the night of the landing, and will count for the night of being ready.
    """
    if not stay.checked:
        return max(stay.free, cut)
    if stay.station not in instance.hangars.station:
        return stay.free
    night = (stay.since - NOON) // DAY
    last_minute_of_night = (night + 1) * DAY + NOON - 1
    return min(stay.free, last_minute_of_night)


def _work_left(work: Work, stays: list[Stay], cut: int) -> Work:
    """A booked check that is over still renews the counters, until its tail has left."""
    held_work = [row for stay in stays for row in stay.work]
    renews_counters = np.isin(np.arange(len(work)), held_work) & work.is_check
    return work.take((work.ends > cut) | renews_counters)


def _holds(instance: Instance, stays: list[Stay], ready: Ints, cut: int) -> Work:
    """Work that keeps a tail down until its check is over, if it is `ready` before its turn is."""
    work = instance.dated.work
    fleet = instance.dated.tails.fleet
    station = np.array([stay.station for stay in stays])
    free = np.array([stay.free for stay in stays])
    kind = np.array([stay.check_kind for stay in stays], dtype=object)
    level = instance.programme.levels_of(fleet, kind)
    minutes = instance.programme.kinds(fleet, level).minutes
    ends = check_from(instance, fleet, station, free, level) + minutes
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
