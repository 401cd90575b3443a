"""A plan as a reader wants it: in flying order, with rotations, routes, stations and times."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from atrah.io.formats.write import blank_if_infinite
from atrah.model.clock import DAY, DAY_NAMES, DAYS, WEEK, day_of_week, time_of_day
from atrah.model.instance import Instance
from atrah.model.maintenance import earliest_check, hangar_slot
from atrah.model.plan import Plan
from atrah.model.table import Flags, Ints, positions, totals
from atrah.model.verify.legs import option_rows


def plan_table(instance: Instance, plan: Plan) -> dict[str, Any]:
    """The columns of `plan.csv`, for a valid plan."""
    flights, options, station = instance.flights, instance.options, instance.stations.name
    flight, fleet = (
        positions(plan.flight, flights.name),
        positions(plan.fleet, instance.fleets.name),
    )
    rotations = list(_rotations(plan, np.lexsort((flights.departure[flight], fleet))))
    order = np.array([row for rotation in rotations for row in rotation], dtype=np.int64)
    plan, flight, fleet = plan.take(order), flight[order], fleet[order]
    option = option_rows(instance, flight, fleet)
    departure, block = (
        (flights.departure[flight] + plan.shift_minutes) % WEEK,
        options.block[option],
    )

    lengths = np.array([len(rotation) for rotation in rotations], dtype=np.int64)
    first = np.repeat(np.cumsum(lengths) - lengths, lengths)
    elapsed = np.cumsum(block + plan.ground_minutes) - block - plan.ground_minutes
    weeks = totals(first, block + plan.ground_minutes, 0)[first].astype(np.int64) // WEEK
    ends_route = plan.check_after | (
        np.diff(first, append=len(first)) != 0
    )  # a rotation may have no check
    return {
        **plan.weekly_columns(),
        "rotation": np.repeat(np.arange(len(rotations)) + 1, lengths),
        "week": (departure[first] + elapsed - elapsed[first]) // WEEK % weeks + 1,
        "route": np.cumsum(ends_route) - ends_route + 1,
        "origin": station[flights.origin[flight]],
        "destination": station[flights.destination[flight]],
        "day": [day_of_week(minute) for minute in departure.tolist()],
        "departure": [time_of_day(minute) for minute in departure.tolist()],
        "arrival": [time_of_day(minute) for minute in (departure + block).tolist()],
        "block_minutes": block,
        "cost": options.cost[option],
        "revenue": options.revenue[option],
        **_maintenance(instance, plan, flight, fleet, block, ends_route),
    }


def _maintenance(
    instance: Instance, plan: Plan, flight: Ints, fleet: Ints, block: Ints, ends: Flags
) -> dict[str, Any]:
    """Each check's times, and each route's use of its limits. The plan is in flying order."""
    fleets, check, station = (
        instance.fleets.take(fleet),
        plan.check_after,
        instance.flights.destination[flight],
    )
    departure = (instance.flights.departure[flight] + plan.shift_minutes) % WEEK
    route = np.cumsum(ends, dtype=np.int64) - ends.astype(np.int64)
    first, last = np.searchsorted(route, route), np.flatnonzero(ends)[route]
    hours, cycles = totals(route, block, 0)[route] / 60, last - first + 1
    minutes = totals(route, block + plan.ground_minutes, 0)[route] - plan.ground_minutes[last]

    starts = earliest_check(instance, fleet, station, departure + block)
    slot = hangar_slot(instance, station, departure + block)
    room = np.append(np.inf, np.repeat(instance.hangars.checks_per_night, DAYS))
    room -= np.bincount(slot[check] + 1, minlength=len(room))
    return {
        "check_starts": [
            _moment(minute) if done else ""
            for minute, done in zip(starts.tolist(), check, strict=True)
        ],
        "check_ends": [
            _moment(minute) if done else ""
            for minute, done in zip((starts + fleets.check).tolist(), check, strict=True)
        ],
        "route_block_hours": hours.round(2),
        "route_cycles": cycles,
        "interval_margin_hours": blank_if_infinite(
            ((fleets.interval_days * DAY - departure[first] % DAY - minutes) / 60).round(2)
        ),
        "block_hours_margin": blank_if_infinite((fleets.max_block_hours - hours).round(2)),
        "cycles_margin": blank_if_infinite(fleets.max_cycles - cycles),
        "hangar_margin": blank_if_infinite(np.where(check, room[slot + 1], np.inf)),
    }


def _moment(minute: int) -> str:
    return f"{DAY_NAMES[day_of_week(minute) - 1]} {time_of_day(minute)}"


def _rotations(plan: Plan, by_fleet_and_time: Ints) -> Iterator[list[int]]:
    """Each begins with the earliest of its flights that follow a check or, with none, of all."""
    following = positions(plan.next_flight, plan.flight)
    starts_route = np.isin(by_fleet_and_time, following[plan.check_after])
    unseen = dict(enumerate(following.tolist()))
    for row in [*by_fleet_and_time[starts_route].tolist(), *by_fleet_and_time.tolist()]:
        rotation = []
        while row in unseen:
            rotation.append(row)
            row = unseen.pop(row)
        if rotation:
            yield rotation
