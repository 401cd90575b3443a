"""Price a tail's line with the cheapest checks that it can have.

The checks are a shortest path over the stays that have time for one. This is all that the period's
annealer knows of the limits between checks and of the tails' commitments.
"""

from typing import NamedTuple

import numpy as np

from atrah.engine.annealing import UNLIMITED, Index, Records
from atrah.engine.routing.period.parameters import Penalties
from atrah.engine.routing.period.records import BOOKED, NO_CHECK, PAID, State, Stay, Tail, Task
from atrah.kernel import kernel
from atrah.model.clock import DAY
from atrah.model.table import NONE, Ints


class Price(NamedTuple):
    """What a line would cost."""

    cost: float
    missed: int
    """The commitments that it does not keep."""
    last_stay: int
    """The stay at its end, from which `before` leads back through its checks."""


class WorkInStay(NamedTuple):
    """What becomes of the booked work that starts before a stay ends."""

    next_work: Index
    """The first row of work that starts later."""
    missed: int
    has_check: bool


@kernel
def price_line(state: State, line: Index, stays: Records, penalties: Penalties) -> Price:
    """Price a tail's line as it is linked now, and write its stays. Nothing else changes."""
    tasks = state.tasks
    tail = state.tails[line]
    current = tail.start
    next_work: Index = np.int64(tail.first_work)
    last_stay = earliest_stay = 0
    block = cycles = missed = earned = 0
    stays[0].due = tasks[current].due  # this stay stands for the check before the period
    while True:
        task = tasks[current]
        block += task.block
        cycles += task.cycles
        is_last = task.next == NONE
        until = UNLIMITED if is_last else tasks[task.next].departure
        is_barred = tail.bans != NONE and state.barred[tail.bans, current]
        if is_barred or (task.fixed_tail != NONE and task.fixed_tail != line):
            missed += 1
        # A call that passes an array is slow, so the usual cases do without.
        work = WorkInStay(next_work, 0, False)
        if next_work < tail.end_work and state.work[next_work].starts < until:
            work = _work_in_stay(state.work, next_work, tail, task, until)
        next_work = work.next_work
        missed += work.missed
        through_value = 0
        if task.first_through < task.end_through and not work.has_check:
            through_value = _through_value(state.throughs, task, until)
        earned += through_value
        if task.next == task.preferred:
            earned += state.inertia

        if is_last or work.has_check or NONE < task.checked <= until:
            last_stay += 1
            stay = stays[last_stay]
            _note_stay(stay, current, task, block, cycles)
            if work.has_check:
                stay.check = BOOKED
            elif not is_last:
                stay.check = PAID
                stay.cost = _check_cost(task, state.free_checks[task.slot], penalties)
                stay.cost += through_value  # which a check forfeits
            elif not task.to_base and current != tail.start:
                stay.lands = max(task.lands, state.last_due)
            _choose_previous_check(stays, last_stay, earliest_stay, tail, penalties)
            if is_last:
                break
            stay.due = tasks[task.next].due
            if work.has_check:
                earliest_stay = last_stay  # no route passes a booked check
        current = task.next

    if tail.end_station != NONE and tail.end_station != tasks[current].station:
        missed += 1
    return Price(stays[last_stay].cost - earned + penalties.commitment * missed, missed, last_stay)


@kernel
def _work_in_stay(work: Records, row: Index, tail: Tail, task: Task, until: int) -> WorkInStay:
    """Go through a tail's work from a row on, as far as it starts before the task's stay ends."""
    missed = 0
    has_check = False
    while row < tail.end_work and work[row].starts < until:
        visit = work[row]
        is_within_stay = task.lands <= visit.starts and visit.ends <= until
        if visit.station != task.station or not is_within_stay:
            missed += 1
        elif visit.is_check:
            has_check = True
        row += 1
    return WorkInStay(row, missed, has_check)


@kernel
def _through_value(throughs: Records, task: Task, until: int) -> int:
    """Return what a task and its successor earn as a through flight, if they have no check."""
    if until - task.lands < DAY:
        for row in range(task.first_through, task.end_through):
            if throughs[row].second == task.next:
                return int(throughs[row].value)
    return 0


@kernel
def _note_stay(stay: Stay, number: int, task: Task, block: int, cycles: int) -> None:
    stay.task = number
    stay.check = NO_CHECK
    stay.lands = task.lands
    stay.block = block
    stay.cycles = cycles
    stay.cost = 0.0


@kernel
def _check_cost(task: Task, room: int, penalties: Penalties) -> float:
    """Price a check after a task, whose slot has room for so many more."""
    if task.check == PAID:
        room += 1  # the check that it has now
    overflow = 0.0 if room > 0 else penalties.overflow
    return task.check_cost + overflow


@kernel
def _choose_previous_check(
    stays: Records, number: int, earliest: int, tail: Tail, penalties: Penalties
) -> None:
    """Find the cheapest stay, from `earliest` on, for the start of a route that ends in a stay."""
    stay = stays[number]
    least_cost = np.inf
    before = number - 1
    while before >= earliest:
        excess = _weighted_excess(stays[before], stay, tail, penalties)
        cost = stays[before].cost + excess + (penalties.violation if excess else 0.0)
        if cost < least_cost:
            least_cost = cost
            stay.before = before
            stay.is_infeasible = excess > 0
        elif excess:
            # Longer routes are further over their limits, but the tail's first may be due later.
            before = min(before, 1)
        before -= 1
    stay.cost += least_cost


@kernel
def _weighted_excess(start: Stay, end: Stay, tail: Tail, penalties: Penalties) -> float:
    """Weigh how far the route between two stays goes over each limit."""
    return (
        penalties.late_minute * max(end.lands - start.due, 0)
        + penalties.block_minute * max(end.block - start.block - tail.max_block, 0)
        + penalties.cycle * max(end.cycles - start.cycles - tail.max_cycles, 0)
    )


@kernel
def keep_line(state: State, line: Index, stays: Records, price: Price) -> None:
    """Give a line that was just priced its tail, its checks and their slots, and its cost."""
    tail = state.tails[line]
    tail.cost = price.cost
    tail.violations = price.missed
    current = tail.start
    while current != NONE:
        task = state.tasks[current]
        if task.check != NO_CHECK:
            release_check(task, state.free_checks)
        task.tail = line
        current = task.next
    number = price.last_stay
    while number != 0:
        stay = stays[number]
        task = state.tasks[stay.task]
        task.check = stay.check
        if stay.is_infeasible:
            tail.violations += 1
        if stay.check == PAID:
            state.free_checks[task.slot] -= 1
            if state.free_checks[task.slot] < 0:
                tail.violations += 1
        number = stay.before


@kernel
def release_check(task: Task, free_checks: Ints) -> None:
    """Take away the check after a task, if it has one, and give its slot back."""
    if task.check == PAID:
        free_checks[task.slot] += 1
    task.check = NO_CHECK


@kernel
def reprice(state: State, penalties: Penalties) -> None:
    """Choose each line's checks again, since their cost depends on the room that others leave."""
    stays = state.stays[0]
    for line in range(len(state.tails)):
        if state.tails[line].start != NONE:
            keep_line(state, line, stays, price_line(state, line, stays, penalties))
