"""Price a tail's line with the cheapest checks that it can have.

A walk along the line finds the commitments that it misses, and the stays that have time for a
check. `checks` then chooses among those. This is all that the period's annealer knows of the limits
between checks and of the tails' commitments.
"""

from typing import NamedTuple

import numpy as np

from atrah.engine.annealing import UNLIMITED, Index, Records
from atrah.engine.routing.period.checks import cheapest_label, route_penalty
from atrah.engine.routing.period.parameters import Penalties
from atrah.engine.routing.period.records import Scratch, State, Tail, Task
from atrah.kernel import inner_kernel
from atrah.model.clock import DAY
from atrah.model.table import NONE

_ANY_PENALTIES = Penalties()


class Price(NamedTuple):
    """What a line would cost."""

    cost: float
    missed: int
    """The commitments that it does not keep."""
    label: int
    """The label at its end, from which `previous` leads back through its checks."""
    stays: int
    """How many stays were noted."""


class WorkInStay(NamedTuple):
    """What becomes of the booked work that starts before a stay ends."""

    next_work: Index
    """The first row of work that starts later."""
    missed: int
    check_level: int
    """The highest of the checks that the stay holds, or NONE."""


@inner_kernel
def price_line(state: State, line: Index, scratch: Scratch, penalties: Penalties) -> Price:
    """Price a tail's line as it is linked now. Nothing changes but the `scratch`."""
    tasks = state.tasks
    stays = scratch.stays
    tail = state.tails[line]
    current = tail.start
    next_work: Index = np.int64(tail.first_work)
    stay_count = block = cycles = missed = earned = 0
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
        work = WorkInStay(next_work, 0, NONE)
        if next_work < tail.end_work and state.work[next_work].starts < until:
            work = _work_in_stay(state.work, next_work, tail, task, until)
        next_work = work.next_work
        missed += work.missed
        through_value = 0
        if task.first_through < task.end_through and work.check_level == NONE:
            through_value = _through_value(state.throughs, task, until)
        earned += through_value
        if task.next == task.preferred:
            earned += state.inertia

        if is_last or work.check_level != NONE or NONE < task.checked <= until:
            stay = stays[stay_count]
            stay.number = stay_count
            stay_count += 1
            stay.task = current
            stay.until = until
            stay.booked = work.check_level
            stay.through_value = through_value
            stay.lands = stay.own_lands = task.lands
            stay.block = block
            stay.cycles = cycles
        if is_last:
            break
        current = task.next

    if not task.to_base and work.check_level == NONE and current != tail.start:
        stays[stay_count - 1].own_lands = max(task.lands, state.last_due)
    if tail.end_station != NONE and tail.end_station != task.station:
        missed += 1
    label = cheapest_label(state, line, scratch, stay_count, penalties)
    cost = scratch.labels[label].total - earned + penalties.commitment * missed
    return Price(cost, missed, label, stay_count)


@inner_kernel
def _work_in_stay(work: Records, row: Index, tail: Tail, task: Task, until: int) -> WorkInStay:
    """Go through a tail's work from a row on, as far as it starts before the task's stay ends."""
    missed = 0
    check_level = NONE
    while row < tail.end_work and work[row].starts < until:
        visit = work[row]
        is_within_stay = task.lands <= visit.starts and visit.ends <= until
        if visit.station != task.station or not is_within_stay:
            missed += 1
        else:
            check_level = max(check_level, visit.check_level)
        row += 1
    return WorkInStay(row, missed, check_level)


@inner_kernel
def _through_value(throughs: Records, task: Task, until: int) -> int:
    """Return what a task and its successor earn as a through flight, if they have no check."""
    if until - task.lands < DAY:
        for row in range(task.first_through, task.end_through):
            if throughs[row].second == task.next:
                return int(throughs[row].value)
    return 0


@inner_kernel
def keep_line(state: State, line: Index, scratch: Scratch, price: Price) -> None:
    """Give a line that was just priced its tail, its checks and their slots, and its cost."""
    tail = state.tails[line]
    current = tail.start
    while current != NONE:
        task = state.tasks[current]
        if task.paid != NONE:
            release_check(state, current)
        task.is_booked = False
        task.tail = line
        current = task.next
    for stay in scratch.stays[: price.stays]:
        state.tasks[stay.task].is_booked = stay.booked != NONE

    tail.cost = price.cost
    tail.violations = price.missed
    tail.trouble_from = 0 if price.missed else UNLIMITED
    tail.trouble_until = UNLIMITED if price.missed else 0
    label = np.int64(price.label)
    stay = scratch.stays[price.stays - 1]
    renewed = state.kinds.shape[1]
    while True:
        for level in range(renewed):
            kind = state.kinds[line, level]
            limits = scratch.labels[label + level]
            if route_penalty(limits, stay, level, kind, _ANY_PENALTIES):
                _note_violation(tail, limits.due - kind.interval, stay.lands)
        check = scratch.labels[label]
        if check.previous == NONE:
            return
        label = np.int64(check.previous)
        stay = scratch.stays[check.stay]
        renewed = 1 + (stay.booked if check.paid == NONE else check.paid)
        if check.paid != NONE and not _take_slots(state, stay.task, check.paid):
            _note_violation(tail, stay.lands - state.kinds[line, check.paid].interval, stay.until)


@inner_kernel
def _note_violation(tail: Tail, begins: int, ends: int) -> None:
    """Count a violation. The day before it and the day after may help to mend it."""
    tail.violations += 1
    tail.trouble_from = min(tail.trouble_from, begins - DAY)
    tail.trouble_until = max(tail.trouble_until, ends + DAY)


@inner_kernel
def _take_slots(state: State, number: Index, level: int) -> bool:
    """Make a check after a task, and tell whether its hangars had room."""
    state.tasks[number].paid = level
    choice = state.choices[number, level]
    state.free_checks[choice.slot] -= 1
    state.free_checks[choice.kind_slot] -= 1
    return bool(min(state.free_checks[choice.slot], state.free_checks[choice.kind_slot]) >= 0)


@inner_kernel
def release_check(state: State, number: Index) -> None:
    """Take away the plan's check after a task, if it has one, and give its slots back."""
    task = state.tasks[number]
    if task.paid != NONE:
        choice = state.choices[number, task.paid]
        state.free_checks[choice.slot] += 1
        state.free_checks[choice.kind_slot] += 1
    task.paid = NONE


@inner_kernel
def reprice(state: State, penalties: Penalties) -> None:
    """Choose each line's checks again, since their cost depends on the room that others leave."""
    scratch = state.first_scratch
    for line in range(len(state.tails)):
        if state.tails[line].start != NONE:
            keep_line(state, line, scratch, price_line(state, line, scratch, penalties))
