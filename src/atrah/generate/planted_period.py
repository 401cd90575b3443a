"""Made-up dated periods with a planted valid plan, which is a week's plan flown on and on."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from atrah.generate.period import repeat_week
from atrah.model.check_kinds import OWN
from atrah.model.clock import DAY, HOUR, WEEK
from atrah.model.instance import Instance, Throughs
from atrah.model.period import Due, Period
from atrah.model.plan import Plan
from atrah.model.table import NONE, positions


class _Flown(NamedTuple):
    """A flight of the week, on one of its dates."""

    flight: int
    departure: int
    """In minutes on the period's clock. It is negative before the period."""


class _Rotations:
    """A week's planted plan, whose rows are the week's flights, to be followed either way."""

    def __init__(self, week: Instance, plan: Plan) -> None:
        self.week = week
        self._fleet = positions(plan.fleet, week.fleets.name)
        self._next = positions(plan.next_flight, week.flights.name)
        self._previous = np.argsort(self._next)
        self._minutes_to_next = week.flights.block + plan.ground_minutes
        self._turn = week.turns_after(np.arange(len(plan)), self._fleet)
        levels = week.programme.levels_of(self._fleet, plan.check_kind)
        self._level_after = np.where(plan.check_after, levels, NONE)

    def last_before_period(self) -> list[_Flown]:
        """For each aircraft, in the order of the period's tails, the flight that it flew last."""
        departure = self.week.flights.departure
        week_ends = (departure + self._minutes_to_next) // WEEK
        return [
            _Flown(flight, int(departure[flight]) - weeks_ago * WEEK)
            for flight, count in enumerate(week_ends.tolist())
            for weeks_ago in range(1, count + 1)
        ]

    def ready_after(self, flown: _Flown) -> int:
        """The minute at which an aircraft has turned after a flight."""
        block = self.week.flights.block[flown.flight]
        return int(flown.departure + block + self._turn[flown.flight])

    def line_after(self, flown: _Flown, end: int) -> list[_Flown]:
        """The flights that follow one, as far as they leave before a minute."""
        line = []
        while (flown := self.after(flown)).departure < end:
            line.append(flown)
        return line

    def route_up_to(self, flown: _Flown, level: int) -> list[_Flown]:
        """The flights since the last check that stands for a level, as of the stay after one."""
        route = []
        while self._level_after[flown.flight] < level:
            route.append(flown)
            previous = int(self._previous[flown.flight])
            flown = _Flown(previous, flown.departure - int(self._minutes_to_next[previous]))
        return route[::-1]

    def after(self, flown: _Flown) -> _Flown:
        """The flight that the same aircraft flies next."""
        minutes = int(self._minutes_to_next[flown.flight])
        return _Flown(int(self._next[flown.flight]), flown.departure + minutes)


def planted_period(week: Instance, plan: Plan, days: int) -> tuple[Instance, Plan]:
    """Repeat a made-up week over a dated period, with a plan that flies every flight.

    Each tail stands with each kind of check where the week's plan has it as a week begins. The
    period keeps the week's choices, but for the aircraft costs and the weekly hours.
    """
    rotations = _Rotations(week, plan)
    last_flown = rotations.last_before_period()
    lines = [rotations.line_after(flown, days * DAY) for flown in last_flown]
    instance = repeat_week(week, plan, days)
    row_of = _rows_of_flights(lines)
    fleets = replace(
        week.fleets,
        aircraft_cost=np.zeros(len(week.fleets)),
        max_weekly_block_hours=np.full(len(week.fleets), np.inf),
    )
    instance = replace(
        instance,
        fleets=fleets,
        throughs=_throughs(week.throughs, lines, row_of),
        period=_with_counters(instance.dated, rotations, last_flown),
    )
    return instance, _dated_plan(instance, plan, lines, row_of)


def _rows_of_flights(lines: list[list[_Flown]]) -> dict[_Flown, int]:
    """Number the flights as the period does: by week, and then in the week's order."""
    flights = [flown for line in lines for flown in line]
    flights.sort(key=lambda flown: (flown.departure // WEEK, flown.flight))
    return {flown: row for row, flown in enumerate(flights)}


def _throughs(weekly: Throughs, lines: list[list[_Flown]], row_of: dict[_Flown, int]) -> Throughs:
    """Repeat the week's through pairs, each of which is a connection of the planted plan."""
    value_after = dict(zip(weekly.first.tolist(), weekly.value.tolist(), strict=True))
    pairs = [pair for line in lines for pair in pairwise(line) if pair[0].flight in value_after]
    return Throughs(
        first=np.array([row_of[first] for first, _ in pairs], dtype=np.int64),
        second=np.array([row_of[second] for _, second in pairs], dtype=np.int64),
        value=np.array([value_after[first.flight] for first, _ in pairs], dtype=np.float64),
    )


def _with_counters(period: Period, rotations: _Rotations, last_flown: list[_Flown]) -> Period:
    own = _counters(period, rotations, last_flown, OWN)
    due = Due.without_rows()
    for level in range(1, rotations.week.programme.levels):
        due = due.append(_counters(period, rotations, last_flown, level))
    tails = replace(
        period.tails,
        ready=np.array([max(rotations.ready_after(flown), 0) for flown in last_flown]),
        check_due=own.check_due,
        block_hours_used=own.block_hours_used,
        cycles_used=own.cycles_used,
    )
    return replace(period, tails=tails, due=due.take(np.argsort(due.tail, kind="stable")))


def _counters(period: Period, rotations: _Rotations, last_flown: list[_Flown], level: int) -> Due:
    """Where each tail stands with the kind at a level. A check in its first stay counts as made."""
    week = rotations.week
    kinds = week.programme.kinds(period.tails.fleet, level)
    first_days = []
    block_hours = []
    cycles = []
    for flown in last_flown:
        route = rotations.route_up_to(flown, level)
        first = route[0] if route else rotations.after(flown)
        first_days.append(first.departure // DAY)
        minutes = sum(int(week.flights.block[each.flight]) for each in route)
        # Rounding down to a tenth of an hour keeps the planted routes within their limits.
        block_hours.append(math.floor(10 * minutes / HOUR) / 10)
        cycles.append(len(route))
    return Due(
        tail=np.arange(len(last_flown)),
        kind=kinds.name,
        check_due=np.array(first_days) + kinds.interval_days - 1,
        block_hours_used=np.array(block_hours),
        cycles_used=np.array(cycles),
    )


def _dated_plan(
    instance: Instance, weekly: Plan, lines: list[list[_Flown]], row_of: dict[_Flown, int]
) -> Plan:
    tail = np.zeros(len(row_of), dtype=np.int64)
    check_before = np.zeros(len(row_of), dtype=bool)
    check_kind = np.full(len(row_of), "", dtype=object)
    for number, line in enumerate(lines):
        tail[[row_of[flown] for flown in line]] = number
        for before, flown in pairwise(line):
            check_before[row_of[flown]] = weekly.check_after[before.flight]
            check_kind[row_of[flown]] = weekly.check_kind[before.flight]
    tails = instance.dated.tails
    return Plan.dated(
        flight=instance.flights.name,
        tail=tails.name[tail],
        check_before=check_before,
        fleet=instance.fleets.name[tails.fleet[tail]],
        check_kind=check_kind,
    )
