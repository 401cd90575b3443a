"""The counters of a week's routes, and the limits between checks that they are held against.

This is all that the week's annealer knows of those limits. A rotation without a check counts as
one route.
"""

from typing import NamedTuple

import numpy as np

from atrah.engine.annealing import Index, Records
from atrah.engine.routing.week.parameters import Penalties
from atrah.engine.routing.week.records import Link, Task
from atrah.kernel import inner_kernel, kernel
from atrah.model.check_kinds import OWN
from atrah.model.clock import DAY
from atrah.model.table import NONE, Flags, Ints


class Usage(NamedTuple):
    """What a route uses of its limits."""

    lands: int
    """The minutes from the midnight before it starts to its last landing."""
    block: int
    cycles: int


class Cost(NamedTuple):
    """The penalty of some routes, and the minutes of aircraft that the dropped ones free."""

    penalty: float
    freed_minutes: int


class Violations(NamedTuple):
    """By task, what is wrong with its route."""

    broken: Flags
    """It breaks a limit of some kind, or ends in an overfull hangar."""
    unchecked: Flags
    """It is a rotation without any check."""


@inner_kernel
def retrace(tasks: Records, member: Index) -> None:
    """Bring the counters of one task's route up to date."""
    start = _find_start(tasks, member)
    current = start
    leaves = tasks[start].departure % DAY
    block = 0
    cycles = 0
    while True:
        task = tasks[current]
        block += task.block
        cycles += task.cycles
        task.route_start = start
        task.leaves = leaves
        task.block_so_far = block
        task.cycles_so_far = cycles
        if task.check or task.next == start:
            tasks[start].route_end = current
            return
        leaves += task.until
        current = task.next


@inner_kernel
def _find_start(tasks: Records, member: Index) -> Index:
    start = member
    lowest = member
    while not tasks[tasks[start].previous].check:
        start = tasks[start].previous
        if start == member:
            return lowest
        lowest = min(lowest, start)
    return start


@inner_kernel
def retrace_all(tasks: Records) -> None:
    """Bring the counters of every route up to date."""
    for task in tasks:
        task.route_start = NONE
    for member in range(len(tasks)):
        if tasks[member].route_start == NONE:
            retrace(tasks, member)


@inner_kernel
def last_of_route(tasks: Records, member: Index) -> Task:
    """Return the record of the last task on one task's route."""
    last: Task = tasks[tasks[tasks[member].route_start].route_end]
    return last


@inner_kernel
def _usage_up_to(task: Task) -> Usage:
    return Usage(task.leaves + task.lands, task.block_so_far, task.cycles_so_far)


@inner_kernel
def _excess(limits: Task, usage: Usage) -> Usage:
    """Return how far a route goes over each limit of its fleet."""
    return Usage(
        lands=max(usage.lands - limits.interval, 0),
        block=max(usage.block - limits.max_block, 0),
        cycles=max(usage.cycles - limits.max_cycles, 0),
    )


@inner_kernel
def _penalty(limits: Task, usage: Usage, penalties: Penalties) -> float:
    excess = _excess(limits, usage)
    weighted = (
        penalties.late_minute * excess.lands
        + penalties.block_minute * excess.block
        + penalties.cycle * excess.cycles
    )
    return limits.weight * (penalties.violation + limits.leniency * weighted) if weighted else 0.0


@inner_kernel
def route_cost(tasks: Records, start: Index, penalties: Penalties) -> Cost:
    """Price the route that starts with a task."""
    last = tasks[tasks[start].route_end]
    usage = _usage_up_to(last)
    if last.check:
        return Cost(_penalty(last, usage, penalties), 0)
    length = last.leaves + last.until - tasks[start].leaves
    if penalties.dropped_flight and last.level == OWN:
        return Cost(penalties.dropped_flight * usage.cycles, length)
    if penalties.dropped_flight and not last_of_route(tasks, last.own_record).check:
        return Cost(0.0, 0)  # it is dropped, and paid for at level 0
    # A rotation without a check is overdue by its whole length.
    overdue = Usage(last.interval + length, usage.block, usage.cycles)
    return Cost(_penalty(last, overdue, penalties), 0)


@inner_kernel
def penalty_across(tasks: Records, link: Link, penalties: Penalties) -> float:
    """Predict the penalty of the route through a new link, or of the two on the sides of its check.

    It reads the counters alone, so the routes before and after the link must otherwise stay.
    """
    task = tasks[link.task]
    following = tasks[link.next]
    last = last_of_route(tasks, link.next)
    before = _usage_up_to(task)
    minutes_after = last.leaves + last.lands - following.leaves
    block_after = last.block_so_far - following.block_so_far + following.block
    cycles_after = last.cycles_so_far - following.cycles_so_far + following.cycles
    if link.kind >= link.task:
        after = Usage(following.departure % DAY + minutes_after, block_after, cycles_after)
        return _penalty(task, before, penalties) + _penalty(task, after, penalties)
    joined = Usage(
        lands=task.leaves + link.until + minutes_after,
        block=before.block + block_after,
        cycles=before.cycles + cycles_after,
    )
    return _penalty(task, joined, penalties)


@kernel
def find_violations(tasks: Records, free_checks: Ints) -> Violations:
    """Find the tasks on infeasible routes. `free_checks` is by slot."""
    task_count = np.count_nonzero(tasks["level"] == OWN)
    broken = np.zeros(task_count, np.bool_)
    unchecked = np.empty(task_count, np.bool_)
    for member in range(len(tasks)):
        last = last_of_route(tasks, member)
        task = tasks[member].own_record
        if member == task:
            unchecked[task] = not last.check
        if last.check:
            made = tasks[last.kind]
            is_overfull = free_checks[made.slot] < 0 or free_checks[made.kind_slot] < 0
            broken[task] |= is_overfull or max(_excess(last, _usage_up_to(last))) > 0
        else:
            broken[task] |= not unchecked[task]
    return Violations(broken, unchecked)
