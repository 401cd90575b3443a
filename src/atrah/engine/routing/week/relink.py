"""Evaluate a move of the week's annealer, and keep it or undo it.

Every move replaces two links. A move that changes one link alone gives that link twice.
"""

from typing import NamedTuple

import numpy as np

from atrah.engine.annealing import Index, Records
from atrah.engine.routing.week.parameters import Penalties
from atrah.engine.routing.week.records import Link, Room
from atrah.engine.routing.week.routes import (
    Cost,
    last_of_route,
    penalty_across,
    retrace,
    route_cost,
)
from atrah.kernel import kernel
from atrah.model.clock import WEEK
from atrah.model.table import NONE, Ints


class CheckChange(NamedTuple):
    """What new links add to the checks. Each figure may be negative."""

    slots: int
    """The checks that take room in a hangar."""
    overflow: int
    """Those of them that find none."""
    cost: int


@kernel
def present_link(tasks: Records, number: Index) -> Link:
    """Return the link that a task has now."""
    task = tasks[number]
    return Link(number, np.int64(task.next), np.int64(task.until), task.check)


@kernel
def shortest_link(tasks: Records, number: Index, following: Index, wants_check: bool) -> Link:
    """Link a task to another's next departure, with a check if one is wanted and has time."""
    task = tasks[number]
    wait = (tasks[following].departure - task.departure - task.ready) % WEEK
    until = task.ready + wait
    return Link(number, following, until, wants_check and NONE < task.checked <= until)


@kernel
def try_links(
    tasks: Records, room: Room, one: Link, other: Link, threshold: float, penalties: Penalties
) -> None:
    """Make two links if the aircraft suffice and the objective rises by `threshold` at most."""
    old_one = present_link(tasks, one.task)
    old_other = present_link(tasks, other.task)
    fleet = tasks[one.task].fleet
    added_minutes = one.until - old_one.until
    if other.task != one.task:
        added_minutes += other.until - old_other.until
    independent = are_independent(tasks, old_one, old_other)
    may_drop_a_loop = penalties.dropped_flight > 0 and not independent
    if added_minutes > room.minutes[fleet] and not may_drop_a_loop:
        return

    before = _cost_around(tasks, one, other, penalties)
    added = set_links(tasks, room.checks, one, other)
    allowed_penalty = threshold + (
        before.penalty
        - penalties.slot * added.slots
        - penalties.overflow * added.overflow
        - penalties.check_cost * added.cost
    )
    if independent:
        # Most bad moves show without a walk along their routes.
        predicted = penalty_across(tasks, one, penalties) + penalty_across(tasks, other, penalties)
        if predicted > allowed_penalty:
            set_links(tasks, room.checks, old_one, old_other)
            return

    _retrace_around(tasks, one, other)
    after = _cost_around(tasks, one, other, penalties)
    added_minutes -= after.freed_minutes - before.freed_minutes
    if after.penalty <= allowed_penalty and added_minutes <= room.minutes[fleet]:
        room.minutes[fleet] -= added_minutes
    else:
        set_links(tasks, room.checks, old_one, old_other)
        _retrace_around(tasks, one, other)


@kernel
def are_independent(tasks: Records, one: Link, other: Link) -> bool:
    """Tell whether no route touches both of two present links, or both ends of one's check."""
    into_one = tasks[one.task].route_start
    out_of_one = tasks[one.next].route_start
    into_other = tasks[other.task].route_start
    out_of_other = tasks[other.next].route_start
    if into_one in (into_other, out_of_other) or out_of_one in (into_other, out_of_other):
        return False
    if (one.check and into_one == out_of_one) or (other.check and into_other == out_of_other):
        return False
    return last_of_route(tasks, one.task).check and last_of_route(tasks, other.task).check


@kernel
def set_links(tasks: Records, free_checks: Ints, one: Link, other: Link) -> CheckChange:
    """Write two links and book their checks. The routes' counters are left as they were."""
    slots = 0
    overflow = 0
    cost = 0
    for link in (one, other):
        task = tasks[link.task]
        if link.check != task.check:
            added = 1 if link.check else -1
            cost += added * task.check_cost
            if task.slot != NONE:
                slots += added
            overflow -= max(-free_checks[task.slot], 0)
            free_checks[task.slot] -= added
            overflow += max(-free_checks[task.slot], 0)
        task.next = link.next
        task.until = link.until
        task.check = link.check
        tasks[link.next].previous = link.task
    return CheckChange(slots, overflow, cost)


@kernel
def _cost_around(tasks: Records, one: Link, other: Link, penalties: Penalties) -> Cost:
    """Price the routes at both ends of two links, each route once."""
    first = tasks[one.task].route_start
    second = tasks[one.next].route_start
    third = tasks[other.task].route_start
    fourth = tasks[other.next].route_start
    penalty = 0.0
    freed_minutes = 0
    for start, is_new in (
        (first, True),
        (second, second != first),
        (third, third != first and third != second),
        (fourth, fourth != first and fourth != second and fourth != third),
    ):
        if is_new:
            cost = route_cost(tasks, start, penalties)
            penalty += cost.penalty
            freed_minutes += cost.freed_minutes
    return Cost(penalty, freed_minutes)


@kernel
def _retrace_around(tasks: Records, one: Link, other: Link) -> None:
    """Bring the routes at both ends of two links up to date, each route once."""
    ends = (one.task, one.next, other.task, other.next)
    for end in ends:
        tasks[end].route_start = NONE
    for end in ends:
        if tasks[end].route_start == NONE:
            retrace(tasks, end)
