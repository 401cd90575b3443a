"""Evaluate a move of the week's annealer, and keep it or undo it.

Every move replaces two links. A move that changes one link alone gives that link twice. It is
judged level by level, so most bad moves are refused before a long route is looked at.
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
from atrah.kernel import inner_kernel
from atrah.model.clock import WEEK
from atrah.model.table import NONE, Ints


class CheckChange(NamedTuple):
    """What new links add to the checks. Each figure may be negative."""

    slots: int
    """The checks that take room in a hangar."""
    overflow: int
    """Those of them that find none."""
    cost: int


@inner_kernel
def present_link(tasks: Records, number: Index) -> Link:
    """Return the link that a task has now."""
    task = tasks[number]
    return Link(number, np.int64(task.next), np.int64(task.until), np.int64(task.kind))


@inner_kernel
def shortest_link(tasks: Records, number: Index, following: Index, wanted_level: int) -> Link:
    """Link a task to another's next departure, with the longest wanted check that has time."""
    task = tasks[number]
    wait = (tasks[following].departure - task.departure - task.ready) % WEEK
    until = task.ready + wait
    return Link(number, following, until, longest_check(tasks, number, until, wanted_level))


@inner_kernel
def longest_check(tasks: Records, number: Index, until: Index, wanted_level: int) -> Index:
    """Find the record of the longest kind, up to a level, that ends in time after a task."""
    kind = np.int64(NONE)
    record = np.int64(number)
    while record != NONE and tasks[record].level <= wanted_level:
        if NONE < tasks[record].checked <= until:
            kind = record
        record = np.int64(tasks[record].above)
    return kind


@inner_kernel
def _above(tasks: Records, link: Link) -> Link:
    """Return the same link between the records of the next level. Its `task` may be NONE."""
    task = np.int64(tasks[link.task].above)
    return Link(task, np.int64(tasks[link.next].above), link.until, link.kind)


@inner_kernel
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
    has_longer_kinds = tasks[one.task].above != NONE
    before_above = _penalty_above(tasks, one, other, penalties) if has_longer_kinds else 0.0
    added = set_links(tasks, room.checks, one, other)
    allowed_penalty = threshold + (
        before.penalty
        + before_above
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
    is_accepted = after.penalty <= allowed_penalty and added_minutes <= room.minutes[fleet]
    if is_accepted and has_longer_kinds:
        is_accepted = _try_above(tasks, one, other, allowed_penalty - after.penalty, penalties)
    if is_accepted:
        room.minutes[fleet] -= added_minutes
    else:
        set_links(tasks, room.checks, old_one, old_other)
        _retrace_around(tasks, one, other)


@inner_kernel
def _penalty_above(tasks: Records, one: Link, other: Link, penalties: Penalties) -> float:
    """Sum the penalties of the routes at both ends of two links, at all higher levels."""
    penalty = 0.0
    while tasks[one.task].above != NONE:
        one = _above(tasks, one)
        other = _above(tasks, other)
        penalty += _cost_around(tasks, one, other, penalties).penalty
    return penalty


@inner_kernel
def _try_above(
    tasks: Records, one: Link, other: Link, allowed_penalty: float, penalties: Penalties
) -> bool:
    """Copy two links to all higher levels, unless the routes there then cost more than allowed."""
    old_one = present_link(tasks, np.int64(tasks[one.task].above))
    old_other = present_link(tasks, np.int64(tasks[other.task].above))
    one = _above(tasks, one)
    other = _above(tasks, other)
    if are_independent(tasks, old_one, old_other):
        predicted = penalty_across(tasks, one, penalties) + penalty_across(tasks, other, penalties)
        if predicted > allowed_penalty:
            return False
    _relink_upwards(tasks, one, other)
    penalty = _cost_around(tasks, one, other, penalties).penalty
    if penalty + _penalty_above(tasks, one, other, penalties) <= allowed_penalty:
        return True
    _relink_upwards(tasks, old_one, old_other)
    return False


@inner_kernel
def _relink_upwards(tasks: Records, one: Link, other: Link) -> None:
    """Write two links at their level and at all higher ones, and bring the routes up to date."""
    while one.task != NONE:
        is_changed = _changes_routes(tasks, one) or _changes_routes(tasks, other)
        _write_link(tasks, one)
        _write_link(tasks, other)
        if is_changed:
            _retrace_around(tasks, one, other)
        one = _above(tasks, one)
        other = _above(tasks, other)


@inner_kernel
def copy_upwards(tasks: Records, link: Link) -> None:
    """Write a link at all higher levels. The routes' counters are left as they were."""
    while tasks[link.task].above != NONE:
        link = _above(tasks, link)
        _write_link(tasks, link)


@inner_kernel
def _changes_routes(tasks: Records, link: Link) -> bool:
    task = tasks[link.task]
    is_same_stay = task.next == link.next and task.until == link.until
    return not is_same_stay or task.check != (link.kind >= link.task)


@inner_kernel
def _write_link(tasks: Records, link: Link) -> None:
    task = tasks[link.task]
    task.next = link.next
    task.until = link.until
    task.kind = link.kind
    task.check = link.kind >= link.task
    tasks[link.next].previous = link.task


@inner_kernel
def are_independent(tasks: Records, one: Link, other: Link) -> bool:
    """Tell whether no route touches both of two present links, or both ends of one's check."""
    into_one = tasks[one.task].route_start
    out_of_one = tasks[one.next].route_start
    into_other = tasks[other.task].route_start
    out_of_other = tasks[other.next].route_start
    if into_one in (into_other, out_of_other) or out_of_one in (into_other, out_of_other):
        return False
    if one.kind >= one.task and into_one == out_of_one:
        return False
    if other.kind >= other.task and into_other == out_of_other:
        return False
    return last_of_route(tasks, one.task).check and last_of_route(tasks, other.task).check


@inner_kernel
def set_links(tasks: Records, free_checks: Ints, one: Link, other: Link) -> CheckChange:
    """Write two links at level 0 and book their checks. The counters are left as they were."""
    slots = 0
    overflow = 0
    cost = 0
    for link in (one, other):
        old_kind = np.int64(tasks[link.task].kind)
        if link.kind != old_kind:
            for kind, added in ((old_kind, -1), (link.kind, 1)):
                if kind == NONE:
                    continue
                made = tasks[kind]
                cost += added * made.check_cost
                for slot in (made.slot, made.kind_slot):
                    if slot != NONE:
                        slots += added
                        overflow -= max(-free_checks[slot], 0)
                        free_checks[slot] -= added
                        overflow += max(-free_checks[slot], 0)
        _write_link(tasks, link)
    return CheckChange(slots, overflow, cost)


@inner_kernel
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


@inner_kernel
def _retrace_around(tasks: Records, one: Link, other: Link) -> None:
    """Bring the routes at both ends of two links up to date, each route once."""
    ends = (one.task, one.next, other.task, other.next)
    for end in ends:
        tasks[end].route_start = NONE
    for end in ends:
        if tasks[end].route_start == NONE:
            retrace(tasks, end)
