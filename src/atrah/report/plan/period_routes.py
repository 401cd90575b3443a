"""The routes of each kind in a dated plan: those that checks end, and those that stay open."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from atrah.model.clock import DAY
from atrah.model.instance import Instance
from atrah.model.maintenance import booked_levels
from atrah.model.period import Period
from atrah.model.table import NONE, Names
from atrah.model.verify.checks import Route
from atrah.model.verify.stays import Stay
from atrah.report.plan.checks import Checks, EndedRoutes, Routes, margins
from atrah.report.plan.columns import Columns


class _Counted(NamedTuple):
    """A tail's route of one kind, as it stands at some minute."""

    tail: int
    level: int
    route: Route
    minute: int


def booked_checks(instance: Instance) -> Checks:
    """Take each row of the work for a check. One that counts as none has the level NONE."""
    period = instance.dated
    work = period.work
    return Checks(
        row=np.full(len(work), NONE),
        tail=work.tail,
        fleet=period.tails.fleet[work.tail],
        level=booked_levels(instance),
        station=work.station,
        start=work.starts,
        end=work.ends,
    )


def ended_routes(instance: Instance, stays: list[list[Stay]], planned: Checks) -> EndedRoutes:
    """Pair each route with the check that ends it. The `planned` checks are in flying order.

    Where a stay holds several checks that stand for a kind, it is the plan's, or else the first.
    """
    checks = planned.append(booked_checks(instance))
    levels = checks.level.tolist()
    starts = checks.start.tolist()
    ending = []
    counted = []
    for tail, stay, held in _checks_by_stay(stays, len(planned)):
        for level in range(stay.renewed):
            check = next(check for check in held if levels[check] >= level)
            # The tables do not tell what was used before a check that began before the period.
            if check < len(planned) or starts[check] >= 0:
                ending.append(check)
                # A tail may be in the hangar before it is ready.
                minute = min(stay.since, starts[check])
                counted.append(_Counted(tail, level, stay.routes[level], minute))
    return EndedRoutes(checks.take(np.array(ending, dtype=np.int64)), _routes(instance, counted))


def due_table(instance: Instance, stays: list[list[Stay]]) -> Columns:
    """Tell for each tail and kind what was due at the start, and what is due after the plan."""
    period = instance.dated
    counted = list(_open_routes(instance, stays))
    routes = _routes(instance, counted)
    left = margins(instance, routes)
    booked = booked_checks(instance)
    first_due = [_first_due(stays[each.tail][0], each.level, booked) for each in counted]
    due = np.array([each.route.due for each in counted], dtype=float)
    tail = np.array([each.tail for each in counted], dtype=np.int64)
    next_booked = _next_booked(instance)
    return {
        "tail": period.tails.name[tail],
        "fleet": instance.fleets.name[routes.fleet],
        "check": routes.kind(instance),
        "first_due": _texts([due_date(period, minute) for minute in first_due]),
        "check_due": _texts([due_date(period, minute) for minute in due.tolist()]),
        "days_after_period": np.where(np.isfinite(due), due / DAY - period.days, np.nan),
        "block_hours_used": left["route_block_hours"],
        "cycles_used": left["route_cycles"],
        "block_hours_margin": left["block_hours_margin"],
        "cycles_margin": left["cycles_margin"],
        "booked_for": _texts([next_booked.get((each.tail, each.level), "") for each in counted]),
    }


def due_date(period: Period, minute: float) -> str:
    """A route is due at a midnight, which is written as the day that ends then."""
    return period.date(int(minute) - 1) if math.isfinite(minute) else ""


def _checks_by_stay(
    stays: list[list[Stay]], planned_count: int
) -> Iterator[tuple[int, Stay, list[int]]]:
    """Give each stay with a check: its tail, itself, and its rows among planned and then booked."""
    planned = iter(range(planned_count))
    for tail, line in enumerate(stays):
        for stay in line:
            if stay.renewed:
                held = [next(planned)] if stay.checked else []
                yield tail, stay, held + [planned_count + row for row in stay.work]


def _open_routes(instance: Instance, stays: list[list[Stay]]) -> Iterator[_Counted]:
    """After a booked check in its last stay, a tail has no due date until it flies again."""
    fresh = Route(due=math.inf, block=0, cycles=0)
    needs_checks = np.isfinite(instance.fleets.interval_days[instance.dated.tails.fleet])
    for tail in np.flatnonzero(needs_checks).tolist():
        last = stays[tail][-1]
        for level, route in enumerate(last.routes):
            yield _Counted(tail, level, fresh if level < last.renewed else route, last.since)


def _first_due(first_stay: Stay, level: int, booked: Checks) -> float:
    """A booked check that began before the period has already met the tail's due date."""
    is_met = any(booked.start[row] < 0 and booked.level[row] >= level for row in first_stay.work)
    return math.inf if is_met else first_stay.routes[level].due


def _next_booked(instance: Instance) -> dict[tuple[int, int], str]:
    """By tail and level, the date of the first check after the period that stands for the kind."""
    period = instance.dated
    work = period.later_work.take(period.later_work.is_check)
    levels = instance.programme.levels_of(period.tails.fleet[work.tail], work.kind)
    dates: dict[tuple[int, int], str] = {}
    for row in np.argsort(work.starts, kind="stable").tolist():
        for level in range(levels[row] + 1):
            dates.setdefault((int(work.tail[row]), level), period.date(work.starts[row]))
    return dates


def _routes(instance: Instance, counted: list[_Counted]) -> Routes:
    tail = np.array([each.tail for each in counted], dtype=np.int64)
    return Routes(
        fleet=instance.dated.tails.fleet[tail],
        level=np.array([each.level for each in counted], dtype=np.int64),
        minutes_left=np.array([each.route.due - each.minute for each in counted], dtype=float),
        block=np.array([each.route.block for each in counted], dtype=float),
        cycles=np.array([each.route.cycles for each in counted], dtype=np.int64),
    )


def _texts(texts: list[str]) -> Names:
    return np.array(texts, dtype=object)
