"""A weekly plan as a reader wants it: in flying order, with rotations, routes and times."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from atrah.io.formats.write import blank_if_infinite
from atrah.model.clock import DAY, DAY_NAMES, DAYS, WEEK, day_of_week, time_of_day
from atrah.model.instance import Instance
from atrah.model.maintenance import earliest_check, hangar_slot
from atrah.model.plan import Plan
from atrah.model.table import NONE, Flags, Floats, Ints, positions, totals
from atrah.model.verify.legs import option_rows


class _Rows(NamedTuple):
    """A plan in flying order, and what follows from it for each row. Numbers start at 0."""

    plan: Plan
    flight: Ints
    fleet: Ints
    option: Ints
    departure: Ints
    """The minute of the week, after any shift."""
    block: Ints
    rotation: Ints
    route: Ints


def plan_table(instance: Instance, plan: Plan) -> dict[str, Any]:
    """Work out the columns of `plan.csv` for a valid weekly plan."""
    rows = _in_flying_order(instance, plan)
    flights = instance.flights.take(rows.flight)
    departures = rows.departure.tolist()
    return {
        **rows.plan.weekly_columns(),
        "rotation": rows.rotation + 1,
        "week": _week_of_rotation(rows) + 1,
        "route": rows.route + 1,
        "origin": instance.stations.name[flights.origin],
        "destination": instance.stations.name[flights.destination],
        "day": [day_of_week(minute) for minute in departures],
        "departure": [time_of_day(minute) for minute in departures],
        "arrival": [time_of_day(minute) for minute in (rows.departure + rows.block).tolist()],
        "block_minutes": rows.block,
        "cost": instance.options.cost[rows.option],
        "revenue": instance.options.revenue[rows.option],
        **_check_times(instance, rows),
        **_route_margins(instance, rows),
        "hangar_margin": blank_if_infinite(_hangar_margin(instance, rows)),
    }


def _in_flying_order(instance: Instance, plan: Plan) -> _Rows:
    flight = positions(plan.flight, instance.flights.name)
    fleet = positions(plan.fleet, instance.fleets.name)
    by_fleet_and_time = np.lexsort((instance.flights.departure[flight], fleet))
    rotations = list(_rotations(plan, by_fleet_and_time))
    order = np.array([row for rotation in rotations for row in rotation], dtype=np.int64)
    lengths = np.array([len(rotation) for rotation in rotations], dtype=np.int64)

    plan = plan.take(order)
    flight = flight[order]
    fleet = fleet[order]
    option = option_rows(instance, flight, fleet)
    ends_route = plan.check_after.copy()
    ends_route[np.cumsum(lengths) - 1] = True  # a rotation with no check is one route
    return _Rows(
        plan=plan,
        flight=flight,
        fleet=fleet,
        option=option,
        departure=(instance.flights.departure[flight] + plan.shift_minutes) % WEEK,
        block=instance.options.block[option],
        rotation=np.repeat(np.arange(len(rotations)), lengths),
        route=np.searchsorted(np.flatnonzero(ends_route), np.arange(len(order))),
    )


def _rotations(plan: Plan, by_fleet_and_time: Ints) -> Iterator[list[int]]:
    """Give the rows of each rotation, from its earliest flight that follows a check.

    A rotation with no check begins with its earliest flight.
    """
    next_row = positions(plan.next_flight, plan.flight)
    follows_check = np.isin(by_fleet_and_time, next_row[plan.check_after])
    first_rows = [*by_fleet_and_time[follows_check].tolist(), *by_fleet_and_time.tolist()]
    unvisited = dict(enumerate(next_row.tolist()))
    for row in first_rows:
        rotation = []
        while row in unvisited:
            rotation.append(row)
            row = unvisited.pop(row)
        if rotation:
            yield rotation


def _week_of_rotation(rows: _Rows) -> Ints:
    """In which of its rotation's weeks each flight leaves."""
    first_row = np.searchsorted(rows.rotation, rows.rotation)
    until_next_flight = rows.block + rows.plan.ground_minutes
    elapsed = np.cumsum(until_next_flight) - until_next_flight
    since_first_monday = rows.departure[first_row] + elapsed - elapsed[first_row]
    weeks = _group_sums(rows.rotation, until_next_flight).astype(np.int64) // WEEK
    return np.asarray(since_first_monday // WEEK % weeks)


def _check_times(instance: Instance, rows: _Rows) -> dict[str, list[str]]:
    starts = earliest_check(instance, rows.flight, rows.fleet, rows.departure + rows.block)
    ends = starts + instance.fleets.check[rows.fleet]
    return {
        "check_starts": _moments(starts, rows.plan.check_after),
        "check_ends": _moments(ends, rows.plan.check_after),
    }


def _moments(minutes: Ints, has_check: Flags) -> list[str]:
    return [
        f"{DAY_NAMES[day_of_week(minute) - 1]} {time_of_day(minute)}" if is_shown else ""
        for minute, is_shown in zip(minutes.tolist(), has_check, strict=True)
    ]


def _route_margins(instance: Instance, rows: _Rows) -> dict[str, Any]:
    """What each row's whole route uses of its fleet's limits, and what it leaves."""
    fleets = instance.fleets.take(rows.fleet)
    ground = rows.plan.ground_minutes
    first_row = np.searchsorted(rows.route, rows.route)
    last_row = np.searchsorted(rows.route, rows.route, side="right") - 1
    block_hours = _group_sums(rows.route, rows.block) / 60
    cycles = last_row - first_row + 1

    # The interval is counted from the midnight before the route's first departure.
    minutes_allowed = fleets.interval_days * DAY - rows.departure[first_row] % DAY
    minutes_to_last_landing = _group_sums(rows.route, rows.block + ground) - ground[last_row]
    hours_to_spare = (minutes_allowed - minutes_to_last_landing) / 60
    return {
        "route_block_hours": block_hours.round(2),
        "route_cycles": cycles,
        "interval_margin_hours": blank_if_infinite(hours_to_spare.round(2)),
        "block_hours_margin": blank_if_infinite((fleets.max_block_hours - block_hours).round(2)),
        "cycles_margin": blank_if_infinite(fleets.max_cycles - cycles),
    }


def _hangar_margin(instance: Instance, rows: _Rows) -> Floats:
    """How many more checks fit into the slot of each row's check. Infinite with no slot."""
    station = instance.flights.destination[rows.flight]
    slot = hangar_slot(instance, station, rows.departure + rows.block)
    takes_slot = rows.plan.check_after & (slot != NONE)
    capacity = np.repeat(instance.hangars.checks_per_night, DAYS)
    spare = capacity - np.bincount(slot[takes_slot], minlength=len(capacity))
    margin = np.full(len(slot), np.inf)
    margin[takes_slot] = spare[slot[takes_slot]]
    return margin


def _group_sums(group: Ints, values: Ints) -> Floats:
    """For each row, the sum of the values in its group."""
    return totals(group, values, 0)[group]
